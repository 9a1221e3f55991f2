"""What a transponder does with BBM sentences: it answers with ABK, and other ships hear a message 8."""

from contextlib import suppress
from typing import NamedTuple

from vaarweg.interfaces.ais.intentions.bits import armoured, unarmoured, unsigned
from vaarweg.interfaces.ais.intentions.receipts import BROADCAST, NOT_BROADCAST
from vaarweg.interfaces.nmea.sentences import fields_in, sentence
from vaarweg.simulation.desk.aivdm import vdm_sentences

MOST_DATA_BITS = 968  # five slots


class Broadcast(NamedTuple):
    answer: list[str]  # for its own ship
    heard: list[str]  # by the others


class Broadcaster:
    def __init__(self, mmsi: int, may_broadcast: bool) -> None:
        self._mmsi, self.may_broadcast = mmsi, may_broadcast
        self._parts: list[str] = []

    def hear(self, line: str) -> Broadcast:
        with suppress(ValueError):  # like a real device, it ignores what it cannot read
            count, part, number, _, kind, characters, fill = fields_in(line, "BBM")
            self._parts = [*self._parts[: int(part) - 1], unarmoured(characters)]
            if part == count:
                bits, whole, self._parts = "".join(self._parts), len(self._parts) == int(count), []
                bits = bits[: len(bits) - int(fill)]
                sent = self.may_broadcast and whole and len(bits) <= MOST_DATA_BITS
                answer = sentence("AIABK", "", "", kind, number, BROADCAST if sent else NOT_BROADCAST)
                header = unsigned(int(kind), 6) + "00" + unsigned(self._mmsi, 30) + "00"
                return Broadcast(
                    [answer], vdm_sentences(*armoured(header + bits), self._mmsi) if sent else []
                )
        return Broadcast([], [])
