"""The core: timestamped events in, orders and messages out. It has no I/O, clock or randomness."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from guidance import los
from guidance.fallback import fallback, undisturbed
from guidance.passage import Passage
from guidance.planning import Plan, Proposal, Rounds, Situation
from guidance.safety import Verdict, check
from nautical.duties import Duty
from nautical.lines import Station
from nautical.messages import Intention, PositionReport, StaticReport
from nautical.tracks import Track
from nautical.vessel import Fix, Order
from onboard.events import (
    Answer,
    Decision,
    Event,
    Failed,
    Heard,
    Output,
    Planned,
    PlanRequest,
    Request,
    Ruled,
    RulingRequest,
    Source,
    Tick,
    Topic,
)
from onboard.logbook import Logbook
from onboard.lookout import Lookout
from onboard.negotiation import Negotiation
from traffic_rules.ruling import cautious_duty

# In planning periods.
FIX_LASTS = 2.0
REQUEST_LASTS = 0.5
INTENTION_LASTS = 8.0


@dataclass
class Underway:
    """What there is from the first fix on."""

    fix: Fix
    station: Station
    plan: Plan
    intention: Intention
    negotiation: Negotiation | None = None


class Pilot:
    def __init__(self, passage: Passage, rounds: Rounds) -> None:
        self._passage, self._rounds = passage, rounds
        self._period_s = passage.scales.period_s
        self._logbook = Logbook()
        self._lookout = Lookout(passage, self._logbook)
        self._ship: Underway | None = None
        self._request: Request | None = None
        self._requests = 0
        self._conflict = False

    @property
    def arrived(self) -> bool:
        return self._ship is not None and self._ship.station.along_m >= self._passage.line.length_m

    @property
    def duties(self) -> dict[int, Duty]:
        """Towards each MMSI with which there is an encounter."""
        return self._lookout.priorities.duties

    def handle(self, event: Event) -> list[Output]:
        ship = self._ship
        match event:
            case PositionReport() | StaticReport():
                self._lookout.picture.hear_ais(event)
            case Fix():
                return self._take_fix(event)
            case Heard():
                self._lookout.hear(event)
                if ship and ship.negotiation:
                    ship.negotiation.hear(event, ship.intention)
                    return list(self._take_turn(ship, event.time_s))
            case Tick():
                return list(self._tick(ship, event.time_s))
            case Ruled() | Planned() | Failed() if ship:
                return list(self._take_answer(ship, event))
        return []

    def _take_fix(self, fix: Fix) -> list[Output]:
        station = self._passage.locate(fix.position, self._ship.station if self._ship else None)
        if self._ship:
            self._ship.fix, self._ship.station = fix, station
            return []
        plan = undisturbed(self._lookout.situation(fix, station, None)).plan
        self._ship = Underway(fix, station, plan, self._first_intention(fix, station, plan.track))
        return [self._ship.intention]

    def _tick(self, ship: Underway | None, now_s: float) -> Iterator[Output]:
        if ship is None or now_s - ship.fix.time_s > FIX_LASTS * self._period_s:
            yield from self._alarm(now_s, "fix", "has no fresh position, and stops.")
            yield Order(now_s, None, 0.0)
            if ship:
                ship.negotiation = self._request = None
            return
        self._logbook.clear(Topic.ALARM, "fix")
        if self.arrived:
            ship.negotiation = self._request = None
            yield Order(now_s, None, 0.0)
            return
        if self._request and now_s >= self._request.deadline_s:
            yield from self._take_answer(ship, Failed(now_s, self._request.number, "no answer in time"))
        if self._request is None and (ship.negotiation is None or now_s >= ship.negotiation.ends_s):
            yield from self._begin_cycle(ship, now_s)
        yield from self._take_turn(ship, now_s)
        yield los.order(self._passage, ship.plan, ship.fix, ship.station, now_s)

    def _begin_cycle(self, ship: Underway, now_s: float) -> Iterator[Output]:
        ship.negotiation = Negotiation(self._rounds, now_s, self._period_s)
        encounters, notices = self._lookout.assess(ship.fix, ship.intention)
        yield from notices
        if encounters:
            self._request = RulingRequest(*self._next_request(now_s), tuple(encounters))
            yield self._request
        else:
            yield from self._announce_duties(ship, now_s)

    def _announce_duties(self, ship: Underway, now_s: float) -> Iterator[Output]:
        yield from self._lookout.changed_duties(now_s)
        if self.duties != ship.intention.duties:
            yield self._announce(ship, now_s)

    def _take_turn(self, ship: Underway, now_s: float) -> Iterator[Output]:
        negotiation = ship.negotiation
        if negotiation is None or negotiation.settled or self._request or now_s >= negotiation.ends_s:
            return
        peers = self._lookout.picture.peers(now_s)
        if awaited := negotiation.awaited(ship.intention, peers, now_s):
            if not negotiation.timer_has_run_out(now_s):
                return
            deadlocked, conceded = self._lookout.break_deadlock(now_s, ship.intention)
            if conceded:
                yield from conceded
                yield from self._announce_duties(ship, now_s)
            elif not negotiation.may_go_unbidden(ship.intention, awaited, now_s, deadlocked):
                return
        negotiation.begin_round(ship.intention, peers)
        yield from self._plan(ship, negotiation, now_s)

    def _plan(self, ship: Underway, negotiation: Negotiation, now_s: float) -> Iterator[Output]:
        situation = self._lookout.situation(ship.fix, ship.station, ship.plan)
        if negotiation.last_round is None:
            route = undisturbed(situation)
            self._conflict = bool(route.conflicts)
            yield from self._lookout.last_moments(now_s, route.conflicts)
            if route.will_do and (verdict := check(situation, route.plan)).passed:
                yield from self._decide(ship, now_s, Source.ROUTE, route.plan, verdict)
                return
        self._request = PlanRequest(*self._next_request(now_s), situation, negotiation.last_round)
        yield self._request

    def _take_answer(self, ship: Underway, answer: Answer) -> Iterator[Output]:
        request, now_s = self._request, answer.time_s
        if request is None or request.number != answer.number:
            return  # too late: it has been dealt with as a failure
        self._request = None
        work = "rule set" if isinstance(request, RulingRequest) else "planner"
        if isinstance(answer, Failed):
            yield from self._alarm(now_s, work, f"gets nothing from her {work}: {answer.reason}.")
        else:
            self._logbook.clear(Topic.ALARM, work)

        if isinstance(request, RulingRequest):
            duties = (
                answer.duties if isinstance(answer, Ruled) else tuple(map(cautious_duty, request.encounters))
            )
            self._lookout.hold(request.encounters, duties)
            yield from self._announce_duties(ship, now_s)
        else:
            proposal = answer.proposal if isinstance(answer, Planned) else None
            yield from self._check_and_decide(ship, now_s, request.situation, proposal)
        yield from self._take_turn(ship, now_s)

    def _check_and_decide(
        self, ship: Underway, now_s: float, situation: Situation, proposal: Proposal | None
    ) -> Iterator[Output]:
        if proposal and (verdict := check(situation, proposal.plan)).passed:
            yield from self._decide(ship, now_s, Source.OPTIMISER, proposal.plan, verdict, proposal)
        else:
            yield from self._decide(
                ship, now_s, Source.FALLBACK, *fallback(situation, proposal.plan if proposal else None)
            )

    def _decide(
        self,
        ship: Underway,
        now_s: float,
        source: Source,
        plan: Plan,
        verdict: Verdict,
        proposal: Proposal | None = None,
    ) -> Iterator[Output]:
        assert ship.negotiation is not None
        ship.plan = plan
        ship.negotiation.end_round(now_s, proposal)
        if verdict.passed:
            self._logbook.clear(Topic.ALARM, "unsafe")
        else:
            hazards = [
                *map(self._lookout.picture.name_of, sorted(verdict.too_close)),
                *["the bank"] * verdict.aground,
            ]
            yield from self._alarm(
                now_s,
                "unsafe",
                f"finds no plan that clears {' and '.join(hazards)}, and takes the least dangerous.",
            )
        shared = proposal.shared if proposal else plan.track
        gap_m = float(shared.distances_to(plan.track).max())
        yield Decision(now_s, ship.negotiation.cycle, plan, source, self._conflict, gap_m)
        ship.intention = replace(
            ship.intention, track=plan.track, proposal=shared, cannot_clear=verdict.too_close
        )
        yield self._announce(ship, now_s)

    def _announce(self, ship: Underway, now_s: float) -> Intention:
        assert ship.negotiation is not None
        ship.intention = replace(
            ship.intention,
            time_s=now_s,
            sequence=ship.intention.sequence + 1,
            follows_starboard_side=self._lookout.follows_starboard_side(ship.station, ship.plan),
            duties=self.duties,
            rounds=ship.negotiation.rounds,
            settled=ship.negotiation.settled,
            next_cycle_in_s=ship.negotiation.ends_s - now_s,
        )
        return ship.intention

    def _first_intention(self, fix: Fix, station: Station, track: Track) -> Intention:
        vessel = self._passage.vessel
        return Intention(
            time_s=fix.time_s,
            mmsi=vessel.mmsi,
            sequence=0,
            name=vessel.name,
            hull=vessel.hull,
            displacement_t=vessel.displacement_t,
            follows_starboard_side=self._passage.follows_starboard_side(station.along_m),
            track=track,
            proposal=track,
            duties={},
            cannot_clear=frozenset(),
            rounds=0,
            settled=False,
            next_cycle_in_s=0.0,
            expires_in_s=INTENTION_LASTS * self._period_s,
        )

    def _next_request(self, now_s: float) -> tuple[int, float]:
        self._requests += 1
        return self._requests, now_s + REQUEST_LASTS * self._period_s

    def _alarm(self, now_s: float, about: str, text: str) -> Iterator[Output]:
        yield from self._logbook.once(now_s, Topic.ALARM, about, f"{self._passage.vessel.name} {text}")
