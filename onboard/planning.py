"""The step from a scene, duties and a task to a plan that is offered to the guard."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from vaarweg.guidance import holding, swinging
from vaarweg.guidance.guard import fallback
from vaarweg.guidance.guard.review import Review
from vaarweg.guidance.planners.keeping import KeptPlan, may_be_kept
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.guidance.planning import Alternatives, Neighbour, Plan, Proposal, Rounds, Situation
from vaarweg.guidance.risk import Spending
from vaarweg.guidance.tuning import least_gap_m
from vaarweg.nautical.hulls import Closest
from vaarweg.nautical.lines import Station
from vaarweg.nautical.waters import Waters
from vaarweg.onboard import events
from vaarweg.onboard.events import Source
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.tasks import Task
from vaarweg.onboard.requests import Requests, Waits
from vaarweg.onboard.rules import Duties
from vaarweg.onboard.tracking.target import Target
from vaarweg.onboard.tracking.tracker import Scene


class Kept(NamedTuple):
    plan: KeptPlan
    source: Source


class Offer(NamedTuple):
    plan: Plan | None = None
    proposal: Proposal | None = None  # if the plan is the solver's
    alternatives: Alternatives | None = None
    conflicts: frozenset[int] = frozenset()  # of the route at full speed
    kept: Kept | None = None  # if the plan was made in an earlier cycle


@dataclass(frozen=True)
class Decided:
    """The plan that steers, and what it was made from."""

    situation: Situation
    review: Review
    source: Source
    proposal: Proposal | None  # if the plan is the solver's
    conflicts: frozenset[int]  # the ships in the way of the route at full speed
    cycle: int = 0
    rounds: int = 0  # of negotiation, so far
    settled: bool = False
    kept: bool = False  # it was made in an earlier cycle, and still holds

    @property
    def plan(self) -> Plan:
        return self.review.plan

    @property
    def conflict(self) -> bool:
        return bool(self.conflicts)

    @property
    def holds(self) -> bool:
        """Whether it keeps the ship on one place."""
        swings = self.situation.swing is not None
        return self.situation.hold is not None and (self.source is Source.ROUTE or swings)

    @property
    def puts_off_stop(self) -> bool:
        return self.review.with_throttle is self.plan

    @property
    def risk(self) -> Spending | None:
        return self.review.risk

    def awaits_room_from(self, ship: Neighbour, closest: Closest) -> bool:
        """The plan stands on, and has passed the guard. The ship acts itself if the other does not."""
        near = closest.clearance_m < least_gap_m(self.situation.passage.vessel, ship.hull)
        return near and ship.left_to_her and ship.mmsi not in self.review.verdict.too_close

    def decision(self, now_s: float, planner_failed: bool) -> events.Decision:
        gap_m = float(self.proposal.shared.distances_to(self.plan.track).max()) if self.proposal else 0.0
        failed = planner_failed and self.source is Source.FALLBACK
        return events.Decision(
            now_s, self.cycle, self.plan, self.source, self.conflict, gap_m, failed, self.risk
        )


class Planning:
    def __init__(self, name: str, rounds: Rounds, requests: Requests, logbook: Logbook) -> None:
        self._name, self._rounds, self._requests, self._logbook = name, rounds, requests, logbook
        self._plan: Plan | None = None
        self._memory: object = None
        self._conflicts: frozenset[int] = frozenset()
        self._route_error: str | None = None
        self._kept: Kept | None = None

    def begin(self, scene: Scene) -> Plan:
        """The route, as the plan to start from. It has not been checked, and so never steers."""
        self._plan = self._kept = None
        situation = self.constrained(scene, Duties({}, Waters()), Task())
        try:
            self._plan = undisturbed(situation).plan
        except Exception:  # the first cycle meets the same error, and raises the alarm
            self._plan = fallback.stop(situation)
        return self._plan

    def shift(self, old: Station, new: Station) -> None:
        """The same place has another station now."""
        self._memory = self._kept = None
        if self._plan:
            self._plan = replace(self._plan, along_m=self._plan.along_m + new.along_m - old.along_m)

    def without_solver(self, situation: Situation, last_round: Proposal | None) -> Iterator[Offer]:
        """The last plan while it holds, and then the route when nothing is in its way."""
        kept, self._kept = self._kept, None
        try:
            if kept and not last_round:
                yield Offer(kept.plan.sailed_on(situation), conflicts=self._conflicts, kept=kept)
            yield Offer() if last_round else self.route(situation)
        except Exception as error:
            self._route_error = str(error) or type(error).__name__
            yield Offer()

    def route(self, situation: Situation) -> Offer:
        if situation.hold:
            self._route_error, self._conflicts, swing = None, frozenset(), situation.swing
            return Offer(holding.plan(situation) if swing is None else swinging.plan(situation, swing))
        route = undisturbed(situation)
        self._route_error, self._conflicts = None, route.conflicts
        will_do = route.will_do and not self._always_solved(situation)
        return Offer(route.plan if will_do else None, conflicts=route.conflicts)

    def propose(self, situation: Situation, last_round: Proposal | None) -> Waits[Offer]:
        if situation.swing is not None:  # no planner's model holds across the route
            return Offer(alternatives=Alternatives((swinging.plan(situation, 0.0),)))
        if self._rounds.thrust and situation.held_speed_mps is not None:  # that is steered by heading
            self._report(self._route_error)
            return Offer()
        request = partial(events.PlanRequest, situation=situation, last_round=last_round)
        answer = yield from self._requests.ask(request)
        if isinstance(answer, events.Planned):
            self._report(self._route_error)
            return Offer(answer.proposal.plan, answer.proposal, answer.alternatives)
        assert isinstance(answer, events.Failed)
        self._report(answer.reason)
        return Offer(alternatives=answer.alternatives)

    def adopt(self, situation: Situation, offer: Offer, review: Review) -> Decided:
        if offer.kept and review.plan is offer.plan:
            self._plan, self._kept = review.plan, offer.kept
            return Decided(situation, review, offer.kept.source, None, self._conflicts, kept=True)
        proposal, source = None, Source.FALLBACK
        if review.plan is offer.plan:
            proposal, source = offer.proposal, Source.OPTIMISER if offer.proposal else Source.ROUTE
        if source is Source.ROUTE:
            self._report(None)
        self._plan, self._memory = review.plan, proposal.consensus if proposal else None
        solved = proposal is not None and proposal.settled and self._rounds.keeps_plans
        lasts = (solved or source is Source.ROUTE) and not self._always_solved(situation)
        if lasts and may_be_kept(situation, review.plan, self._conflicts):
            self._kept = Kept(KeptPlan(situation, review.plan), source)
        return Decided(situation, review, source, proposal, self._conflicts)

    def pause(self) -> None:
        self._memory = self._kept = None

    def _always_solved(self, situation: Situation) -> bool:
        return situation.follows or (self._rounds.thrust and situation.held_speed_mps is None)

    def _report(self, failure: str | None) -> None:
        self._logbook.report("planner", None if failure is None else f"the planner has failed ({failure})")

    def constrained(self, scene: Scene, duties: Duties, task: Task) -> Situation:
        """What the planner and the guard are given. Both read its constraints with `constraints_of`."""
        ships = [self._neighbour(scene, target, duties) for target in scene.targets]
        for ship, target in zip(ships[:], scene.targets, strict=True):
            ships += (
                replace(ship, track=way, duty=None) for way in target.other_ways(scene.passage.waterway)
            )
        return Situation(
            scene.passage,
            scene.fix,
            scene.station,
            scene.times,
            (*ships, *scene.obstacles, *scene.shared_obstacles),
            self._plan,
            task.held_speed_mps,
            min((float(each.most_mps) for each in task.limits), default=math.inf),
            self._memory,
            (*task.limits, *filter(None, [task.barrier])),
            duties.waters,
            task.hold,
            task.stop_may_wait,
            task.swing,
        )

    def _neighbour(self, scene: Scene, target: Target, duties: Duties) -> Neighbour:
        held, told = duties.towards.get(target.mmsi), target.intention
        proposal = target.track.displaced_as(told.track, told.proposal) if told else None
        duty, must_act = (held.duty, held.must_act) if held else (None, False)
        state, doubt = target.state, target.doubt(scene.passage.vessel.accuracy)
        ship = Neighbour(
            target.mmsi,
            target.hull,
            target.track,
            proposal,
            duty,
            must_act,
            target.age_s,
            state=state,
            doubt=doubt,
        )
        if target.agreed:
            return replace(ship, agreed=True)
        if mate := scene.mate(target):
            return replace(ship, mate=mate)
        if told and told.planner == self._name and (own := scene.passage.vessel.mmsi) in told.terms:
            return replace(ship, terms=told.terms[own], terms_from_s=float(told.track.times[0]))
        return ship
