"""The core: timestamped events in, orders and messages out. It has no I/O, clock or randomness."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.scans import Scan, Scanner
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.nautical.waters import Waters
from vaarweg.onboard import events
from vaarweg.onboard.events import Output, Throttle
from vaarweg.onboard.helm import Decided, Helm
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.lookout import Lookout
from vaarweg.onboard.missions.convoy import Convoy
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.traffic_rules.law import NO_LAW, Law

FIX_LASTS_PERIODS = 2.0


class Pilot:
    def __init__(
        self,
        passage: Passage,
        rounds: Rounds,
        law: Law = NO_LAW,
        planner: str = "",
        lidars: Sequence[Scanner] = (),
        follows: int | None = None,
    ) -> None:
        """One who `follows` a leader's MMSI takes only her vessel and her water from `passage`."""
        self._passage, self._rounds = passage, rounds
        self._logbook = Logbook(passage.vessel.name)
        self._lookout = Lookout(passage, self._logbook, law, planner, lidars)
        if rounds.in_company:
            self._lookout.convoy = Convoy(passage.vessel.mmsi, follows, law.speed_limit_at)
        self._helm: Helm | None = None
        self.throttle = Throttle.FREE  # a change counts from the next tick
        self.speed_limit_mps: float | None = None  # and of this, from the next round

    @property
    def passage(self) -> Passage:
        return self._passage

    @property
    def convoy(self) -> Convoy | None:
        return self._lookout.convoy

    @property
    def decided(self) -> Decided | None:
        return self._helm.decided if self._helm else None

    @property
    def station(self) -> Station | None:
        """On her route, at the last fix."""
        return self._helm.station if self._helm else None

    @property
    def alarms(self) -> Mapping[str, str]:
        """Those that stand now, by what they are about."""
        return self._logbook.alarms

    @property
    def picture(self) -> TrafficPicture:
        return self._lookout.picture

    @property
    def waters(self) -> Waters | None:
        """Where she was at her last cycle."""
        return self._lookout.waters

    @property
    def blue_sign(self) -> bool:
        return self._logbook.blue_sign

    @property
    def arrived(self) -> bool:
        if self._helm is None or not self.knows_the_way:
            return False
        return self._helm.station.along_m >= self._passage.line.length_m

    @property
    def duties(self) -> dict[int, Duty]:
        """Towards each MMSI with which there is an encounter."""
        return self._lookout.priorities.duties

    def handle(self, event: events.Event) -> list[Output]:
        if isinstance(event, Fix):
            self._lookout.lidars.take_fix(event)
        match event, self._helm:
            case PositionReport() | StaticReport() as report, _:
                self._lookout.picture.hear_ais(report)
            case RadarReport() as echo, _:
                self._lookout.picture.hear_radar(echo)
            case Fix() as fix, None:
                self._helm = Helm(self._passage, self._rounds, self._lookout, self._logbook, fix)
                if self.convoy:
                    self._keep_company(self._helm, self.convoy)
                return [self._helm.announcer.intention] if self.knows_the_way else []
            case Fix() as fix, Helm() as helm:
                helm.take_fix(fix)
            case Scan() as scan, Helm() as helm:
                self._lookout.see(scan, helm.station)
            case events.Heard() as heard, helm:
                self._lookout.hear(heard)
                return list(helm.hear(heard)) if helm else []
            case events.Tick(now_s), _:
                return list(self._tick(now_s))
            case events.Ruled() | events.Planned() | events.Failed() as answer, Helm() as helm:
                return list(helm.take_answer(answer))
        return []

    def follow(self, passage: Passage) -> None:
        """Another route for the same vessel. The traffic picture and her duties stay."""
        self._passage = passage
        self._lookout.follow(passage)
        if self._helm:
            self._helm.follow(passage)

    def set_visibility(self, poor: bool) -> None:
        """For the encounters still to come."""
        priorities = self._lookout.priorities
        if poor != priorities.law.poor_visibility:
            priorities.law = replace(priorities.law, poor_visibility=poor)

    def in_words(self, other: int, duty: Duty, now_s: float) -> str:
        picture = self._lookout.picture
        return duty.in_words(self._passage.vessel.name, picture.name_of(other), other in picture.peers(now_s))

    def retraction(self, now_s: float) -> list[Intention]:
        return [self._helm.announcer.retraction(now_s)] if self._helm else []

    def pause(self) -> None:
        """Plan and say nothing until the next tick, which starts afresh."""
        if self._helm:
            self._helm.pause()

    def strike_signals(self, now_s: float) -> list[Output]:
        """While she plans nothing she must not go on asking for a passing side."""
        return list(self._logbook.changed_duties(now_s, {}))

    def _tick(self, now_s: float) -> Iterator[Output]:
        helm = self._helm
        if helm is None or now_s - helm.fix.time_s > FIX_LASTS_PERIODS * self._passage.scales.period_s:
            yield from self._logbook.alarm(now_s, "fix", "has no fresh position, and stops.")
        else:
            self._logbook.clear("fix")
            yield from self._mind_the_convoy(helm, now_s)
            if self.knows_the_way and not self.arrived:
                yield from self._lookout.blindness(now_s)
                blind_mps = self._lookout.lidars.speed_limit_mps(now_s)
                pace_mps = self.convoy.speed_limit_mps if self.convoy else math.inf
                helm.speed_limit_mps = min(self.speed_limit_mps or math.inf, blind_mps, pace_mps)
                yield from helm.tick(now_s, self._throttle())
                return
        self.pause()
        yield from self.strike_signals(now_s)
        yield Order(now_s, None, 0.0)

    @property
    def knows_the_way(self) -> bool:
        return self.convoy is None or self.convoy.knows_the_way

    def _throttle(self) -> Throttle:
        lost = self.convoy is not None and self.convoy.lost is not None
        return Throttle.STOP if lost and self.throttle is Throttle.FREE else self.throttle

    def _mind_the_convoy(self, helm: Helm, now_s: float) -> Iterator[Output]:
        if (convoy := self.convoy) and helm.cycle_is_due(now_s):
            self._keep_company(helm, convoy)
            if convoy.lost and convoy.knows_the_way:
                yield from self._logbook.alarm(now_s, "leader", f"stops, because {convoy.lost}.")
            else:
                self._logbook.clear("leader")

    def _keep_company(self, helm: Helm, convoy: Convoy) -> None:
        carries_on, peers = convoy.knows_the_way, self.picture.peers(helm.fix.time_s)
        passage = convoy.review(self._passage, helm.fix, helm.station, peers)
        if passage is not self._passage:
            self._passage = passage
            self._lookout.follow(passage)
            (helm.carry_on_along if carries_on else helm.follow)(passage)
            if not carries_on:  # only now can she tell who is ahead
                convoy.review(passage, helm.fix, helm.station, peers)
        helm.announcer.keep_company(convoy.company)
