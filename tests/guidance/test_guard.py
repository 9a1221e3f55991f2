from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, NORTH, SOUTH, WEST, canal, crossroads, duty, fallback, passage, situation
from vaarweg.guidance.guard.check import check
from vaarweg.guidance.guard.fallback import stop
from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planners.mpc.manoeuvres import sail
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.geometry import Point

HEAD_ON = duty(approach=Approach.HEAD_ON, other_on=Side.PORT)


def holding_on(scene, offset_m=0.0):
    return sail(scene, np.full((1, STEPS), offset_m), np.full((1, STEPS + 1), 3.0)).plan()


@pytest.mark.parametrize(("between_hulls_m", "passed"), [(5.2, True), (4.6, False), (-8, False)])
def test_the_least_gap_is_measured_between_hulls(between_hulls_m, passed):
    scene = situation(passage(), ((20 - 8.2 - between_hulls_m, 300), SOUTH, 3, HEAD_ON))
    assert check(scene, holding_on(scene)).too_close == (set() if passed else {2})


def test_a_plan_fails_when_the_hull_touches_the_bank_though_the_centre_does_not():
    scene = situation(passage())
    assert check(scene, holding_on(scene, 12.0)).passed
    assert check(scene, holding_on(scene, 17.0)).aground


@pytest.mark.parametrize(("other_north_m", "passed"), [(700, True), (0, False)])
def test_a_ship_that_must_give_way_is_left_to_it_only_until_the_last_moment(other_north_m, passed):
    scene = situation(passage(), ((20, other_north_m), SOUTH, 3, duty(Role.STAND_ON, Approach.HEAD_ON)))
    assert check(scene, holding_on(scene)).passed is passed


def test_an_empty_canal_needs_no_solver_and_a_crossing_ship_does():
    assert undisturbed(situation(passage())).will_do
    route = undisturbed(situation(passage(waterway=crossroads()), ((620, 0), WEST, 3, duty())))
    assert (route.will_do, route.conflicts) == (False, {2})


def test_the_fallback_finds_a_safe_way_without_the_solver():
    scene = situation(passage(waterway=crossroads()), ((620, 0), WEST, 3, duty()))
    plan, verdict = fallback(scene)
    assert verdict.passed
    assert plan.speeds_mps.min() < 2.6


def test_with_no_safe_way_the_ship_stops():
    scene = situation(
        passage(((0, -600), (0, 1500)), canal(16)), ((0, 0), SOUTH, 3, HEAD_ON), cooperating=False
    )
    plan, verdict = fallback(scene)
    assert verdict.too_close == {2}
    assert not verdict.aground
    assert plan.speeds_at(np.array([80.0]))[0] < 0.1


def test_the_ship_stops_short_of_a_ship_that_blocks_the_canal():
    scene = situation(
        passage(((0, -600), (0, 1500)), canal(16)), ((0, -300), NORTH, 0, None), cooperating=False
    )
    plan, verdict = fallback(scene)
    assert verdict.passed
    assert plan.track.north.max() < -300 - 67


def test_drift_long_after_the_ship_has_come_to_its_place_is_left_to_holding():
    def drifts_aground(ends_at_rest):
        route = [Point(20, 0), Point(20, 150 if ends_at_rest else 2000)]
        scene = situation(Passage(BARGE, route, canal(), ends_at_rest=ends_at_rest))
        plan = stop(scene)
        aside_m = 0.5 * np.maximum(scene.times - 180, 0.0)
        return (
            Guard()
            .check(scene, replace(plan, track=replace(plan.track, east=plan.track.east + aside_m)))
            .aground
        )

    assert drifts_aground(False) and not drifts_aground(True)


@pytest.mark.parametrize(
    ("leeway_mps", "cooperating", "speed_counts"),
    [(0.0, False, True), (0.3, True, True), (0.3, False, False)],
)
def test_in_a_cross_wind_a_slow_contact_with_a_silent_oncoming_ship_is_no_better(
    leeway_mps, cooperating, speed_counts
):
    scene = situation(passage(), ((20, 300), SOUTH, 3, HEAD_ON), cooperating=cooperating)
    fast = holding_on(scene)
    slow = replace(fast, speeds_mps=fast.speeds_mps / 3)  # on the same track, so that only the speed differs
    scene = replace(scene, fix=replace(scene.fix, leeway_mps=leeway_mps))
    assert (check(scene, slow).danger < check(scene, fast).danger) is speed_counts
