"""Safety rule 9, in the guard and in the constraints."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, LAUNCH, NORTH, SOUTH, canal, passage, situation
from vaarweg.guidance.constraints.gathering import speed_range_mps
from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planning import Plan
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.assembly.routes import doubt_about_stopping


def steady(scene):
    """A planner that ignores every constraint."""
    times, zeros = scene.times, np.zeros(len(scene.times))
    along_m = scene.station.along_m + (3.0 + scene.current_mps) * times
    return Plan(zeros[1:], zeros + 3.0, along_m, zeros, Track(times, *scene.passage.line.place(along_m)))


def behind_a_yacht(gap_m, current_mps=0.0, east_m=20, course=NORTH):
    yacht = (east_m, -600 + (67 + 12) / 2 + gap_m), course, 3.0 + current_mps, None
    return situation(passage(waterway=canal(80, current_mps)), yacht, cooperating=False, hull=LAUNCH.hull)


@pytest.mark.parametrize(
    ("gap_m", "current_mps", "passes"), [(50, 0, False), (160, 0, True), (160, 1, False)]
)
def test_the_guard_refuses_to_follow_closer_than_the_ship_can_stop(gap_m, current_mps, passes):
    scene = behind_a_yacht(gap_m, current_mps)
    verdict = Guard().check(scene, steady(scene))
    assert (verdict.passed, verdict.too_fast, verdict.too_close) == (passes, not passes, frozenset())


def test_a_ship_that_was_last_heard_some_time_ago_may_have_been_braking_since():
    scene = behind_a_yacht(160)
    scene = replace(scene, neighbours=(replace(scene.neighbours[0], age_s=15.0),))
    assert Guard().check(scene, steady(scene)).too_fast


@pytest.mark.parametrize("elsewhere", [{"east_m": 0}, {"east_m": 0, "course": SOUTH}])
def test_a_ship_beside_the_path_is_not_ahead(elsewhere):
    scene = behind_a_yacht(50, **elsewhere)
    assert Guard().check(scene, steady(scene)).passed


def test_the_guard_alone_finds_a_plan_that_brakes():
    scene = behind_a_yacht(50)
    review = Guard().review(scene, steady(scene))
    assert review.verdict.passed
    assert review.plan.speeds_mps[2] < 2.7


def to_a_dead_end(short_m, from_m=1000, current_mps=0.0, vessel=BARGE):
    """The water ends at 3040 m."""
    route = [Point(0, 3040 - from_m), Point(0, 3040 - short_m)]
    return Passage(vessel, route, canal(80, current_mps), ends_at_rest=True)


@pytest.mark.parametrize(("from_m", "passes"), [(160, False), (220, True)])
def test_the_guard_refuses_a_speed_from_which_the_ship_cannot_stop_before_the_water_ends(from_m, passes):
    scene = situation(to_a_dead_end(60, from_m))
    assert Guard().check(scene, steady(scene)).passed is passes


@pytest.mark.parametrize(("astern_mps", "least_mps"), [(0.0, 0.0), (0.4, -0.4), (1.0, -0.6)])
def test_only_a_ship_that_can_go_astern_is_planned_to_stem_a_following_current(astern_mps, least_mps):
    voyage = passage(waterway=canal(80, 0.6), vessel=replace(BARGE, max_astern_mps=astern_mps))
    assert speed_range_mps(situation(voyage))[0] == pytest.approx(least_mps)


@pytest.mark.parametrize(
    ("voyage", "slows_before", "said"),
    [
        (to_a_dead_end(100), True, None),
        (to_a_dead_end(100), False, "no room to stop after the last waypoint"),
        (to_a_dead_end(200), False, None),
        (to_a_dead_end(36), True, "no room to stop on the last waypoint, so the ship stops 1"),
        (to_a_dead_end(200, current_mps=0.5), True, "cannot stop at the end in a current of 0.5"),
        (to_a_dead_end(200, current_mps=0.5, vessel=replace(BARGE, max_astern_mps=1.0)), True, None),
    ],
)
def test_a_route_that_leaves_no_room_to_stop_is_pointed_out(voyage, slows_before, said):
    doubt = doubt_about_stopping(voyage, slows_before)
    assert said in doubt if said else doubt is None
