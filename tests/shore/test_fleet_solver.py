from dataclasses import replace
from itertools import combinations, count
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from vaarweg.shore.planning import checks, highs, solve
from vaarweg.shore.planning.central import plan_centrally, plan_uniformly
from vaarweg.shore.planning.hazards import Hazards
from vaarweg.shore.planning.problem import Craft, FleetPlan, FleetProblem, NoPlanError
from vaarweg.shore.planning.sampling import contact_rate
from vaarweg.shore.planning.solve import plan_fleet
from vaarweg.simulation.benchmarks.fleet_risk_problems import seeded_problem

AMPLE_S = 300.0


def box(west, south, east, north):
    return np.array([[west, south], [east, south], [east, north], [west, north]], dtype=float)


def craft(start, goal, name="Aak"):
    return Craft(name, start, goal, 5.0, 4.0, 0.2, 1.0, 0.3)


def harbour(*crafts, obstacles=()):
    return FleetProblem(box(0, 0, 200, 200), tuple(obstacles), crafts, 8, 15.0, 0.05)


def gate(width_m):
    piers = box(95, -10, 105, 100 - width_m / 2), box(95, 100 + width_m / 2, 105, 210)
    return harbour(craft((30, 100), (170, 100)), obstacles=piers)


def head_on():
    return harbour(craft((30, 100), (170, 100)), craft((170, 100), (30, 100), "Tjalk"))


def assert_sound(problem, plan):
    assert contact_rate(problem, plan, 20_000, 1) <= plan.risk_bound + 0.002
    assert plan.risk_bound <= problem.risk_budget
    assert sorted(sum(plan.groups, ())) == list(range(len(problem.crafts)))
    for one, places, rates in zip(problem.crafts, plan.positions_m, plan.velocities_mps, strict=True):
        assert places[[0, -1]] == pytest.approx(np.array([one.start, one.goal]))
        assert np.diff(places, axis=0) == pytest.approx(
            (rates[1:] + rates[:-1]) * problem.step_s / 2, abs=1e-4
        )
        assert np.hypot(*rates.T).max() <= one.max_speed_mps + 1e-6
        assert np.hypot(*np.diff(rates, axis=0).T).max() <= one.max_accel_mps2 * problem.step_s + 1e-6
        for corners in problem.obstacles:
            assert shapely.LineString(places).distance(shapely.Polygon(corners)) >= one.radius_m - 1e-6
    for i, j in combinations(range(len(problem.crafts)), 2):
        nearest_m = shapely.LineString(plan.positions_m[i] - plan.positions_m[j]).distance(
            shapely.Point(0, 0)
        )
        assert nearest_m >= problem.crafts[i].radius_m + problem.crafts[j].radius_m - 1e-6


@pytest.mark.parametrize("vessels", [1, 4, 8])
def test_a_seeded_fleet_keeps_its_limits_and_its_bound(vessels):
    problem = seeded_problem(vessels, 3)
    assert_sound(problem, plan_fleet(problem, AMPLE_S))


@pytest.mark.parametrize("turn", [1, -1])
def test_a_thin_pier_is_not_jumped_between_steps_whichever_way_its_corners_run(turn):
    problem = harbour(craft((30, 100), (170, 100)), obstacles=[box(99, 60, 100, 140)[::turn]])
    problem = replace(problem, basin=problem.basin[::turn])
    assert_sound(problem, plan_fleet(problem, AMPLE_S))


def test_only_crafts_that_meet_are_planned_together():
    problem = harbour(*head_on().crafts, craft((30, 20), (170, 20)))
    plan = plan_fleet(problem, AMPLE_S)
    assert plan.groups == ((0, 1), (2,))
    assert_sound(problem, plan)


def test_groups_that_meet_are_merged_when_the_coupling_was_missed(monkeypatch):
    monkeypatch.setattr(solve, "_couplings", lambda fleet, draft: ((0,), (1,)))
    plan = plan_fleet(head_on(), AMPLE_S)
    assert plan.groups == ((0, 1),)
    assert_sound(head_on(), plan)


def test_moving_risk_is_cheaper_than_an_even_split_and_near_the_central_plan():
    problem = head_on()
    ours, central = plan_fleet(problem, AMPLE_S), plan_centrally(problem, AMPLE_S)
    assert_sound(problem, central)
    assert max(ours.cost, central.cost) < plan_uniformly(problem, AMPLE_S).cost
    assert ours.cost == pytest.approx(central.cost, rel=0.03)


def test_a_gate_too_narrow_for_an_even_split_is_still_passed():
    with pytest.raises(NoPlanError):
        plan_uniformly(gate(16.5), AMPLE_S)
    assert_sound(gate(16.5), plan_fleet(gate(16.5), AMPLE_S))


def test_berths_close_together_on_a_diagonal_are_usable():
    problem = harbour(craft((50, 50), (30, 170)), craft((60, 60), (170, 60)))
    assert_sound(problem, plan_fleet(problem, AMPLE_S))


def test_a_craft_with_no_uncertainty_runs_no_more_than_the_budget():
    sure = [replace(one, start_sigma_m=0.0, step_sigma_m=0.0) for one in head_on().crafts]
    assert_sound(harbour(*sure), plan_fleet(harbour(*sure), AMPLE_S))


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (gate(12.0), "no plan inside the risk budget; raise it"),
        (replace(head_on(), steps=2), "Aak cannot reach its goal in 30 s"),
        (replace(head_on(), steps=1), "Aak cannot reach its goal in 15 s"),
        (harbour(craft((30, 100), (194, 100))), "goal of Aak is too close to a wall"),
        (harbour(craft((30, 30), (90, 90)), craft((38, 30), (150, 90), "Tjalk")), "start of Aak .* of Tjalk"),
    ],
)
def test_a_problem_with_no_plan_says_why(problem, reason):
    with pytest.raises(NoPlanError, match=reason):
        plan_fleet(problem, AMPLE_S)


def test_wherever_the_time_runs_out_there_is_a_checked_plan_or_a_clear_failure(monkeypatch):
    outcomes = set()
    for solves in (1, *(round(1.3**power) for power in range(4, 26))):
        calls = count()
        clock = SimpleNamespace(
            monotonic=lambda calls=calls, solves=solves: 0.0 if next(calls) < solves else 1e9
        )
        monkeypatch.setattr(highs, "time", clock)
        monkeypatch.setattr(checks, "time", clock)
        try:
            plan = plan_fleet(head_on(), AMPLE_S)
        except NoPlanError as error:
            assert "time ran out" in str(error)
            outcomes.add("failure")
        else:
            assert_sound(head_on(), plan)
            outcomes.add("cut short" if plan.timed_out else "whole")
    assert {"failure", "cut short"} <= outcomes


def test_the_check_refuses_crafts_that_swap_places_between_steps():
    problem = replace(head_on(), steps=1)
    positions = np.array([[one.start, one.goal] for one in problem.crafts], dtype=float)
    assert Hazards.of(problem).risks(positions).sum() >= 0.5


@pytest.mark.parametrize(
    ("places", "obstacles", "sigmas"),
    [
        ([(6, 100)], [], 1.0),
        ([(94, 100)], [box(100, 50, 150, 150)], 1.0),
        ([(100, 100), (111, 100)], [], 0.5**0.5 + 0.065),  # the circle curves away from its tangent
    ],
)
def test_sampling_finds_the_known_rate_of_contact(places, obstacles, sigmas):
    crafts = [replace(craft(place, place), step_sigma_m=0.0) for place in places]
    positions = np.repeat(np.array(places, dtype=float)[:, None], 9, axis=1)
    plan = FleetPlan(positions, 0 * positions, np.ones((len(places), 9)), 0.0, 0.0, (), False)
    rate = contact_rate(harbour(*crafts, obstacles=obstacles), plan, 22_000, 0)
    assert rate == pytest.approx(NormalDist().cdf(-sigmas), abs=0.01)
