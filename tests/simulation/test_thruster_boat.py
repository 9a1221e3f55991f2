import math
from dataclasses import astuple

import numpy as np
import pytest

from tests.builders import canal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order, Thrust
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world.thruster_boat import ThrusterBoat


@pytest.fixture(scope="module")
def vessel():
    return load_scenario("canal-crossing", planner="fairway").passages[0].vessel


def sailed(vessel, order, seconds):
    boat = ThrusterBoat(vessel, canal(), Fix(0.0, Point(0, 0), 0.0, 1.0))
    for to_s in np.arange(1, 8 * seconds + 1) / 8:
        boat.advance(order, to_s)
    return boat.state


def test_the_examples_boat_has_the_papers_figures(vessel):
    assert astuple(vessel.thrusters)[:6] == pytest.approx((200, 14, 1, 38, 5280, 104))


def test_the_boat_follows_equation_17_as_tiny_steps_do(vessel):
    north = east = heading = sway = turn = 0.0
    surge, port_n, starboard_n, step_s = 1.0, 0.7 * 68.6, 0.3 * 68.6, 1e-4
    for _ in range(50_000):
        north += step_s * (surge * math.cos(heading) - sway * math.sin(heading))
        east += step_s * (surge * math.sin(heading) + sway * math.cos(heading))
        heading += step_s * turn
        surge, sway, turn = (
            surge + step_s * ((port_n + starboard_n - 38 * surge) / 200 + turn * sway),
            sway + step_s * (-5280 * sway / 200 - turn * surge),
            turn + step_s * (port_n - starboard_n - 104 * turn) / 14,
        )
    state = sailed(vessel, Order(0.0, None, 0.0, Thrust(0.7, 0.3)), 5)
    assert (*state.position, state.heading, state.speed_mps, state.sway_mps) == pytest.approx(
        (east, north, heading, surge, sway), abs=2e-3
    )


def test_the_boat_also_takes_the_fallbacks_heading_and_speed(vessel):
    state = sailed(vessel, Order(0.0, 1.0, 0.5), 25)
    assert (state.heading, state.speed_mps) == pytest.approx((1.0, 0.5), abs=0.01)
