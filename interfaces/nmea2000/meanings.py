"""What each PGN about the own ship, or from its AIS, means."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from vaarweg.interfaces.ais import codes
from vaarweg.interfaces.nmea.fields import UnusableError, position_at
from vaarweg.interfaces.nmea2000.library import Values
from vaarweg.nautical import readings
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import AisReport, Dimensions, PositionReport, StaticReport
from vaarweg.nautical.readings import Reading

TRUE, MAGNETIC = 0, 1
MEASURED_METHODS = range(1, 6)  # dead reckoning, manual input and a simulator are not measurements
FULL_TURN = 6.28325  # 360°, as it is rounded on the bus
FASTEST_MPS = 100 * KNOT_MPS
NO_AIS_SPEED_MPS = 102.25 * KNOT_MPS  # some receivers pass on AIS's own code for "not available"
FASTEST_TURN = math.radians(9999.9) / 60  # as in NMEA 0183
LONGEST_M, WIDEST_M = 1022.0, 126.0  # that AIS can say

News: TypeAlias = Sequence[Reading | AisReport]
Reader: TypeAlias = Callable[[float, Values, LocalFrame], News]  # raises UnusableError


def _position(time_s: float, values: Values, frame: LocalFrame) -> News:
    return [readings.OwnPosition(time_s, _place(values, frame))]


def _gnss(time_s: float, values: Values, frame: LocalFrame) -> News:
    if values["method"] not in MEASURED_METHODS:
        raise UnusableError("no fix")
    return _position(time_s, values, frame)


def _motion(time_s: float, values: Values, _: LocalFrame) -> News:
    if (speed_mps := _within(values["sog"], FASTEST_MPS)) is None:
        raise UnusableError("no speed")
    course = _within(values["cog"], FULL_TURN)
    if course is not None and values["cogReference"] != TRUE:
        raise UnusableError("course is not from true north")
    return [readings.GroundMotion(time_s, speed_mps, None if course is None else course % math.tau)]


def _heading(time_s: float, values: Values, _: LocalFrame) -> News:
    heading = _within(values["heading"], FULL_TURN)
    if heading is None or values["reference"] not in (TRUE, MAGNETIC):
        raise UnusableError("no heading")
    if values["reference"] == TRUE:
        return [readings.TrueHeading(time_s, heading % math.tau)]
    heading += _within(values["deviation"], math.pi) or 0.0
    return [readings.MagneticHeading(time_s, heading % math.tau, _within(values["variation"], math.pi))]


def _rate_of_turn(time_s: float, values: Values, _: LocalFrame) -> News:
    if (rate := _within(values["rate"], FASTEST_TURN)) is None:
        raise UnusableError("no rate of turn")
    return [readings.RateOfTurn(time_s, rate)]


def _variation(time_s: float, values: Values, _: LocalFrame) -> News:
    if (variation := _within(values["variation"], math.pi)) is None:
        raise UnusableError("no variation")
    return [readings.Variation(time_s, variation)]


def _ais_position(time_s: float, values: Values, frame: LocalFrame) -> News:
    directions = values["cog"], values.get("heading", values.get("trueHeading"))
    course, heading = (None if each is None else codes.direction(math.degrees(each)) for each in directions)
    status = values.get("navStatus", codes.NO_STATUS)  # class B has none
    blue_sign = codes.BLUE_SIGN.get(values.get("specialManeuverIndicator", 0))
    motion = _within(values["sog"], NO_AIS_SPEED_MPS), course, heading
    shown = blue_sign, codes.UNDER_SAIL.get(status), codes.HAMPERED.get(status)
    return [PositionReport(time_s, _mmsi(values), _place(values, frame), *motion, *shown)]


def _ais_static(time_s: float, values: Values, _: LocalFrame) -> News:
    name = (values.get("name") or "").strip(" @")
    particulars = codes.SHIP_TYPES.get(values.get("typeOfShip", codes.NO_TYPE))
    report = bare = StaticReport(time_s, _mmsi(values))
    length_m, beam_m = _within(values.get("length"), LONGEST_M), _within(values.get("beam"), WIDEST_M)
    if length_m and beam_m:
        bow_m = _within(values["positionReferenceFromBow"], length_m)
        starboard_m = _within(values["positionReferenceFromStarboard"], beam_m)
        if bow_m is None or starboard_m is None:  # its size is known, but not where its antenna stands
            report = replace(report, inland_hull=Hull(length_m, beam_m))
        else:
            sides = Dimensions(bow_m, length_m - bow_m, beam_m - starboard_m, starboard_m)
            report = replace(report, dimensions=sides)
    report = replace(report, name=name or None, particulars=particulars)
    return [] if report == bare else [report]


def _place(values: Values, frame: LocalFrame) -> Point:
    if values["latitude"] is None or values["longitude"] is None:
        raise UnusableError("no position")
    return position_at(frame, values["latitude"], values["longitude"])


def _mmsi(values: Values) -> int:
    if not 0 < (mmsi := int(values["userId"] or 0)) <= 999_999_999:
        raise UnusableError("invalid MMSI")
    return mmsi


def _within(value: float | None, most: float) -> float | None:
    """A value out of range is not available, and costs no other field."""
    return float(value) if value is not None and abs(value) <= most else None


# By PGN: the bytes that hold what is read, and its readers.
READERS: dict[int, tuple[int, tuple[Reader, ...]]] = {
    127250: (8, (_heading,)),
    127251: (5, (_rate_of_turn,)),
    127258: (6, (_variation,)),
    129025: (8, (_position,)),
    129026: (6, (_motion,)),
    129029: (32, (_gnss,)),
    129038: (26, (_ais_position,)),
    129039: (23, (_ais_position,)),
    129040: (52, (_ais_static, _ais_position)),
    129794: (45, (_ais_static,)),
    129809: (25, (_ais_static,)),
    129810: (28, (_ais_static,)),
}
