"""A relay that takes a proprietary NMEA 0183 sentence."""

from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea.sentences import sentence

CONTACTS = "PVWGR"


class NmeaRelay:
    def __init__(self, url: str) -> None:
        self._connection = Connection(url)

    @property
    def fault(self) -> str | None:
        connection = self._connection
        return f"relay at {connection.url}: {connection.fault}" if connection.fault else None

    async def run(self) -> None:
        await self._connection.run()

    def switch(self, blue_sign: bool, horn: bool) -> None:
        self._connection.send(sentence(CONTACTS, f"{blue_sign:d}", f"{horn:d}"))
