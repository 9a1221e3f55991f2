"""The configured sources, decoded and ranked."""

import asyncio
from collections import Counter
from collections.abc import Callable
from functools import partial

from config.ship import ShipConfig
from interfaces.ais_intentions import IntentionDecoder
from interfaces.connections import Connection
from interfaces.nmea import NmeaDecoder
from nautical.messages import AisReport, Intention, PositionReport, RadarReport, StaticReport
from nautical.waterway import Waterway
from onboard.navigator import Navigator
from onboard.recording.records import Sentence
from onboard.service.clock import Clock


class Senses:
    def __init__(
        self,
        config: ShipConfig,
        waterway: Waterway,
        clock: Clock,
        on_news: Callable[[Sentence | AisReport | RadarReport | Intention], None],
    ) -> None:
        frame = config.origin.frame()
        self._clock, self._on_news = clock, on_news
        self._names = [source.name for source in config.sources]
        self.navigator = Navigator(config.vessel, waterway)
        self._decoders = [(NmeaDecoder(frame), IntentionDecoder(frame, clock)) for _ in config.sources]
        self.connections = [
            Connection(source.url, partial(self._hear, rank), listen=True)
            for rank, source in enumerate(config.sources)
        ]

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for connection in self.connections:
                tasks.create_task(connection.run())

    @property
    def in_use(self) -> dict[str, str]:
        return {what: self._names[rank] for what, rank in self.navigator.in_use(self._clock()).items()}

    @property
    def skipped(self) -> list[Counter[str]]:
        """For each source."""
        return [sentences.skipped + intentions.skipped for sentences, intentions in self._decoders]

    @property
    def dropped(self) -> Counter[str]:
        return sum(
            (*self.skipped, self.navigator.dropped, *(connection.dropped for connection in self.connections)),
            Counter(),
        )

    def _hear(self, rank: int, line: str) -> None:
        now_s, (sentences, intentions) = self._clock(), self._decoders[rank]
        self._on_news(Sentence(now_s, self._names[rank], line))
        for news in sentences.decode(now_s, line):
            if isinstance(news, PositionReport | StaticReport):
                self._on_news(news)
            else:
                for echo in self.navigator.hear(rank, news):
                    self._on_news(echo)
        if intention := intentions.decode(line):
            self._on_news(intention)
