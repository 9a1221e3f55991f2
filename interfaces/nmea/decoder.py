"""From the lines of one NMEA 0183 source to readings and AIS reports."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from vaarweg.interfaces.ais.decoder import AisDecoder
from vaarweg.interfaces.ais.log import MAX_LINE_CHARS
from vaarweg.interfaces.ais.stamps import group_of, is_only_tags
from vaarweg.interfaces.nmea.fields import Fields, UnusableError
from vaarweg.interfaces.nmea.readings import READERS
from vaarweg.interfaces.nmea.sentences import checksum
from vaarweg.interfaces.nmea.tracked_targets import TrackedTargets
from vaarweg.interfaces.nmea.unused import count_unused, name_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.readings import OwnPosition, RadarBearing, Reading

SENTENCE = re.compile(r"[$!](?P<body>(?P<address>[A-Z][A-Z0-9]{2,9})[^$!*]*)(\*(?P<sum>[0-9A-Fa-f]{2}))?")
DOUBTFUL_UNIT = "APROT"  # pypilot gives degrees a second, where the standard says a minute
BETTER_LASTS_S = 5.0  # HDG says more than HDM, and TTM is finer than TTD


class NmeaDecoder:
    def __init__(self, frame: LocalFrame) -> None:
        self._frame = frame
        self._ais, self._own_ais = AisDecoder(frame), AisDecoder(frame)
        self._last_fix: dict[str, tuple[str, str, str]] = {}  # its time and place, by kind of sentence
        self._fix_given_by = ""
        self.skipped: Counter[str] = self._ais.skipped
        self.unused: Counter[str] = self._ais.unused  # sound sentences and AIS messages, by kind
        self.unused_fields: Counter[str] = Counter()  # of sentences that were used
        self._packed = TrackedTargets(self.skipped, self.unused_fields)
        self._hdg_s, self._ttm_s = -math.inf, dict[int, float]()
        self.own_mmsi: int | None = None  # as our transponder last said it

    def decode(self, time_s: float, line: str) -> list[Reading | AisReport]:
        """Never raises: what is wrong is counted. Text around a sentence, such as a time, is ignored."""
        if len(line) > MAX_LINE_CHARS:
            self.skipped["too long"] += 1
            return []
        sentences = list(SENTENCE.finditer(line))  # more than one where a line end was lost
        if not sentences and line.strip() and not is_only_tags(line):
            self.skipped["not a sentence"] += 1
        decoded: list[Reading | AisReport] = []
        for sentence in sentences:
            try:
                decoded += self._decode(time_s, sentence, group_of(line))
            except UnusableError as error:
                self.skipped[str(error)] += 1
        return decoded

    def finish(self) -> None:
        """Count the messages whose last part never came."""
        self._ais.finish()
        self._packed.finish()

    def _decode(
        self, time_s: float, sentence: re.Match[str], group: str | None
    ) -> Sequence[Reading | AisReport]:
        body, address = sentence["body"], sentence["address"]
        if sentence["sum"] is None:
            raise UnusableError("no checksum")
        if not body.isascii() or checksum(body) != sentence["sum"].upper():
            raise UnusableError("bad checksum")
        kind = address if address == DOUBTFUL_UNIT else name_of(address)
        if kind == "VDM":
            return self._ais.decode(time_s, sentence.group(), group)
        if kind == "VDO":
            for report in self._own_ais.decode(time_s, sentence.group(), group):
                self.own_mmsi = report.mmsi
            return []
        if kind == "TTD":
            return [echo for echo in self._packed.decode(time_s, body) if not self._is_in_ttm(echo)]
        if kind not in READERS or (kind == "HDM" and abs(time_s - self._hdg_s) < BETTER_LASTS_S):
            count_unused(self.unused, kind)
            return []
        return self._read(time_s, kind, Fields(kind, body.split(",")[1:]))

    def _read(self, time_s: float, kind: str, fields: Fields) -> list[Reading]:
        readings = READERS[kind](time_s, fields, self._frame)
        self.unused_fields.update(f"{kind} {what}" for what in fields.left_out)
        if kind == "HDG":
            self._hdg_s = time_s
        elif isinstance(readings[0], RadarBearing):
            self._ttm_s[readings[0].target] = time_s
        is_known = isinstance(readings[0], OwnPosition) and self._is_known_fix(kind, fields)
        return readings[1:] if is_known else readings

    def _is_in_ttm(self, echo: RadarBearing) -> bool:
        return abs(echo.time_s - self._ttm_s.get(echo.target, -math.inf)) < BETTER_LASTS_S

    def _is_known_fix(self, kind: str, fields: Fields) -> bool:
        """RMC, GGA, GNS and GLL report the same fix. A device that only repeats its last one has frozen."""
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
