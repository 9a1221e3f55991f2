"""NMEA 0183 as a sensor source."""

from collections import Counter

from vaarweg.config.ship import ShipConfig, SourceSettings
from vaarweg.interfaces.ais.intentions import IntentionDecoder
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.sources import SourceListener, SourceNews


class NmeaSource:
    def __init__(self, settings: SourceSettings, config: ShipConfig, listener: SourceListener) -> None:
        frame, self._listener = config.origin.frame(), listener
        self._sentences, self._intentions = NmeaDecoder(frame), IntentionDecoder(frame, listener.now)
        self._connection = Connection(settings.url, self._hear, listen=True)

    @property
    def fault(self) -> str | None:
        return self._connection.fault

    @property
    def skipped(self) -> Counter[str]:
        return self._sentences.skipped + self._intentions.skipped

    @property
    def dropped(self) -> Counter[str]:
        return self._connection.dropped

    @property
    def unused(self) -> Counter[str]:
        return Counter(sentences=self._sentences.unused) + Counter()

    async def run(self) -> None:
        await self._connection.run()

    def _hear(self, line: str) -> None:
        news: list[SourceNews] = [*self._sentences.decode(self._listener.now(), line)]
        if intention := self._intentions.decode(line):
            news.append(intention)
        self._listener.hear(line, news)
