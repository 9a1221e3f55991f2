"""The configured sources, decoded and ranked, and the lidars."""

import asyncio
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.signals import Notifier
from vaarweg.interfaces.sources import SatelliteTime, SourceNews, source_of
from vaarweg.nautical.messages import AisReport, Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.readings import RadarBearing, Reading
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.navigation.navigator import Navigator
from vaarweg.onboard.recording.records import Sentence
from vaarweg.onboard.service.clock import Clock
from vaarweg.onboard.service.clock_watch import ClockWatch
from vaarweg.onboard.service.frozen import FrozenPlaces
from vaarweg.onboard.service.lidars import LidarReader
from vaarweg.onboard.service.receivers import AisWatch, RadarWatch

FROZEN_SHIP_MATTERS_M = 3000.0


@dataclass(frozen=True)
class _Listener:
    clock: Clock
    on_message: Callable[[str, Sequence[SourceNews]], None]

    def now(self) -> float:
        return self.clock()

    def hear(self, text: str, news: Sequence[SourceNews]) -> None:
        self.on_message(text, news)


class Sensors:
    def __init__(
        self,
        config: ShipConfig,
        waterway: Waterway,
        clock: Clock,
        on_input: Callable[[Sentence | AisReport | RadarReport | Intention | Scan], None],
    ) -> None:
        frame = config.origin.frame()
        self._clock, self._on_input = clock, on_input
        self._names = [source.name for source in config.sources]
        self.navigator = Navigator(config.vessel, waterway, frame)
        self.ais, self.radar = AisWatch(clock(), config.ais.receiver), RadarWatch()
        self.clock_watch = ClockWatch()
        self._places, self._frozen = FrozenPlaces(), Counter[str]()
        self.sources = [
            source_of(config, rank, _Listener(clock, partial(self._hear, rank)))
            for rank in range(len(config.sources))
        ]
        self.notifiers: list[Notifier] = [
            x for each in self.sources if (x := getattr(each, "notifier", None))
        ]
        self.lidars = [
            LidarReader(each, config, clock, self._true_heading, on_input) for each in config.lidars
        ]

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for source in self.sources:
                tasks.create_task(source.run())
            for lidar in self.lidars:
                tasks.create_task(lidar.run())

    @property
    def in_use(self) -> dict[str, str]:
        return {what: self._names[rank] for what, rank in self.navigator.in_use(self._clock()).items()}

    @property
    def dropped(self) -> Counter[str]:
        at_the_sources = (source.skipped + source.dropped for source in self.sources)
        return sum(at_the_sources, self._frozen + self.navigator.dropped)

    @property
    def faults(self) -> dict[str, str]:
        return {name: each.fault for name, each in zip(self._names, self.sources, strict=True) if each.fault}

    @property
    def unused(self) -> Counter[str]:
        return sum((source.unused for source in self.sources), Counter())

    def _true_heading(self) -> float | None:
        fix = self.navigator.fix(self._clock())
        return fix.heading - self.navigator.north if fix else None

    def _hear(self, rank: int, text: str, news: Sequence[SourceNews]) -> None:
        now_s, decoded = (
            self._clock(),
            [each for each in news if not isinstance(each, Intention | SatelliteTime)],
        )
        self._on_input(Sentence(now_s, self._names[rank], text))
        self.ais.hear_line(now_s, text)
        self.radar.hear_line(now_s, text, decoded)
        self._pass_on(rank, decoded)
        for each in news:
            if isinstance(each, Intention):
                self._on_input(each)
            elif isinstance(each, SatelliteTime) and self.navigator.has_position(now_s):  # or it may be any
                self.clock_watch.hear(self._names[rank], now_s, each.unix_s)

    def _pass_on(self, rank: int, decoded: Iterable[Reading | AisReport]) -> None:
        for received in decoded:
            if self._places.is_frozen(rank, received):
                self._drop_frozen(received)
            elif isinstance(received, PositionReport | StaticReport):
                self.ais.hear(received)
                self._on_input(received)
            else:
                for echo in self.navigator.hear(rank, received):
                    self._on_input(echo)

    def _drop_frozen(self, received: Reading | AisReport) -> None:
        """The own position then goes stale, and another ship is predicted from its last true report."""
        self._frozen["frozen position"] += 1
        if isinstance(received, RadarBearing):
            self.radar.hear_frozen(received)
        elif isinstance(received, PositionReport):
            fix = self.navigator.fix(received.time_s)
            if fix is None or math.dist(fix.position, received.antenna) < FROZEN_SHIP_MATTERS_M:
                self.ais.hear_frozen(received)
