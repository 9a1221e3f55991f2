"""From the lines of one NMEA 0183 source to readings and AIS reports."""

import re
from collections import Counter

from vaarweg.interfaces.ais.decoder import AisDecoder
from vaarweg.interfaces.ais.log import MAX_LINE_CHARS
from vaarweg.interfaces.nmea.fields import Fields, UnusableError
from vaarweg.interfaces.nmea.readings import READERS
from vaarweg.interfaces.nmea.sentences import checksum
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.readings import OwnPosition, Reading

SENTENCE = re.compile(r"[$!](?P<body>(?P<address>[A-Z][A-Z0-9]{2,9})[^$!*]*)(\*(?P<sum>[0-9A-Fa-f]{2}))?")


class NmeaDecoder:
    def __init__(self, frame: LocalFrame) -> None:
        self._frame = frame
        self._ais, self._own_ais = AisDecoder(frame), AisDecoder(frame)
        self._last_fix: dict[str, tuple[str, str, str]] = {}  # its time and place, by kind of sentence
        self._fix_given_by = ""
        self.skipped: Counter[str] = self._ais.skipped
        self.unused = 0  # valid sentences of kinds that we have no use for
        self.own_mmsi: int | None = None  # as our transponder last said it

    def decode(self, time_s: float, line: str) -> list[Reading | AisReport]:
        """Never raises: what is wrong is counted. Text around a sentence, such as a time, is ignored."""
        if len(line) > MAX_LINE_CHARS:
            self.skipped["too long"] += 1
            return []
        sentences = list(SENTENCE.finditer(line))  # more than one where a line end was lost
        if not sentences and line.strip():
            self.skipped["not a sentence"] += 1
        decoded: list[Reading | AisReport] = []
        for sentence in sentences:
            try:
                decoded += self._decode(time_s, sentence)
            except UnusableError as error:
                self.skipped[str(error)] += 1
        return decoded

    def finish(self) -> None:
        """Count the AIS messages whose last part never came."""
        self._ais.finish()

    def _decode(self, time_s: float, sentence: re.Match[str]) -> list[Reading] | list[AisReport]:
        body, address = sentence["body"], sentence["address"]
        if sentence["sum"] is None:
            raise UnusableError("no checksum")
        if not body.isascii() or checksum(body) != sentence["sum"].upper():
            raise UnusableError("bad checksum")
        kind = "" if address.startswith("P") else address[2:]  # a maker's own sentence may end like any
        if kind == "VDM":
            return self._ais.decode(time_s, sentence.group())
        if kind == "VDO":
            for report in self._own_ais.decode(time_s, sentence.group()):
                self.own_mmsi = report.mmsi
            return []
        if kind not in READERS:
            self.unused += 1
            return []
        fields = Fields(kind, body.split(",")[1:])
        readings = READERS[kind](time_s, fields, self._frame)
        is_known = isinstance(readings[0], OwnPosition) and self._is_known_fix(kind, fields)
        return readings[1:] if is_known else readings

    def _is_known_fix(self, kind: str, fields: Fields) -> bool:
        """RMC and GGA report the same fix. A device that only repeats its last one has frozen."""
        if not (clock := fields.text("time")):
            return False
        clock = clock.rstrip("0").rstrip(".") if "." in clock else clock
        fix = clock, fields.text("lat"), fields.text("lon")
        if fix == self._last_fix.get(kind):
            raise UnusableError("repeated fix")
        self._last_fix[kind] = fix
        if self._fix_given_by not in ("", kind) and self._last_fix[self._fix_given_by][0] == clock:
            return True
        self._fix_given_by = kind
        return False
