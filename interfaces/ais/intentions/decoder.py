"""Picks the intentions out of everything that the receivers say."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from vaarweg.interfaces.ais.codes import FRAGMENTS_LAST_S
from vaarweg.interfaces.ais.intentions import payload
from vaarweg.interfaces.ais.intentions.bits import unarmoured
from vaarweg.interfaces.ais.intentions.sentences import APPLICATION
from vaarweg.interfaces.ais.log import MAX_LINE_CHARS
from vaarweg.interfaces.fleet.fields import MAX_CLOCK_ERROR_S, MAX_SENDERS
from vaarweg.interfaces.nmea.sentences import checksum
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.messages import Intention

LONGEST_DELAY_S = 5.0  # allowed for a transponder to find its slots. More counts as clock error

_SENTENCE = re.compile(
    r"!(?P<body>[A-Z]{2}VDM,(?P<count>[1-9]),(?P<number>[1-9]),(?P<key>[0-9]?,[AB12]?),"
    r"(?P<characters>[0-W`-w]+),(?P<fill>[0-5]))\*(?P<checksum>[0-9A-Fa-f]{2})"
)


@dataclass
class Partial:
    began_s: float
    characters: str = ""
    parts: int = 0


class IntentionDecoder:
    def __init__(self, frame: LocalFrame, clock: Callable[[], float]) -> None:
        self._frame, self._clock = frame, clock
        self._partial: dict[str, Partial] = {}  # by message number and channel, of which there are few
        self._stamps_s: dict[int, float] = {}
        self.skipped: Counter[str] = Counter()

    def decode(self, line: str) -> Intention | None:
        """Never raises. Only a line that is part of an intention can count as skipped."""
        if "VDM," not in line or not (self._partial or ",8" in line):
            return None
        sentence = _SENTENCE.search(line, 0, MAX_LINE_CHARS)
        outcome = self._assemble(sentence, self._clock()) if sentence else None
        if isinstance(outcome, str):
            self.skipped[outcome] += 1
            return None
        return outcome

    def _assemble(self, sentence: re.Match[str], now_s: float) -> Intention | str | None:
        key, number, characters = sentence["key"], int(sentence["number"]), sentence["characters"]
        for old in [k for k, each in self._partial.items() if abs(now_s - each.began_s) > FRAGMENTS_LAST_S]:
            del self._partial[old]
            self.skipped["incomplete intention"] += 1
        if number == 1 and characters[0] == "8" and unarmoured(characters[:10])[40:56] == APPLICATION:
            if key in self._partial:
                self.skipped["incomplete intention"] += 1
            self._partial[key] = Partial(now_s)
        partial = self._partial.get(key)
        if partial is None or number != partial.parts + 1:
            return None
        if checksum(sentence["body"]) != sentence["checksum"].upper():
            del self._partial[key]
            return "bad checksum"
        partial.characters += characters
        partial.parts += 1
        if number < int(sentence["count"]):
            return None
        bits = unarmoured(self._partial.pop(key).characters)
        return self._accept(int(bits[8:38], 2), bits[56 : len(bits) - int(sentence["fill"])], now_s)

    def _accept(self, mmsi: int, bits: str, now_s: float) -> Intention | str:
        if not (0 < mmsi <= 999_999_999 and payload.is_intact(mmsi, bits)):
            return "malformed intention"
        stamp_s = payload.stamp_of(bits, now_s)
        if abs(now_s - stamp_s) > MAX_CLOCK_ERROR_S:
            return "stale intention"
        if mmsi in self._stamps_s and 0 <= self._stamps_s[mmsi] - stamp_s <= 2 * MAX_CLOCK_ERROR_S:
            return "repeated intention"
        time_s = clamp(stamp_s, now_s - LONGEST_DELAY_S, now_s)
        try:
            intention = payload.unpack(mmsi, bits, self._frame, time_s)
        except (ValueError, IndexError):
            return "implausible intention"
        self._stamps_s.pop(mmsi, None)
        self._stamps_s[mmsi] = stamp_s
        if len(self._stamps_s) > MAX_SENDERS:
            del self._stamps_s[next(iter(self._stamps_s))]
        return intention
