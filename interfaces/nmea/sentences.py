"""Writing NMEA 0183 sentences. What is not known stays an empty field, never a zero."""

import math
import re
from datetime import datetime
from functools import reduce
from operator import xor

from vaarweg.nautical.geometry import KNOT_MPS

SPEED_ORDER = "PVWGS"
MICROMINUTES_PER_DEG = 60_000_000  # one is 2 mm


def checksum(body: str) -> str:
    return f"{reduce(xor, body.encode(), 0):02X}"


def sentence(*fields: str, start: str = "$") -> str:
    body = ",".join(fields)
    return f"{start}{body}*{checksum(body)}"


def fields_of(line: str) -> list[str]:
    """The inverse of `sentence`. Empty unless the checksum is right."""
    body, _, given = line.strip()[1:].rpartition("*")
    return body.split(",") if body and checksum(body) == given.upper() else []


def fields_in(line: str, kind: str) -> list[str]:
    """Those after the address of the line's sound sentence of this kind, whatever stands around it."""
    found = re.search(rf"[$!][A-OQ-Z][A-Z0-9]{kind},[^$!*]*\*\w\w", line) if kind in line else None
    return fields_of(found.group())[1:] if found else []


def htc(heading: float | None, magnetic: bool = False) -> str:
    """Heading control (H), or with no heading stand-alone (S): the autopilot holds the heading by itself."""
    return sentence("INHTC", *_heading_control(False, heading, magnetic), "C")


def htd(overridden: bool, ordered: float | None, heading: float) -> str:
    """The autopilot's answer to HTC."""
    return sentence("AGHTD", *_heading_control(overridden, ordered, False), "A", "A", "A", _degrees(heading))


def htd_in_manual(rudder: float, heading: float) -> str:
    """The autopilot is switched off, which is no override."""
    angle = f"{abs(math.degrees(rudder)):.1f}", "L" if rudder < 0 else "R"
    return sentence("AGHTD", "V", *angle, "M", *[""] * 8, "T", "A", "A", "A", _degrees(heading))


def hsc(heading: float | None, magnetic: bool = False) -> str:
    true_deg, magnetic_deg = ("", _degrees(heading)) if magnetic else (_degrees(heading), "")
    return sentence("INHSC", true_deg, "T", magnetic_deg, "M", "C")


def apb(heading: float | None, magnetic: bool = False) -> str:
    """The cross-track error is zero, or the autopilot would add a correction of its own to ours."""
    if heading is None:
        return sentence("INAPB", "V", "V", "", "", "N", "V", "V", *[""] * 7, "N")
    bearing = _degrees(heading, decimals=1), "M" if magnetic else "T"
    return sentence("INAPB", "A", "A", "0.0", "R", "N", "V", "V", *bearing, "VWG", *bearing, *bearing, "A")


def speed_order(speed_mps: float | None) -> str:
    """Metres a second through the water and A, or nothing and V to release. Astern is negative."""
    if speed_mps is None:
        return sentence(SPEED_ORDER, "", "V")
    return sentence(SPEED_ORDER, f"{round(speed_mps, 3) + 0.0:.3f}", "A")


def rmc(at: datetime, lat_deg: float, lon_deg: float, speed_mps: float, course: float) -> str:
    clock = f"{at:%H%M%S}.{at.microsecond // 1000:03d}"
    position = *_coordinate(lat_deg, 2, "NS"), *_coordinate(lon_deg, 3, "EW")
    motion = f"{speed_mps / KNOT_MPS:.3f}", _degrees(course)
    return sentence("GPRMC", clock, "A", *position, *motion, f"{at:%d%m%y}", "", "", "A")


def hdt(heading: float) -> str:
    return sentence("HEHDT", _degrees(heading), "T")


def rot(rate_of_turn: float) -> str:
    return sentence("TIROT", f"{math.degrees(rate_of_turn) * 60:z.1f}", "A")


def _heading_control(overridden: bool, heading: float | None, magnetic: bool) -> list[str]:
    """No rudder angle, limit or track is given, so the autopilot keeps its own."""
    override, mode = "A" if overridden else "V", "S" if heading is None else "H"
    return [override, "", "", mode, *[""] * 5, _degrees(heading), "", "", "M" if magnetic else "T"]


def _degrees(angle: float | None, decimals: int = 2) -> str:
    return "" if angle is None else f"{round(math.degrees(angle), decimals) % 360:.{decimals}f}"


def _coordinate(degrees: float, digits: int, sides: str) -> tuple[str, str]:
    whole, microminutes = divmod(round(abs(degrees) * MICROMINUTES_PER_DEG), MICROMINUTES_PER_DEG)
    return f"{whole:0{digits}d}{microminutes / 1e6:09.6f}", sides[degrees < 0]
