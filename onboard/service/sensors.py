"""The configured sources, decoded and ranked, and the lidars."""

import asyncio
import math
from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeAlias

from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.ais.intentions import IntentionDecoder
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Message
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport, Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.readings import RadarBearing, Reading
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.navigation.navigator import Navigator
from vaarweg.onboard.recording.records import Sentence
from vaarweg.onboard.service.clock import Clock
from vaarweg.onboard.service.frozen import FrozenPlaces
from vaarweg.onboard.service.lidars import LidarReader
from vaarweg.onboard.service.receivers import AisWatch, RadarWatch

FROZEN_SHIP_MATTERS_M = 3000.0

Feed: TypeAlias = Connection | MavlinkLink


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
        self._places, self._frozen = FrozenPlaces(), Counter[str]()
        self._skipped: list[list[Counter[str]]] = []
        self.connections = [
            self._mavlink(rank, source.url, config.mavlink_at(source.url), frame)
            if source.kind == "mavlink"
            else self._nmea(rank, source.url, frame)
            for rank, source in enumerate(config.sources)
        ]
        self.lidars = [
            LidarReader(each, config, clock, self._true_heading, on_input) for each in config.lidars
        ]

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for part in self.connections + self.lidars:
                tasks.create_task(part.run())

    @property
    def in_use(self) -> dict[str, str]:
        return {what: self._names[rank] for what, rank in self.navigator.in_use(self._clock()).items()}

    @property
    def skipped(self) -> list[Counter[str]]:
        """For each source."""
        return [sum(counters, Counter()) for counters in self._skipped]

    @property
    def dropped(self) -> Counter[str]:
        on_the_wire = (connection.dropped for connection in self.connections)
        return sum((*self.skipped, self.navigator.dropped, *on_the_wire), self._frozen)

    def _true_heading(self) -> float | None:
        fix = self.navigator.fix(self._clock())
        return fix.heading - self.navigator.north if fix else None

    def _nmea(self, rank: int, url: str, frame: LocalFrame) -> Feed:
        sentences, intentions = NmeaDecoder(frame), IntentionDecoder(frame, self._clock)
        self._skipped.append([sentences.skipped, intentions.skipped])

        def hear(line: str) -> None:
            now_s = self._clock()
            self._on_input(Sentence(now_s, self._names[rank], line))
            decoded = sentences.decode(now_s, line)
            self.ais.hear_line(now_s, line)
            self.radar.hear_line(now_s, line, decoded)
            self._pass_on(rank, decoded)
            if intention := intentions.decode(line):
                self._on_input(intention)

        return Connection(url, hear, listen=True)

    def _mavlink(self, rank: int, url: str, settings: MavlinkSettings, frame: LocalFrame) -> Feed:
        decoder = MavlinkDecoder(frame)
        self._skipped.append([decoder.skipped])

        def hear(message: Message) -> None:
            now_s = self._clock()
            self._on_input(Sentence(now_s, self._names[rank], str(message)))
            self._pass_on(rank, decoder.decode(now_s, message))

        return MavlinkLink(url, settings, decoder.rates_hz, hear)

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
