import math
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, SOUTH, WEST, canal, crossroads, duty, passage, situation
from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.baseline import BaselinePlanner
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import PlanningError
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.lines import Line


def rounds(planner, scene, count):
    proposals = [planner.propose(scene, None)]
    while len(proposals) < count:
        proposals.append(planner.propose(replace(scene, previous=proposals[-1].plan), proposals[-1]))
    return proposals


def crossing():
    return situation(passage(waterway=crossroads()), ((620, 0), WEST, 3, duty()))


@pytest.mark.parametrize("other_on", Side)
def test_the_ship_passes_on_the_side_that_its_duty_names(other_on):
    owed = duty(approach=Approach.HEAD_ON, other_on=other_on)
    scene = situation(passage(((0, -600), (0, 1500)), canal(100)), ((0, 400), SOUTH, 3, owed))
    plan = rounds(FairwayPlanner(), scene, 3)[-1].plan
    meet = plan.track.distances_to(scene.neighbours[0].track).argmin()
    assert check(scene, plan).passed
    assert plan.cross_track_m[meet] * other_on.sign < -16


def test_at_a_crossing_the_ship_slows_within_its_limits_and_passes_astern():
    scene = crossing()
    plan = rounds(FairwayPlanner(), scene, 3)[-1].plan
    rates = np.diff(plan.speeds_mps) / np.diff(plan.track.times)
    assert check(scene, plan).passed
    assert plan.track.position_at(200).north_m < -40
    assert -BARGE.max_decel_mps2 <= rates.min() < 0 < rates.max() <= BARGE.max_accel_mps2


def test_a_stand_on_ship_leaves_a_distant_conflict_to_the_other():
    scene = situation(passage(waterway=crossroads()), ((620, 0), WEST, 3, duty(Role.STAND_ON)))
    plan = FairwayPlanner().propose(scene, None).plan
    assert abs(plan.cross_track_m).max() < 0.5
    assert plan.speeds_mps.min() > 2.95


@pytest.mark.parametrize("planner", [FairwayPlanner, BaselinePlanner])
def test_the_shared_track_closes_on_the_planned_one_round_by_round(planner):
    gaps_m = [each.shared.distances_to(each.plan.track).max() for each in rounds(planner(), crossing(), 8)]
    assert gaps_m[0] > 3 * gaps_m[2]
    assert gaps_m[7] < 0.5


def test_a_planner_remembers_nothing_between_calls():
    planner = FairwayPlanner()
    first = planner.propose(crossing(), None).plan
    planner.propose(situation(passage(), ((20, 400), SOUTH, 3, duty(approach=Approach.HEAD_ON))), None)
    assert (planner.propose(crossing(), None).plan.speeds_mps == first.speeds_mps).all()


def test_a_value_that_is_not_a_number_is_an_error_and_not_a_hang():
    scene = crossing()
    with np.errstate(invalid="ignore"), pytest.raises(PlanningError):
        FairwayPlanner().propose(replace(scene, fix=replace(scene.fix, heading=math.nan)), None)


@pytest.mark.parametrize(("cooperating", "side"), [(True, Side.STARBOARD), (False, Side.PORT)])
def test_the_ship_does_not_squeeze_between_the_bank_and_a_ship_that_may_wander(cooperating, side):
    owed = duty(approach=Approach.HEAD_ON, other_on=Side.PORT)
    voyage = passage(((30, -600), (30, 1500)), canal(110))
    scene = situation(voyage, ((22, 400), SOUTH, 3, owed), cooperating=cooperating)
    plan = rounds(FairwayPlanner(), scene, 3)[-1].plan
    meet = plan.track.distances_to(scene.neighbours[0].track).argmin()
    assert (plan.track.east[meet] - 22) * side.sign > 13


def test_the_real_time_iteration_keeps_the_margin_and_the_limits():
    crossing = situation(passage(waterway=crossroads()), ((620, 20), -math.pi / 2, 3.0, duty()))
    planner, proposal = FairwayPlanner(), None
    for _ in range(4):
        proposal = planner.propose(replace(crossing, previous=proposal and proposal.plan), proposal)
    plan, prediction = proposal.plan, Prediction(replace(crossing, previous=proposal.plan))
    assert prediction.domains.near(prediction.undisturbed).beams_short.max() > 1
    assert prediction.domains.near(prediction.continued).beams_short.max() < 0.15
    rates_mps2 = np.diff(plan.speeds_mps) / np.diff(plan.track.times)
    assert -BARGE.max_decel_mps2 <= rates_mps2.min() < 0 < rates_mps2.max() <= BARGE.max_accel_mps2


def test_the_lattice_leaves_out_only_what_could_not_have_won():
    prediction = Prediction(situation(passage(waterway=crossroads()), ((620, 20), -math.pi / 2, 3.0, duty())))
    totals = prediction.score(lattice(prediction)).total
    fewer = prediction.score(lattice(prediction, 1.2 * totals.min())).total
    assert len(fewer) < len(totals) and fewer.min() == pytest.approx(totals.min())


def test_a_straight_reach_is_rolled_out_as_any_other(monkeypatch):
    straight_on = lattice(Prediction(situation(passage())))
    monkeypatch.setattr(Line, "is_straight", lambda *_: False)
    assert np.array(lattice(Prediction(situation(passage()))).poses) == pytest.approx(
        np.array(straight_on.poses), abs=1e-6
    )
