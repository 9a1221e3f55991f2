"""An NMEA 2000 bus as a sensor source."""

import re
from collections import Counter
from urllib.parse import parse_qs, unquote, urlencode, urlsplit

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig, SourceSettings
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea2000.decoder import Nmea2000Decoder
from vaarweg.interfaces.nmea2000.feeds import CanFeed, Ngt1Feed
from vaarweg.interfaces.sources import SourceListener

DEFAULT_BAUD = "115200"
OPTIONS = {
    "can": ["prefer"],
    "tcp": ["prefer"],
    "udp": ["prefer", "interface"],
    "serial": ["prefer", "baud", "gateway"],
}
LAST_ADDRESS = 253


class Nmea2000Source:
    def __init__(self, settings: SourceSettings, config: ShipConfig, listener: SourceListener) -> None:
        try:
            self._feed, preferred = self._feed_at(settings.url)
        except ValueError as error:
            raise InputError(f"sources[{config.sources.index(settings)}].url: {error}.") from None
        self._listener, self._decoder = listener, Nmea2000Decoder(config.origin.frame(), preferred)
        self.skipped, self.unused = self._decoder.skipped, self._decoder.unused

    @property
    def fault(self) -> str | None:
        return self._feed.fault

    @property
    def dropped(self) -> Counter[str]:
        return self._feed.dropped + self._decoder.dropped

    async def run(self) -> None:
        await self._feed.run()

    def _feed_at(self, url: str) -> tuple[Connection | CanFeed | Ngt1Feed, list[int]]:
        """And the devices that it prefers. Raises ValueError."""
        parts = urlsplit(url)
        options = {key: ",".join(values) for key, values in parse_qs(parts.query).items()}
        if unknown := sorted(options.keys() - OPTIONS[parts.scheme]):
            raise ValueError(f"has no option {unknown[0]!r}. Choose from: {', '.join(OPTIONS[parts.scheme])}")
        preferred = _addresses(options.pop("prefer", ""))
        if parts.scheme == "can":
            if not re.fullmatch(r"[\w.-]{1,15}", parts.netloc) or parts.path:
                raise ValueError("should be can://INTERFACE, such as can://can0")
            return CanFeed(parts.netloc, self._hear), preferred
        if parts.scheme == "serial":
            baud, gateway = int(options.setdefault("baud", DEFAULT_BAUD)), options.get("gateway")
            if gateway == "ngt1":
                return Ngt1Feed(unquote(parts.path), baud, self._hear), preferred
            if gateway:
                raise ValueError("gateway should be ngt1. Leave it out for a gateway that sends text")
        return Connection(f"{url.partition('?')[0]}?{urlencode(options)}", self._hear, listen=True), preferred

    def _hear(self, line: str) -> None:
        if message := self._decoder.decode(self._listener.now(), line):
            self._listener.hear(*message)


def _addresses(text: str) -> list[int]:
    words = text.split(",") if text else []
    if not all(word.isdecimal() and int(word) <= LAST_ADDRESS for word in words):
        raise ValueError(f"prefer should be addresses from 0 to {LAST_ADDRESS}, such as prefer=12,3")
    return [*map(int, words)]
