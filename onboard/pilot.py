"""The core: timestamped events in, orders and messages out. It has no I/O, clock or randomness."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from config.lidar import LidarSettings
from guidance.passage import Passage
from guidance.planning import Rounds
from nautical.duties import Duty
from nautical.lines import Station
from nautical.messages import Intention, PositionReport, RadarReport, StaticReport
from nautical.scans import Scan
from nautical.vessel import Fix, Order
from nautical.waters import Waters
from onboard import events
from onboard.events import Output, Throttle
from onboard.helm import Decided, Helm
from onboard.logbook import Logbook
from onboard.lookout import Lookout
from onboard.picture import TrafficPicture
from traffic_rules.law import NO_LAW, Law

FIX_LASTS_PERIODS = 2.0


class Pilot:
    def __init__(
        self,
        passage: Passage,
        rounds: Rounds,
        law: Law = NO_LAW,
        planner: str = "",
        lidars: Sequence[LidarSettings] = (),
    ) -> None:
        self._passage, self._rounds = passage, rounds
        self._logbook = Logbook(passage.vessel.name)
        self._lookout = Lookout(passage, self._logbook, law, planner, lidars)
        self._helm: Helm | None = None
        self.throttle = Throttle.FREE  # a change counts from the next tick
        self.speed_limit_mps: float | None = None  # and of this, from the next round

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
        return self._helm is not None and self._helm.station.along_m >= self._passage.line.length_m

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
                return [self._helm.announcer.intention]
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
            if not self.arrived:
                yield from self._lookout.blindness(now_s)
                blind_mps = self._lookout.lidars.speed_limit_mps(now_s)
                helm.speed_limit_mps = min(self.speed_limit_mps or math.inf, blind_mps)
                yield from helm.tick(now_s, self.throttle)
                return
        self.pause()
        yield from self.strike_signals(now_s)
        yield Order(now_s, None, 0.0)
