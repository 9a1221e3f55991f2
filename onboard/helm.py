"""The planning cycle: assess, wait for our turn, plan, check, decide, and steer by the result."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vaarweg.guidance import los
from vaarweg.guidance.fallback import fallback, undisturbed
from vaarweg.guidance.planning import Plan, Proposal, Rounds, Situation
from vaarweg.guidance.risk import Spending, spending, within_budget, worth_another_plan
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.safety import Verdict, check
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard import events
from vaarweg.onboard.events import Output, Source, Throttle
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.lookout import Lookout
from vaarweg.onboard.negotiation.announcer import Announcer
from vaarweg.onboard.negotiation.turns import Negotiation

REQUEST_LASTS_PERIODS = 0.5
ORDER_STANDS_S = 0.125


@dataclass(frozen=True)
class Decided:
    """The plan that steers, and what it was made from."""

    situation: Situation
    plan: Plan
    source: Source
    rounds: int
    settled: bool
    risk: Spending | None = None


class Helm:
    def __init__(
        self, passage: Passage, rounds: Rounds, lookout: Lookout, logbook: Logbook, fix: Fix
    ) -> None:
        self._passage, self._rounds, self._lookout, self._logbook = passage, rounds, lookout, logbook
        self.fix, self.station = fix, passage.locate(fix.position, None, fix.heading)
        self._plan = undisturbed(lookout.situation(fix, self.station, None)).plan
        self.announcer = Announcer(passage, self._plan, lookout.priorities.law.swap_roles, lookout.planner)
        self._negotiation = Negotiation(rounds, fix.time_s, passage.scales.period_s)
        self._request: events.Request | None = None
        self._requests = 0
        self._paused = True
        self.decided: Decided | None = None  # None until a plan has been through the safety check
        self.speed_limit_mps = math.inf
        self._conflict = False
        self._memory: object = None
        self._throttle = Throttle.FREE
        self._advice: Plan | None = None  # with a manual throttle: the change of speed that would clear her

    def take_fix(self, fix: Fix) -> None:
        self.fix, self.station = fix, self._passage.locate(fix.position, self.station)

    def follow(self, passage: Passage) -> None:
        """Another route. The old plan's offsets mean nothing on it."""
        self._passage = self.announcer.passage = passage
        self.station = passage.locate(self.fix.position, None, self.fix.heading)
        self._plan = undisturbed(self._lookout.situation(self.fix, self.station, None)).plan
        self.pause()

    def carry_on_along(self, passage: Passage) -> None:
        """Another stretch of the same line, on which her plan still holds."""
        station = passage.locate(self.fix.position, None, self.fix.heading)
        self._plan = replace(self._plan, along_m=self._plan.along_m + station.along_m - self.station.along_m)
        self._passage = self.announcer.passage = passage
        self.station, self._memory = station, None

    def cycle_is_due(self, now_s: float) -> bool:
        return self._paused or (self._request is None and now_s >= self._negotiation.ends_s)

    def pause(self) -> None:
        """Until the next tick, which starts afresh."""
        self._paused, self.decided, self._request, self._memory = True, None, None, None
        for about in ("unsafe", "risk", "speed", "planner", "rule set", "lidar"):
            self._logbook.clear(about)

    def tick(self, now_s: float, throttle: Throttle) -> Iterator[Output]:
        if throttle is not self._throttle:
            self._throttle, self._paused, self._request = throttle, True, None
        if self._request and now_s >= self._request.deadline_s:
            yield from self.take_answer(events.Failed(now_s, self._request.number, "no answer in time"))
        if self.cycle_is_due(now_s):
            yield from self._begin_cycle(now_s)
        yield from self._take_turn(now_s)
        yield self._order(now_s)

    def hear(self, heard: events.Heard) -> Iterator[Output]:
        self._negotiation.hear(heard, self.announcer.intention)
        yield from self._take_turn(heard.time_s)

    def take_answer(self, answer: events.Answer) -> Iterator[Output]:
        request, now_s = self._request, answer.time_s
        if request is None or request.number != answer.number:
            return  # too late: it has been dealt with as a failure
        self._request = None
        work = "rule set" if isinstance(request, events.RulingRequest) else "planner"
        if isinstance(answer, events.Failed):
            yield from self._logbook.alarm(now_s, work, f"gets nothing from her {work}: {answer.reason}.")
        else:
            self._logbook.clear(work)

        if isinstance(request, events.RulingRequest):
            self._lookout.hold(
                request.encounters, answer.duties if isinstance(answer, events.Ruled) else None
            )
            yield from self._announce_duties(now_s)
        else:
            proposal = answer.proposal if isinstance(answer, events.Planned) else None
            yield from self._check_and_decide(now_s, request.situation, proposal)
        yield from self._take_turn(now_s)

    def _order(self, now_s: float) -> Order:
        if self.decided is None:
            return Order(now_s, None, self.fix.speed_mps)
        if thrusts := self._plan.thrusts:
            soon = np.array([now_s + ORDER_STANDS_S])
            heading, speed_mps = self._plan.track.at(soon).heading[0], self._plan.speeds_at(soon)[0]
            thrust = thrusts.over(now_s, now_s + ORDER_STANDS_S)
            return Order(now_s, float(heading) % math.tau, max(0.0, float(speed_mps)), thrust)
        order = los.order(self._passage, self._plan, self.fix, self.station, now_s)
        if self._advice:
            return replace(order, speed_mps=float(self._advice.speeds_mps.min()))
        return order

    def _held_speed_mps(self) -> float | None:
        if self._throttle is Throttle.STOP:
            return self._passage.holding_speed_mps(self.station.along_m)
        return max(0.0, self.fix.speed_mps) if self._throttle is Throttle.MANUAL else None

    def _advise(self, now_s: float, situation: Situation, verdict: Verdict) -> Iterator[Output]:
        """Where steering alone cannot clear her, say early what the throttle should do."""
        self._advice = None
        if self._throttle is Throttle.MANUAL and not verdict.passed:
            self._advice, _ = fallback(replace(situation, held_speed_mps=None))
            text = f"cannot keep clear by steering alone. Slow to {self._advice.speeds_mps.min():.1f} m/s."
            yield from self._logbook.alarm(now_s, "speed", text)
        else:
            self._logbook.clear("speed")

    def _begin_cycle(self, now_s: float) -> Iterator[Output]:
        self._paused = False
        self._negotiation = Negotiation(self._rounds, now_s, self._passage.scales.period_s)
        encounters, notices = self._lookout.assess(self.fix, self.station, self.announcer.intention)
        yield from notices
        if encounters:
            self._request = events.RulingRequest(*self._next_request(now_s), tuple(encounters))
            yield self._request
        else:
            self._logbook.clear("rule set")
            yield from self._announce_duties(now_s)

    def _announce_duties(self, now_s: float) -> Iterator[Output]:
        priorities = self._lookout.priorities
        yield from self._logbook.changed_duties(now_s, priorities.duties)
        yield from self._lookout.concessions(now_s)
        if priorities.rulings != self.announcer.intention.duties:
            yield self.announcer.announce(now_s, priorities.rulings, self._negotiation)

    def _take_turn(self, now_s: float) -> Iterator[Output]:
        negotiation, own = self._negotiation, self.announcer.intention
        if self._paused or self._request or negotiation.settled or now_s >= negotiation.ends_s:
            return
        peers = self._lookout.picture.peers(now_s)
        if awaited := negotiation.awaited(own, peers, now_s):
            if not negotiation.timer_has_run_out(now_s):
                return
            deadlocked, conceded = self._lookout.break_deadlock(now_s, own)
            if conceded:
                yield from conceded
                yield from self._announce_duties(now_s)
            elif not negotiation.may_go_unbidden(own, awaited, now_s, deadlocked):
                return
        elif conceded := self._lookout.break_deadlock(now_s, own)[1]:  # ships on AIS are never awaited
            yield from conceded
            yield from self._announce_duties(now_s)
        negotiation.begin_round(own, peers)
        yield from self._begin_round(now_s)

    def _begin_round(self, now_s: float) -> Iterator[Output]:
        situation = self._lookout.situation(self.fix, self.station, self._plan, self._held_speed_mps())
        situation = replace(situation, speed_limit_mps=self.speed_limit_mps, memory=self._memory)
        last_round = self._negotiation.last_round
        if last_round is None:
            route = undisturbed(situation)
            self._conflict = bool(route.conflicts)
            yield from self._lookout.last_moments(now_s, route.conflicts)
            plans_thrust = self._rounds.thrust and self._throttle is Throttle.FREE
            alone = not (plans_thrust or situation.follows)
            if route.will_do and alone and (verdict := check(situation, route.plan)).passed:
                self._logbook.clear("planner")
                yield from self._decide(now_s, situation, Source.ROUTE, route.plan, verdict, None)
                return
            if self._rounds.thrust and not plans_thrust:  # a safe stop is steered by heading and speed
                self._logbook.clear("planner")
                yield from self._check_and_decide(now_s, situation, None)
                return
        self._request = events.PlanRequest(*self._next_request(now_s), situation, last_round)
        yield self._request

    def _check_and_decide(
        self, now_s: float, situation: Situation, proposal: Proposal | None
    ) -> Iterator[Output]:
        if proposal and (verdict := check(situation, proposal.plan)).passed:
            if not self._rounds.thrust and worth_another_plan(situation, proposal.plan):
                plan, its_verdict = fallback(situation)
                if its_verdict.passed and within_budget(situation, plan):
                    yield from self._decide(now_s, situation, Source.FALLBACK, plan, its_verdict, None)
                    return
            yield from self._decide(now_s, situation, Source.OPTIMISER, proposal.plan, verdict, proposal)
        else:
            plan, verdict = fallback(situation, proposal.plan if proposal else None)
            yield from self._decide(now_s, situation, Source.FALLBACK, plan, verdict, None)

    def _decide(
        self,
        now_s: float,
        situation: Situation,
        source: Source,
        plan: Plan,
        verdict: Verdict,
        proposal: Proposal | None,
    ) -> Iterator[Output]:
        self._plan, self._memory = plan, proposal.consensus if proposal else None
        self._negotiation.end_round(now_s, proposal)
        risk = spending(situation, plan)
        self.decided = Decided(
            situation, plan, source, self._negotiation.rounds, self._negotiation.settled, risk
        )
        yield from self._advise(now_s, situation, verdict)
        yield from self._lookout.dangers(now_s, verdict)
        yield from self._lookout.overspending(now_s, risk)
        shared = proposal.shared if proposal else plan.track
        gap_m = float(shared.distances_to(plan.track).max())
        failed = source is Source.FALLBACK and "planner" in self._logbook.alarms
        yield events.Decision(
            now_s, self._negotiation.cycle, plan, source, self._conflict, gap_m, failed, risk
        )
        self.announcer.point_out(self._lookout.obstacles)
        self.announcer.adopt(plan, shared, verdict.too_close, proposal.terms if proposal else {})
        yield self.announcer.announce(now_s, self._lookout.priorities.rulings, self._negotiation)

    def _next_request(self, now_s: float) -> tuple[int, float]:
        self._requests += 1
        return self._requests, now_s + REQUEST_LASTS_PERIODS * self._passage.scales.period_s
