"""AIS reports as a receiver passes them on: messages 1, 5, 18 and 24 of ITU-R M.1371, and Inland data."""

import math
from dataclasses import astuple

from vaarweg.interfaces.ais.codes import BLUE_SIGN, NO_TYPE, eri_type_of, ship_type_of, status_of
from vaarweg.interfaces.ais.decoder import INLAND_STATIC
from vaarweg.interfaces.ais.intentions.bits import armoured
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import AisReport, PositionReport, StaticReport

PAYLOAD_CHARACTERS = 60
STEPS_PER_DEG = 600_000
NAME_CHARACTERS = 20
NO_SPEED, NO_COURSE, NO_HEADING, NO_TURN, NO_SECOND = 1023, 3600, 511, -128, 60
NO_ERI_TYPE = 8000

Fields = list[tuple[int, int]]  # each a value and its number of bits


def message_type(report: AisReport) -> int:
    if isinstance(report, PositionReport):
        return 1
    return 8 if report.inland_hull else 5


def aivdm(report: AisReport, frame: LocalFrame) -> list[str]:
    if isinstance(report, PositionReport):
        fields = _position(report, frame)
    else:
        fields = _inland(report, report.inland_hull) if report.inland_hull else _static(report)
    return _message(message_type(report), report.mmsi, fields)


def class_b_aivdm(report: AisReport, frame: LocalFrame) -> list[str]:
    """The name and the size come in two messages."""
    if isinstance(report, PositionReport):
        carrier_sense = [(0, 2), (1, 1), (0, 26)]
        return _message(18, report.mmsi, [(0, 8), *_motion(report, frame), *carrier_sense])
    kind, *sides = _type_and_sides(report)
    size = [(1, 2), kind, (0, 84), *sides, (0, 6)]  # no maker or call sign
    return _message(24, report.mmsi, [(0, 2), *_name(report)]) + _message(24, report.mmsi, size)


def _message(kind: int, mmsi: int, fields: Fields) -> list[str]:
    header = [(kind, 6), (0, 2), (mmsi, 30)]  # the 0 says that it is not repeated
    bits = "".join(f"{value % (1 << width):0{width}b}" for value, width in header + fields)
    return vdm_sentences(*armoured(bits), mmsi)


def vdm_sentences(payload: str, fill: int, mmsi: int) -> list[str]:
    parts = [payload[i : i + PAYLOAD_CHARACTERS] for i in range(0, len(payload), PAYLOAD_CHARACTERS)]
    count, sequence = len(parts), str(mmsi % 10) if len(parts) > 1 else ""
    return [
        sentence("AIVDM", str(count), str(n), sequence, "A", part, str(fill if n == count else 0), start="!")
        for n, part in enumerate(parts, start=1)
    ]


def _position(report: PositionReport, frame: LocalFrame) -> Fields:
    return [
        (status_of(report.under_sail, report.hampered), 4),
        (NO_TURN, 8),
        *_motion(report, frame),
        (next((code for code, shown in BLUE_SIGN.items() if shown is report.blue_sign), 0), 2),
        (0, 23),  # the radio's state
    ]


def _motion(report: PositionReport, frame: LocalFrame) -> Fields:
    lat_deg, lon_deg = frame.to_wgs84(report.antenna)
    speed_mps, course, heading = report.speed_mps, report.course, report.heading
    return [
        (NO_SPEED if speed_mps is None else min(round(10 * speed_mps / KNOT_MPS), NO_SPEED - 1), 10),
        (1, 1),  # accurate
        (round(lon_deg * STEPS_PER_DEG), 28),
        (round(lat_deg * STEPS_PER_DEG), 27),
        (NO_COURSE if course is None else round(10 * math.degrees(course)) % 3600, 12),
        (NO_HEADING if heading is None else round(math.degrees(heading)) % 360, 9),
        (NO_SECOND, 6),
    ]


def _name(report: StaticReport) -> Fields:
    name = (report.name or "").upper()[:NAME_CHARACTERS].ljust(NAME_CHARACTERS, "@")
    return [(ord(letter if " " <= letter <= "_" else "?"), 6) for letter in name]


def _type_and_sides(report: StaticReport) -> Fields:
    sides_m = astuple(report.dimensions) if report.dimensions else (0, 0, 0, 0)
    sides = zip(sides_m, (9, 9, 6, 6), strict=True)  # they are rounded up, so that no hull shrinks
    return [
        (ship_type_of(report.particulars) if report.particulars else NO_TYPE, 8),
        *((min(math.ceil(side_m), (1 << width) - 1), width) for side_m, width in sides),
    ]


def _static(report: StaticReport) -> Fields:
    return [
        (0, 74),  # no IMO number or call sign
        *_name(report),
        *_type_and_sides(report),
        (1, 4),  # GPS
        (0, 9),  # no month or day of arrival,
        (24, 5),  # no hour
        (60, 6),  # and no minute
        (0, 130),  # no draught or destination
    ]


def _inland(report: StaticReport, hull: Hull) -> Fields:
    eri_type = eri_type_of(report.particulars) if report.particulars else None
    return [
        (0, 2),
        *zip(INLAND_STATIC, (10, 6), strict=True),
        (0, 48),  # no ENI number
        (min(math.ceil(10 * hull.length_m), 8000), 13),
        (min(math.ceil(10 * hull.beam_m), 1000), 10),
        (eri_type or NO_ERI_TYPE, 14),
        (5, 3),  # blue cones unknown
        (0, 24),  # no draught or load
    ]
