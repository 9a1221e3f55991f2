"""A flight controller as a sensor source."""

from collections import Counter

from vaarweg.config.ship import ShipConfig, SourceSettings
from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Message
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.sources import SourceListener


class MavlinkSource:
    def __init__(self, settings: SourceSettings, config: ShipConfig, listener: SourceListener) -> None:
        self._listener, self._decoder = listener, MavlinkDecoder(config.origin.frame())
        url = settings.url
        self._link = MavlinkLink(url, config.mavlink_at(url), self._decoder.rates_hz, self._hear)
        self.skipped, self.dropped = self._decoder.skipped, self._link.dropped

    @property
    def unused(self) -> Counter[str]:
        return self._link.unused + self._decoder.unused

    @property
    def fault(self) -> str | None:
        return self._link.fault

    async def run(self) -> None:
        await self._link.run()

    def _hear(self, message: Message) -> None:
        self._listener.hear(str(message), self._decoder.decode(self._listener.now(), message))
