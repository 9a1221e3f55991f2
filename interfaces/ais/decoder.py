"""From AIVDM sentences to reports. pyais decodes the bits; this refuses what pyais lets through."""

from collections import Counter
from typing import Any, TypeAlias

from pyais.exceptions import AISBaseException
from pyais.messages import AISSentence

from vaarweg.interfaces.ais import aids, codes
from vaarweg.interfaces.nmea.fields import UnusableError, position_at
from vaarweg.interfaces.nmea.unused import count_unused
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import AisReport, PositionReport, StaticReport

MAX_PARTIAL_MESSAGES = 64
POSITION_TYPES = (1, 2, 3, 18, 19)
BITS_NEEDED = {1: 168, 2: 168, 3: 168, 5: 420, 8: 56, 18: 168, 19: 312, 21: 270, 24: 160}
INLAND_BITS = 168
INLAND_STATIC = (200, 10)  # DAC and FI of message 8

_Key: TypeAlias = tuple[int | None, str]  # the number of a message, and its channel or its tag group


class AisDecoder:
    def __init__(self, frame: LocalFrame) -> None:
        self._frame = frame
        self._partial: dict[_Key, tuple[float, dict[int, AISSentence]]] = {}
        self.skipped: Counter[str] = Counter()
        self.unused: Counter[str] = Counter()  # sound messages, by kind

    def decode(self, time_s: float, sentence: str, group: str | None = None) -> list[AisReport]:
        """Nothing for a part of a message. What is bad or unused is counted. `group` is its tag group."""
        try:
            part = AISSentence(sentence.encode("ascii"))
            if not part.is_valid:
                return self._skip("bad checksum")
            whole = self._assemble(time_s, part, group)
            if whole is None:
                return []
            if whole.ais_id not in BITS_NEEDED:
                return self._leave(str(whole.ais_id))
            bits = 6 * len(whole.payload) - whole.fill_bits
            if bits < BITS_NEEDED[whole.ais_id]:
                return self._skip("truncated")
            return self._reports(time_s, whole.decode().asdict(), bits)
        except (AISBaseException, ValueError, IndexError):
            return self._skip("malformed")

    def finish(self) -> None:
        """Count the messages whose last part never came."""
        for key in list(self._partial):
            self._abandon(key)

    def _assemble(self, time_s: float, part: AISSentence, group: str | None) -> AISSentence | None:
        """Only a tag group proves that parts belong together. Without one they must come in order."""
        if part.frag_cnt == 1:
            return part
        for key, (began_s, _) in list(self._partial.items()):
            if abs(time_s - began_s) > codes.FRAGMENTS_LAST_S:
                self._abandon(key)
        key = part.seq_id, f"group {group}" if group else part.channel
        if key in self._partial and (part.frag_num in self._partial[key][1]):
            self._abandon(key)
        if key not in self._partial and len(self._partial) >= MAX_PARTIAL_MESSAGES:
            self._abandon(next(iter(self._partial)))
        parts = self._partial.setdefault(key, (time_s, {}))[1]
        parts[part.frag_num] = part
        in_order = group or part.frag_num == len(parts)
        if not in_order or any(each.frag_cnt != part.frag_cnt for each in parts.values()):
            self._abandon(key)
        elif len(parts) == part.frag_cnt:
            del self._partial[key]
            whole = AISSentence.assemble_from_iterable([parts[number] for number in sorted(parts)])
            whole.fill_bits = parts[part.frag_cnt].fill_bits
            return whole
        return None

    def _abandon(self, key: _Key) -> None:
        if key in self._partial:
            self.skipped["incomplete message"] += len(self._partial.pop(key)[1])

    def _reports(self, time_s: float, fields: dict[str, Any], bits: int) -> list[AisReport]:
        if not 0 < fields["mmsi"] <= 999_999_999:
            return self._skip("invalid MMSI")
        if fields["msg_type"] == 8:
            if (fields["dac"], fields["fid"]) != INLAND_STATIC:
                return self._leave(f"8 (DAC {fields['dac']} FI {fields['fid']})")
            return _inland(time_s, fields) if bits >= INLAND_BITS else self._skip("truncated")
        if fields["msg_type"] == 21:
            return self._aid(time_s, fields)
        sides_m = [fields.get(f"to_{side}") or 0 for side in ("bow", "stern", "port", "starboard")]
        ship_type = fields.get("ship_type", codes.NO_TYPE)
        reports = codes.static_reports(time_s, fields["mmsi"], fields.get("shipname"), sides_m, ship_type)
        if fields["msg_type"] in POSITION_TYPES:
            reports += self._position(time_s, fields)
        return reports

    def _position(self, time_s: float, fields: dict[str, Any]) -> list[AisReport]:
        try:
            antenna = position_at(self._frame, fields["lat"], fields["lon"])
        except UnusableError as error:
            return self._skip(str(error))
        speed_mps = fields["speed"] * KNOT_MPS if fields["speed"] < 102.25 else None
        course, heading = codes.direction(fields["course"]), codes.direction(fields["heading"])
        blue_sign = codes.BLUE_SIGN.get(fields.get("maneuver", 0))
        status = fields.get("status", codes.NO_STATUS)  # class B has none
        shown = blue_sign, codes.UNDER_SAIL.get(status), codes.HAMPERED.get(status)
        return [PositionReport(time_s, fields["mmsi"], antenna, speed_mps, course, heading, *shown)]

    def _aid(self, time_s: float, fields: dict[str, Any]) -> list[AisReport]:
        if reason := aids.why_no_obstacle(fields):
            return self._leave(f"21 ({reason})")
        try:
            return aids.aid_reports(time_s, fields, position_at(self._frame, fields["lat"], fields["lon"]))
        except UnusableError as error:
            return self._skip(str(error))

    def _leave(self, kind: str) -> list[AisReport]:
        count_unused(self.unused, f"AIS message {kind}")
        return []

    def _skip(self, reason: str) -> list[AisReport]:
        self.skipped[reason] += 1
        return []


def _inland(time_s: float, fields: dict[str, Any]) -> list[AisReport]:
    length_m, beam_m = fields["length"], fields["beam"]
    hull = Hull(length_m, beam_m) if 0 < length_m <= 800 and 0 < beam_m <= 100 else None
    particulars = codes.ERI_TYPES.get(fields["shiptype"])
    report = StaticReport(time_s, fields["mmsi"], inland_hull=hull, particulars=particulars)
    return [report] if hull or particulars else []
