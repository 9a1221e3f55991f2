"""NMEA 0183 as a sensor source."""

from collections import Counter

from vaarweg.config.ship import ShipConfig, SourceSettings
from vaarweg.interfaces.ais.intentions import IntentionDecoder
from vaarweg.interfaces.ais.intentions.sentences import DAC, FI
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.gpsd.session import GpsdSession
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.times import utc_in
from vaarweg.interfaces.sources import SatelliteTime, SourceListener, SourceNews

INTENTION = f"AIS message 8 (DAC {DAC} FI {FI})"


class NmeaSource:
    def __init__(self, settings: SourceSettings, config: ShipConfig, listener: SourceListener) -> None:
        frame, self._listener = config.origin.frame(), listener
        self._sentences, self._intentions = NmeaDecoder(frame), IntentionDecoder(frame, listener.now)
        self._read_elsewhere = {INTENTION, "OSD", "RSD"}  # the last two show that the radar works
        if config.autopilot and config.autopilot.kind in ("nmea", "pypilot"):
            self._read_elsewhere.add("HTD")
        if config.ais.send_intentions_to:
            self._read_elsewhere.add("ABK")
        self._connection = Connection(settings.url, self._hear, listen=True)
        self.gpsd, self._may_be_gpsd = (
            GpsdSession(self._connection.send),
            settings.url.lower().startswith("tcp"),
        )

    @property
    def fault(self) -> str | None:
        return self._connection.fault or self.gpsd.fault

    @property
    def skipped(self) -> Counter[str]:
        return self._sentences.skipped + self._intentions.skipped

    @property
    def dropped(self) -> Counter[str]:
        return self._connection.dropped

    @property
    def unused(self) -> Counter[str]:
        unused = self._sentences.unused + self._sentences.unused_fields + self.gpsd.unused
        return Counter({kind: count for kind, count in unused.items() if kind not in self._read_elsewhere})

    async def run(self) -> None:
        await self._connection.run()

    def _hear(self, line: str) -> None:
        if self._may_be_gpsd and self.gpsd.takes(line):
            return
        news: list[SourceNews] = [*self._sentences.decode(self._listener.now(), line)]
        if intention := self._intentions.decode(line):
            news.append(intention)
        if (unix_s := utc_in(line)) and not self._connection.url.startswith(
            "file"
        ):  # a log is of its own day
            news.append(SatelliteTime(unix_s))
        self._listener.hear(line, news)
