"""The fields of one NMEA 0183 sentence.

pynmeagps names them. The values are read here, because it passes on malformed and out-of-range ones.
"""

import math
import re

from pynmeagps import NMEA_PAYLOADS_GET  # type: ignore[import-untyped]

from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)")
DEGREES_AND_MINUTES = re.compile(r"(\d{1,3})([0-5]\d(?:\.\d*)?)")


class UnusableError(Exception):
    """Its message is the reason under which the sentence is counted."""


def position_at(frame: LocalFrame, lat_deg: float, lon_deg: float) -> Point:
    """Raises UnusableError. For no position, AIS sends 91 and 181, and some devices send 0 and 0."""
    if abs(lat_deg) > 90 or abs(lon_deg) > 180 or lat_deg == lon_deg == 0:
        raise UnusableError("no position")
    if not all(map(math.isfinite, point := frame.to_local(lat_deg, lon_deg))):
        raise UnusableError("too far away")
    return point


class Fields:
    def __init__(self, kind: str, values: list[str]) -> None:
        # Older versions of the standard have fewer fields, and newer ones more.
        self._values: dict[str, str] = dict(zip(NMEA_PAYLOADS_GET[kind], values, strict=False))
        self.left_out: list[str] = []  # what was given, but could not be used

    def text(self, name: str) -> str:
        return self._values.get(name, "").strip()

    def number(self, name: str, low: float, high: float) -> float | None:
        if not (text := self.text(name)):
            return None
        if not NUMBER.fullmatch(text):
            raise UnusableError("malformed")
        if not low <= float(text) <= high:
            raise UnusableError("out of range")
        return float(text)

    def extra(self, name: str, low: float, high: float, meaning: str) -> float | None:
        """A value that the sentence can do without. For "not available", devices send such as 999.9."""
        number = self.number(name, -math.inf, math.inf)
        if number is None or low <= number <= high:
            return number
        self.left_out.append(f"{meaning} out of range")
        return None

    def direction(self, name: str) -> float | None:
        degrees = self.number(name, 0, 360)
        return None if degrees is None else math.radians(degrees % 360)

    def easterly(self, name: str, side: str, meaning: str) -> float | None:
        """A variation or a deviation. Some gateways give it a sign, so that -2 E is 2 W."""
        degrees, sign = self.extra(name, -180, 180, meaning), {"E": 1, "W": -1}.get(self.text(side))
        if degrees and sign is None:
            self.left_out.append(f"{meaning} without E or W")
        return None if degrees is None or sign is None else sign * math.radians(degrees)

    def position(self, frame: LocalFrame, lat: str, north_south: str, lon: str, east_west: str) -> Point:
        lat_deg = self._coordinate(lat, north_south, ("N", "S"), 90)
        return position_at(frame, lat_deg, self._coordinate(lon, east_west, ("E", "W"), 180))

    def _coordinate(self, name: str, side: str, sides: tuple[str, str], most_deg: float) -> float:
        if not self.text(name):
            raise UnusableError("no position")
        found = DEGREES_AND_MINUTES.fullmatch(self.text(name))
        if found is None or self.text(side) not in sides:
            raise UnusableError("malformed")
        degrees = int(found[1]) + float(found[2]) / 60
        if degrees > most_deg:
            raise UnusableError("out of range")
        return degrees if self.text(side) == sides[0] else -degrees
