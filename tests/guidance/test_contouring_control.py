import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.builders import LAUNCH, canal, fairway, situation
from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.close import seeds
from vaarweg.guidance.planners.close.central import Central, Coupling
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import StageTerms
from vaarweg.guidance.planners.close.problem import ThrustProblem
from vaarweg.guidance.planners.close.trajectory import times_of
from vaarweg.guidance.planning import PlanningError
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Order, Thrust, Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.world.thruster_boat import ThrusterBoat

STEPS = 30
MODEL = Vessel("Model", 1, Hull(1, 0.4), 0.02, 0.8, 0.2, 0.2, 1.5)
BOAT = Vessel("Boat", 1, Hull(2, 1), 0.2, 1.67, 0.3, 0.3, 6.4)


@pytest.fixture(scope="module")
def problem():
    return ThrustProblem(STEPS)


def alone(vessel, route, waterway):
    return situation(Passage(vessel, [Point(*p) for p in route], waterway, close_quarters=True))


def at_a_bend(vessel):
    run_m = 2 * vessel.min_turn_radius_m
    route = (0, 0), (0, run_m), (20 * run_m, run_m)
    return alone(vessel, route, Waterway([fairway([(0, -50), *route[1:]], 5 * vessel.hull.length_m)]))


def solved(problem, now):
    trajectory = None
    for _ in range(3):
        trajectory = problem.solve(Course(now, seeds.continued(now, STEPS, trajectory))).trajectory
    return trajectory


def strays_m(now, trajectory):
    """How far the simulator's boat ends from the plan, on its thrusts alone."""
    boat = ThrusterBoat(now.passage.vessel, now.passage.waterway, now.fix)
    for to_s, port, starboard in zip(
        trajectory.times[1:], trajectory.port, trajectory.starboard, strict=False
    ):
        boat.advance(Order(to_s, None, 0.0, Thrust(port, starboard)), to_s)
    return math.dist(boat.state.position, trajectory.track.position(-1))


@pytest.mark.parametrize("vessel", [MODEL, BOAT, LAUNCH], ids=lambda vessel: vessel.name)
def test_a_plan_round_a_bend_is_what_the_simulated_boat_sails(problem, vessel):
    now = at_a_bend(vessel)
    trajectory = solved(problem, now)
    assert trajectory.heading[-1] == pytest.approx(math.pi / 2, abs=0.1)
    assert strays_m(now, trajectory) < 0.01 * trajectory.along_m[-1]
    assert abs(trajectory.turn_radps).max() < 1.05 * vessel.thrusters.max_turn_radps
    assert check(now, trajectory.plan(now)).passed


def test_a_current_carries_the_plan_as_it_does_the_boat(problem):
    now = alone(BOAT, [(0, 0), (0, 200)], canal(10, current_mps=0.5))
    trajectory = solved(problem, now)
    assert trajectory.north[-1] == pytest.approx((1.67 + 0.5) * trajectory.times[-1], rel=0.02)
    assert strays_m(now, trajectory) < 0.1


def test_the_ship_slows_to_a_speed_limit(problem):
    now = replace(alone(BOAT, [(0, 0), (0, 200)], canal(10)), speed_limit_mps=0.6)
    assert solved(problem, now).surge_mps[8:] == pytest.approx(0.6, abs=0.02)


def test_heading_for_the_bank_the_ship_keeps_its_bow_off_it(problem):
    now = alone(BOAT, [(0, 0), (0, 200)], canal(5))
    now = replace(now, fix=replace(now.fix, heading=0.6))
    track = solved(problem, now).track
    assert shapely.total_bounds(BOAT.hull.outlines(track.east, track.north, track.heading))[2] < 2.3


@pytest.mark.parametrize("now_s", np.linspace(0, 1, 7))
def test_the_solver_sees_as_far_as_the_guard(now_s):
    now = at_a_bend(BOAT)
    now = replace(now, times=now.passage.tuning.times_from(now_s))
    assert times_of(now, 50)[-1] >= now.times[-1]


def test_a_speed_that_is_not_a_number_is_refused(problem):
    now = at_a_bend(BOAT)
    seed = seeds.continued(now, STEPS, None)
    with pytest.raises(PlanningError, match="not a number"):
        problem.solve(Course(now, replace(seed, surge_mps=seed.surge_mps * np.nan)))


def test_uncoupled_vessels_cost_together_what_they_cost_apart(problem):
    courses = [Course(now, seeds.continued(now, STEPS, None)) for now in map(at_a_bend, (MODEL, BOAT))]
    joint = Central(2, STEPS, Coupling(lambda *_: StageTerms())).solve(courses)
    assert joint.cost == pytest.approx(sum(problem.solve(each).cost for each in courses), rel=0.02)
