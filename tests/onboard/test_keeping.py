"""A plan and the duties are kept while nothing changes, and no longer."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, SOUTH, WEST, crossroads, intention, passage, straight
from vaarweg.guidance.guard.review import Guard
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planning import Rounds
from vaarweg.nautical.duties import Role
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Heard, PlanRequest, RulingRequest, Source, Tick
from vaarweg.onboard.worker import Worker
from vaarweg.released.pilot import Pilot
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.priorities import Priorities

PERIOD_S, LONG = 4, np.linspace(0.0, 600.0, 61)
CROSSING = straight((620, 20), WEST, times=LONG)
FAR_OFF = straight((-30, -900), SOUTH, times=LONG)


class Voyage:
    """The ship is exactly where its plan has it, unless it is set aside."""

    def __init__(self, rounds=FairwayPlanner.rounds, speed_mps=3.0, east_m=20, vessel=BARGE, **others):
        self.pilot = Pilot(passage(waterway=crossroads(), vessel=vessel), rounds)
        self.worker, self.others = Worker(Bpr(), FairwayPlanner()), others
        self.fix, self.solves, self.now_s = Fix(0.0, Point(east_m, -600), 0.0, speed_mps), 0, -PERIOD_S

    def cycle(self, aside_m=0.0, *news):
        now_s = self.now_s = self.now_s + PERIOD_S
        if decided := self.pilot.decided:
            at = decided.plan.track.at(np.array([now_s]))
            place, speed_mps = at.position(0).moved(0.0, 0.0, aside_m), decided.plan.speeds_at(at.times)[0]
            self.fix = Fix(now_s, place, float(at.heading[0]), float(speed_mps))
        plans = (intention(k, track, time_s=now_s) for k, track in enumerate(self.others.values(), start=2))
        for event in self.fix, *(Heard(now_s, plan) for plan in plans), *news, Tick(now_s):
            self._tell(event)
        return self.pilot.decided

    def until_kept(self):
        assert any(self.cycle().kept for _ in range(6))
        return self

    def _tell(self, event):
        for output in self.pilot.handle(event):
            if isinstance(output, PlanRequest | RulingRequest):
                self.solves += isinstance(output, PlanRequest)
                self._tell(self.worker.answer(output, self.now_s))


def counted(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(arguments) or original(*arguments))
    return calls


def test_most_solves_are_skipped_and_the_guard_checks_each_plan_from_where_the_ship_is(monkeypatch):
    voyage, checks = Voyage(other=CROSSING).until_kept(), counted(monkeypatch, Guard, "check")
    before = voyage.solves
    for _ in range(16):
        decided = voyage.cycle()
        assert decided.source is Source.OPTIMISER and decided.conflicts == {2}
        assert checks[-1][1:] == (decided.situation, decided.plan)
        assert decided.plan.track.position(0) == pytest.approx(voyage.fix.position)
    assert 2 <= voyage.solves - before <= 5


def test_a_planner_that_has_not_asked_for_it_is_asked_in_every_cycle():
    voyage = Voyage(Rounds(1, 1), other=CROSSING)
    assert not any(voyage.cycle().kept for _ in range(8))
    assert voyage.solves == 8


def test_keeping_can_be_turned_off_in_the_tuning():
    voyage = Voyage(vessel=replace(BARGE, tuning={"keep_plan_cycles": 0.9}))
    assert not any(voyage.cycle().kept for _ in range(3))


def test_no_plan_is_kept_for_more_than_seven_cycles():
    voyage = Voyage()
    assert [voyage.cycle().kept for _ in range(10)] == [False, *[True] * 7, False, True]


def test_the_ship_plans_again_when_the_other_ship_changes_its_plan_near_ours():
    voyage = Voyage(other=CROSSING).until_kept()
    voyage.others["other"] = replace(CROSSING, east=CROSSING.east - 15)
    assert not voyage.cycle().kept


def test_a_change_far_from_the_plan_does_not_matter():
    voyage = Voyage(other=FAR_OFF).until_kept()
    voyage.others["other"] = replace(FAR_OFF, east=FAR_OFF.east + 15)
    assert voyage.cycle().kept


def test_the_ship_plans_again_when_it_is_set_off_its_line():
    assert Voyage().until_kept().cycle(aside_m=1.0).kept
    assert not Voyage().until_kept().cycle(aside_m=3.0).kept


def test_a_new_ship_gets_its_ruling_and_is_avoided_in_the_next_cycle():
    voyage = Voyage().until_kept()
    voyage.others["other"] = CROSSING
    assert voyage.cycle().source is Source.OPTIMISER
    assert voyage.pilot.duties[2].role is Role.GIVE_WAY


def test_a_speed_limit_counts_in_the_next_cycle_and_so_does_its_end():
    voyage = Voyage().until_kept()
    for limit_mps, expected_mps in (2.0, 2.0), (2.5, 2.5), (None, 3.0):
        voyage.pilot.speed_limit_mps = limit_mps
        assert voyage.cycle().plan.speeds_mps[-1] == pytest.approx(expected_mps)
        voyage.until_kept()


@pytest.mark.parametrize("start", [{"speed_mps": 0.5}, {"east_m": 34}], ids=["slow", "near a bank"])
def test_no_plan_is_kept_where_the_ship_soon_leaves_it(start):
    voyage = Voyage(**start)
    assert not any(voyage.cycle().kept for _ in range(2))


def test_no_plan_is_kept_that_avoids_a_silent_ship():
    voyage = Voyage()
    for now_s in range(0, 40, PERIOD_S):
        size = StaticReport(now_s, 9, dimensions=Dimensions(33, 33, 4, 4))
        decided = voyage.cycle(0.0, size, PositionReport(now_s, 9, Point(620 - 3 * now_s, 20), 3, WEST, WEST))
        assert decided.conflicts == {9} and not decided.kept


def test_the_duties_are_reviewed_in_every_fourth_cycle_but_in_each_near_a_silent_ship(monkeypatch):
    voyage, reviews = Voyage(other=FAR_OFF), counted(monkeypatch, Priorities, "review")
    for _ in range(8):
        voyage.cycle()
    assert len(reviews) == 2
    for _ in range(4):
        voyage.cycle(
            0.0, PositionReport(voyage.now_s, 9, Point(-30, -900 - 3 * voyage.now_s), 3, SOUTH, SOUTH)
        )
    assert len(reviews) == 6


def test_a_ship_that_turns_into_our_way_gets_its_ruling_in_the_next_cycle():
    voyage = Voyage(other=straight((620, 20), WEST, 0.5, LONG)).until_kept()
    assert not voyage.pilot.duties
    voyage.others["other"] = CROSSING
    voyage.cycle()
    assert voyage.pilot.duties[2].role is Role.GIVE_WAY
