"""What each NMEA 0183 sentence about the own ship, or from its radar, means."""

import math
from collections.abc import Callable

from vaarweg.interfaces.nmea.fields import Fields, UnusableError
from vaarweg.nautical import readings
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.readings import Reading

# Dead reckoning, manual input and a receiver's simulator mode are not measurements.
MEASURED_MODES = ("", "A", "D", "F", "P", "R")
MEASURED_QUALITIES = ("1", "2", "3", "4", "5", "9")  # some receivers say 9 for SBAS
FASTEST_KNOTS = 100.0
RADAR_UNITS_M = {"N": 1852.0, "": 1852.0, "K": 1000.0, "S": 1609.344}  # speeds are in these per hour


def _rmc(time_s: float, fields: Fields, frame: LocalFrame) -> list[Reading]:
    if fields.text("status") != "A" or fields.text("posMode") not in MEASURED_MODES:
        raise UnusableError("no fix")
    found: list[Reading] = [readings.OwnPosition(time_s, fields.position(frame, "lat", "NS", "lon", "EW"))]
    if (knots := fields.extra("spd", 0, FASTEST_KNOTS, "speed")) is not None:
        found.append(readings.GroundMotion(time_s, knots * KNOT_MPS, _course(fields, "cog")))
    if (variation := fields.easterly("mv", "mvEW", "variation")) is not None:
        found.append(readings.Variation(time_s, variation))
    return found


def _gga(time_s: float, fields: Fields, frame: LocalFrame) -> list[Reading]:
    if fields.text("quality") not in MEASURED_QUALITIES:
        raise UnusableError("no fix")
    return [readings.OwnPosition(time_s, fields.position(frame, "lat", "NS", "lon", "EW"))]


def _gll(time_s: float, fields: Fields, frame: LocalFrame) -> list[Reading]:
    if fields.text("status") != "A" or fields.text("posMode") not in MEASURED_MODES:
        raise UnusableError("no fix")
    return [readings.OwnPosition(time_s, fields.position(frame, "lat", "NS", "lon", "EW"))]


def _gns(time_s: float, fields: Fields, frame: LocalFrame) -> list[Reading]:
    """The mode has a letter for each system of satellites, and one that measures is enough."""
    if not any(mode in MEASURED_MODES for mode in fields.text("posMode")):
        raise UnusableError("no fix")
    return [readings.OwnPosition(time_s, fields.position(frame, "lat", "NS", "lon", "EW"))]


def _course(fields: Fields, name: str) -> float | None:
    degrees = fields.extra(name, 0, 360, "course")
    return None if degrees is None else math.radians(degrees % 360)


def _vtg(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    knots, kmh = fields.number("sogn", 0, FASTEST_KNOTS), fields.number("sogk", 0, 1.852 * FASTEST_KNOTS)
    speed_mps = knots * KNOT_MPS if knots is not None else None if kmh is None else kmh / 3.6
    if speed_mps is None or fields.text("posMode") not in MEASURED_MODES:
        raise UnusableError("no fix")
    return [readings.GroundMotion(time_s, speed_mps, _course(fields, "cogt"))]


def _hdt(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    if (heading := fields.direction("headingT")) is None or fields.text("headingTu") not in ("T", ""):
        raise UnusableError("no heading")
    return [readings.TrueHeading(time_s, heading)]


def _ths(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    if (heading := fields.direction("headt")) is None or fields.text("mi") != "A":
        raise UnusableError("no heading")
    return [readings.TrueHeading(time_s, heading)]


def _hdg(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    if (compass := fields.direction("headingM")) is None:
        raise UnusableError("no heading")
    heading = (compass + (fields.easterly("deviation", "deviationEW", "deviation") or 0.0)) % math.tau
    return [
        readings.MagneticHeading(time_s, heading, fields.easterly("variation", "variationEW", "variation"))
    ]


def _hdm(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    if (heading := fields.direction("headingM")) is None or fields.text("headingMag") not in ("M", ""):
        raise UnusableError("no heading")
    return [readings.MagneticHeading(time_s, heading, None)]


def _rot(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    if (per_minute := fields.number("rot", -9999.9, 9999.9)) is None or fields.text("valid") != "A":
        raise UnusableError("no rate of turn")
    return [readings.RateOfTurn(time_s, math.radians(per_minute) / 60)]


def _ttm(time_s: float, fields: Fields, _: LocalFrame) -> list[Reading]:
    target, unit_m = _target(fields, "targetstatus"), RADAR_UNITS_M.get(fields.text("speedu"))
    distance, bearing = fields.number("targetdist", 0, 200), fields.direction("targetbearing")
    if distance is None or bearing is None:
        raise UnusableError("no position")
    if unit_m is None or fields.text("targetbearingu") not in ("T", "R"):
        raise UnusableError("malformed")
    speed, course = fields.number("targetspeed", 0, 1.852 * FASTEST_KNOTS), fields.direction("targetcourse")
    # A relative vector does not say whether it counts from north or from the bow, and the vector of a
    # target that is still being acquired is a guess. The target's positions will show its motion.
    if speed is None or fields.text("targetcourseu") != "T" or fields.text("targetstatus") == "Q":
        speed_mps = course = None
    else:
        speed_mps = speed * unit_m / 3600
    from_bow = fields.text("targetbearingu") == "R"
    return [readings.RadarBearing(time_s, target, distance * unit_m, bearing, from_bow, speed_mps, course)]


def _tll(time_s: float, fields: Fields, frame: LocalFrame) -> list[Reading]:
    target = _target(fields, "status")
    position = fields.position(frame, "targetlat", "targetlatNS", "targetlon", "targetlonEW")
    return [readings.RadarPosition(time_s, target, position)]


def _target(fields: Fields, status: str) -> int:
    if fields.text(status) == "L":
        raise UnusableError("lost radar target")
    number = fields.number("targetnum", 0, 999)
    if number is None or not number.is_integer():
        raise UnusableError("malformed")
    return int(number)


READERS: dict[str, Callable[[float, Fields, LocalFrame], list[Reading]]] = {
    "RMC": _rmc,
    "GGA": _gga,
    "GLL": _gll,
    "GNS": _gns,
    "VTG": _vtg,
    "HDT": _hdt,
    "THS": _ths,
    "HDG": _hdg,
    "HDM": _hdm,
    "ROT": _rot,
    "TTM": _ttm,
    "TLL": _tll,
}
