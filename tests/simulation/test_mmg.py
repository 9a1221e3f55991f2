"""The MMG hull against the published model, and against the figures of the vessel that it is sized for."""

import math

import numpy as np
import pytest

from vaarweg.config.settings import VesselSettings
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.simulation.world.mmg import forces
from vaarweg.simulation.world.mmg.ship import MmgShip

# The 7 m model of KVLCC2 in the paper's tests. The expected figures are what shipmmg 0.0.11, another
# implementation of the paper, gives for them.
LENGTH_M, DRAUGHT_M, PROPELLER_M, REVS_PER_S, SPEED_MPS, RUDDER_DEG_PER_S = (
    7.0,
    0.46,
    0.216,
    11.85,
    1.179,
    11.9,
)
STEP_S = 0.01
LAKE = Waterway([Fairway("lake", [Point(0, -9000), Point(0, 9000)], [9000, 9000])])
SIZES = [(2, 0.5, 0.6), (4, 1.5, 2.0), (12, 3.6, 3.5), (38.5, 5.05, 4.0), (110, 11.4, 2.5)]


def model_run(helm):
    """`helm` gives the rudder's order from the heading, in degrees. Yields north, east and heading."""
    motion, rudder_deg, position, heading = forces.Motion(SPEED_MPS, 0.0, 0.0), 0.0, Point(0, 0), 0.0
    for _ in range(round(120 / STEP_S)):
        most_deg = RUDDER_DEG_PER_S * STEP_S
        rudder_deg += max(-most_deg, min(most_deg, helm(math.degrees(heading)) - rudder_deg))
        advance = forces.at_the_propeller_mps(motion) / (REVS_PER_S * PROPELLER_M)
        thrust = (0.2931 - 0.2753 * advance - 0.1385 * advance**2) * REVS_PER_S**2 * PROPELLER_M**4
        astern = forces.of_propeller_and_rudder(
            motion, 2 * thrust / (LENGTH_M * DRAUGHT_M), math.radians(rudder_deg)
        )
        gains = forces.gains(motion, LENGTH_M, forces.on_the_hull(motion), astern)
        motion = forces.Motion(*(now + STEP_S * gain for now, gain in zip(motion, gains, strict=True)))
        position = position.moved(heading, motion.surge * STEP_S, motion.sway * STEP_S)
        heading += motion.swing / LENGTH_M * STEP_S
        yield position.north_m / LENGTH_M, position.east_m / LENGTH_M, math.degrees(heading)


@pytest.mark.parametrize(("side", "advance", "diameter"), [(1, 3.119, 3.020), (-1, 2.972, 2.756)])
def test_the_turning_circle_is_the_published_models(side, advance, diameter):
    north, east, heading = np.array(list(model_run(lambda _: 35 * side))).T
    assert np.interp(90, side * heading, north) == pytest.approx(advance, rel=0.04)
    assert np.interp(180, side * heading, side * east) == pytest.approx(diameter, rel=0.04)


@pytest.mark.parametrize(("angle", "first", "second"), [(10, 5.3, 13.9), (20, 11.9, 16.6)])
def test_the_zigzag_overshoots_as_the_published_model_does(angle, first, second):
    orders = [angle]

    def helm(heading):
        if heading / orders[-1] >= 1 and len(orders) < 3:
            orders.append(-orders[-1])
        return orders[-1]

    heading = np.array(list(model_run(helm)))[:, 2]
    lowest = heading.argmin()
    assert (heading[:lowest].max() - angle, -heading[lowest] - angle) == pytest.approx(
        (first, second), rel=0.15
    )


def afloat(size, speed=1.0, **figures):
    length_m, beam_m, speed_mps = size
    vessel = VesselSettings(
        name="A", length_m=length_m, beam_m=beam_m, speed_mps=speed_mps, **figures
    ).vessel(1)
    return MmgShip(vessel, LAKE, Fix(0.0, Point(0, 0), 0.0, speed * speed_mps))


def sailed(ship, heading, speed_mps, for_s):
    """Each quarter of a second. `heading` may depend on the ship's state."""
    states = [ship.state]
    for _ in range(round(4 * for_s)):
        now = ship.state
        ship.advance(
            Order(now.time_s, heading(now) if callable(heading) else heading, speed_mps), now.time_s + 0.25
        )
        states.append(ship.state)
    return states


def lag_s(size, speed):
    ship, turn = afloat(size, speed), math.radians(5)
    states = sailed(ship, turn, ship.state.speed_mps, 20 * ship.vessel.response_s)
    assert states[-1].heading == pytest.approx(turn, abs=0.002)
    return sum(1 - state.heading / turn for state in states[1:]) / 4 + 0.125


@pytest.mark.parametrize("size", SIZES)
def test_it_answers_its_helm_as_its_figures_say_and_later_when_it_is_slow(size):
    response_s = afloat(size).vessel.response_s
    assert lag_s(size, 1.0) == pytest.approx(response_s, rel=0.2)
    assert lag_s(size, 0.5) > 1.6 * response_s


@pytest.mark.parametrize("size", SIZES)
def test_in_its_tightest_turn_it_skids_about_a_point_ahead_of_midships(size):
    ship = afloat(size)
    vessel = ship.vessel
    last = sailed(ship, lambda now: now.heading + 2, vessel.speed_mps, 8 * size[0] / size[2])[-1]
    assert last.speed_mps / last.rate_of_turn == pytest.approx(vessel.min_turn_radius_m, rel=0.12)
    assert 0.2 < -last.sway_mps / last.rate_of_turn / size[0] < 0.4


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("astern_mps", [0.0, 0.3])
def test_it_stops_as_its_figures_say_and_goes_astern_only_if_it_can(size, astern_mps):
    ship = afloat(size, max_astern_mps=astern_mps)
    vessel = ship.vessel
    states = sailed(ship, 0.0, -5.0, 3 * vessel.stopping_s + 6 * vessel.throttle_s)
    braking_m = vessel.speed_mps * vessel.stopping_s / 2
    run_m = max(state.position.north_m for state in states)
    assert braking_m < run_m < braking_m + vessel.speed_mps * vessel.throttle_s
    assert min(state.speed_mps for state in states) == pytest.approx(-astern_mps, abs=0.01)
    assert abs(states[-1].heading) < 0.02


def test_at_rest_and_beam_on_it_drifts_with_its_leeway_and_under_way_much_less():
    drifts = []
    for speed in 0.0, 1.0:
        ship = afloat(SIZES[2], speed)
        ship.feel_wind(Point(0.2, 0.0), 0.0)
        drifts.append(sailed(ship, 0.0, ship.state.speed_mps, 200)[-1].sway_mps)
    assert drifts[0] == pytest.approx(0.2, rel=0.05)
    assert 0 < drifts[1] < 0.06
