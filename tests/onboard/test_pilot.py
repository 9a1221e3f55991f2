import math
from dataclasses import replace

import pytest

from tests.builders import EAST, NORTH, SOUTH, WEST, canal, crossroads, intention, passage, start_of, straight
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planning import Rounds
from vaarweg.nautical.duties import Role
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Intention, PositionReport
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.events import Decision, Heard, Notice, PlanRequest, RulingRequest, Source, Tick, Topic
from vaarweg.onboard.worker import Worker
from vaarweg.released.pilot import Pilot
from vaarweg.traffic_rules.bpr import Bpr

FROM_STARBOARD = Heard(0, intention(2, straight((620, 20), WEST)))
FROM_PORT = intention(2, straight((-580, -20), EAST), rounds=0, settled=False)


class Broken:
    title, rounds = "broken", Rounds(1, 1)

    def decide(self, meeting):
        raise ZeroDivisionError("no ruling")

    def propose(self, situation, last_round):
        raise RuntimeError("no plan")


class NotANumber:
    def propose(self, situation, last_round):
        proposal = FairwayPlanner().propose(situation, last_round)
        return replace(proposal, plan=replace(proposal.plan, offsets_m=proposal.plan.offsets_m * math.nan))


class Reckless:
    def propose(self, situation, last_round):
        return FairwayPlanner().propose(replace(situation, neighbours=()), last_round)


class Bench:
    """A core, behind the released `Pilot`, at the start of its route, whose requests are answered at once."""

    def __init__(self, voyage=None, rules=None, planner=None, answered=(RulingRequest, PlanRequest)):
        self.voyage = voyage or passage(waterway=crossroads())
        self.pilot = Pilot(self.voyage, Rounds(1, 6))
        self.worker = Worker(rules or Bpr(), planner or FairwayPlanner())
        self.answered, self.outputs, self.now_s = answered, [], 0.0
        self.tell(start_of(self.voyage))

    def tell(self, *events):
        for event in events:
            self.now_s = event.time_s
            for output in self.pilot.handle(event):
                self.outputs.append(output)
                if isinstance(output, self.answered):
                    self.tell(self.worker.answer(output, self.now_s))
        return self

    def all(self, kind):
        return [output for output in self.outputs if isinstance(output, kind)]

    @property
    def alarms(self):
        return [notice.text for notice in self.all(Notice) if notice.topic is Topic.ALARM]


def test_alone_the_ship_follows_its_route_without_the_solver():
    bench = Bench().tell(Tick(0))
    assert bench.all(Order) == [Order(0, NORTH, 3.0)]
    assert [decision.source for decision in bench.all(Decision)] == [Source.ROUTE]
    assert not bench.all(PlanRequest)


def test_the_ship_that_gives_way_decides_at_once_and_says_so():
    bench = Bench().tell(FROM_STARBOARD, Tick(0))
    said = bench.all(Intention)[-1]
    assert bench.all(Decision)[0].source is Source.OPTIMISER
    assert said.duties[2].role is Role.GIVE_WAY
    assert said.track is bench.all(Decision)[-1].plan.track
    assert not bench.alarms


def test_the_stand_on_ship_waits_for_the_other_ship_and_steers_by_no_unchecked_plan_meanwhile():
    bench = Bench().tell(Heard(0, FROM_PORT), Tick(0))
    assert not bench.all(Decision)
    assert bench.all(Order) == [Order(0, None, 3.0)]
    bench.tell(Heard(0.2, replace(FROM_PORT, sequence=1, rounds=1)))
    assert [decision.time_s for decision in bench.all(Decision)] == [0.2]


def test_the_ship_does_not_wait_for_ever_for_a_peer_that_says_no_more():
    bench = Bench().tell(Heard(0, FROM_PORT), *map(Tick, (0, 1, 2, 3)))
    assert [decision.time_s for decision in bench.all(Decision)] == [2]


@pytest.mark.parametrize(("planner", "alarms"), [(Broken, 1), (NotANumber, 1), (Reckless, 0)])
def test_a_planner_that_fails_or_is_unsafe_gives_the_fallback(planner, alarms):
    bench = Bench(planner=planner()).tell(FROM_STARBOARD, Tick(0), Tick(1))
    (decision,) = bench.all(Decision)
    assert decision.source is Source.FALLBACK
    assert bench.all(Order)[-1].speed_mps < 2.9
    assert len(bench.alarms) == alarms


def test_a_solver_that_overruns_gives_the_fallback_and_its_late_answer_is_ignored():
    bench = Bench(answered=RulingRequest).tell(FROM_STARBOARD, Tick(0), Tick(1), Tick(2))
    bench.tell(bench.worker.answer(bench.all(PlanRequest)[0], 2.5))
    assert [(decision.time_s, decision.source) for decision in bench.all(Decision)] == [(2, Source.FALLBACK)]
    assert bench.alarms == ["Be ready to take the helm: the planner has failed (no answer in time)."]
    assert len(bench.all(Order)) == 3


def test_a_rule_set_that_fails_makes_the_ship_give_way_until_it_answers():
    bench = Bench(rules=Broken()).tell(Heard(0, FROM_PORT), Tick(0))
    assert bench.pilot.duties[2].role is Role.GIVE_WAY
    assert bench.alarms == ["Check who gives way: the rule set has failed (no ruling)."]
    assert bench.all(Intention)[-1].duties == {}
    bench.worker = Worker(Bpr(), FairwayPlanner())
    bench.tell(start_of(bench.voyage, 4), Tick(4))
    assert bench.all(Intention)[-1].duties[2].role is Role.STAND_ON


def test_the_stand_on_ship_acts_when_the_other_says_that_it_cannot_keep_clear():
    helpless = replace(FROM_PORT, sequence=1, settled=True, cannot_clear=frozenset({1}))
    bench = Bench().tell(Heard(0, FROM_PORT), Tick(0), Heard(0, helpless))
    assert bench.all(Decision)[-1].plan.speeds_mps.min() < 2.8
    assert [notice.topic for notice in bench.all(Notice)] == [Topic.LAST_MOMENT]


def test_with_no_safe_plan_the_ship_raises_one_alarm_and_slows_down():
    bench = Bench(passage(((0, -600), (0, 1500)), canal(16)))
    bench.tell(
        PositionReport(0, 2, Point(0, 100), 3.0, SOUTH, None), Tick(0), start_of(bench.voyage, 4), Tick(4)
    )
    assert bench.alarms == ["Take the helm: no safe way past 2, 137 s ahead."]
    assert bench.all(Order)[-1].speed_mps < 2.8
    assert bench.all(Intention)[-1].cannot_clear == {2}


def test_a_stale_fix_is_not_steered_by_and_a_fresh_one_resumes():
    bench = Bench().tell(Tick(0), Tick(9), Tick(10))
    assert bench.all(Order)[-1] == Order(10, None, 0.0)
    assert bench.alarms == ["Check the position: there is no fresh position, so the ship stops."]
    assert bench.tell(start_of(bench.voyage, 11), Tick(11)).all(Order)[-1] == Order(11, NORTH, 3.0)


def test_at_the_end_of_the_route_the_ship_stops():
    bench = Bench().tell(Fix(1, Point(20, 1501), NORTH, 3.0), Tick(1))
    assert bench.pilot.arrived
    assert bench.all(Order) == [Order(1, None, 0.0)]
