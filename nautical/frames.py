"""Between WGS84 and the local plane."""

import math
from dataclasses import replace

import numpy as np
from pyproj import Proj

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.messages import PositionReport


class LocalFrame:
    """Transverse Mercator about an origin.

    Its north is true north only on the origin's meridian: 150 km east of it they differ by 1.7 degrees.
    So every heading that enters or leaves is turned by the north of the place where it was measured.
    """

    def __init__(self, lat_deg: float, lon_deg: float) -> None:
        self._lon_deg = lon_deg
        self._projection = Proj(proj="tmerc", lat_0=lat_deg, lon_0=lon_deg, ellps="WGS84")

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        """Infinite for a place too far round the globe to project."""
        return Point(*self._projection(lon_deg, lat_deg))

    def all_to_local(self, degrees: Floats) -> Floats:
        """From rows of longitude and latitude."""
        return np.column_stack(self._projection(*degrees.T))

    def to_wgs84(self, point: Point) -> tuple[float, float]:
        """Latitude and longitude in degrees."""
        lon_deg, lat_deg = self._projection(*point, inverse=True)
        return lat_deg, lon_deg

    def north_at(self, point: Point) -> float:
        """The heading, on the plane, of true north there."""
        lat_deg, lon_deg = self.to_wgs84(point)
        if not math.isfinite(lat_deg + lon_deg):
            return 0.0
        return -math.atan(math.tan(math.radians(lon_deg - self._lon_deg)) * math.sin(math.radians(lat_deg)))

    def on_the_plane(self, report: PositionReport) -> PositionReport:
        """Converts a report whose course and heading are from true north."""
        return _turned(report, self.north_at(report.antenna))

    def from_true_north(self, report: PositionReport) -> PositionReport:
        return _turned(report, -self.north_at(report.antenna))


def _turned(report: PositionReport, angle: float) -> PositionReport:
    course, heading = (None if x is None else (x + angle) % math.tau for x in (report.course, report.heading))
    return replace(report, course=course, heading=heading)
