"""From what a lidar measured to a cloud. No valid measurement means a blind lidar, not clear water."""

import numpy as np

from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.scans import Cloud


def cloud_of_rays(time_s: float, angles: Floats, ranges_m: Floats, least_m: float, most_m: float) -> Cloud:
    """Angles are anticlockwise, and ranges as in ROS's REP 117. Raises UnusableError."""
    ranges_m = np.where(ranges_m == -np.inf, least_m, ranges_m)  # too close to measure, but it is there
    measured = ranges_m >= least_m
    if not measured.any():
        raise UnusableError("no valid range")
    hit = measured & (ranges_m <= most_m) & np.isfinite(ranges_m)
    angles, ranges_m = angles[hit], ranges_m[hit]
    points = np.column_stack((ranges_m * np.cos(angles), ranges_m * np.sin(angles), np.zeros_like(angles)))
    return Cloud(time_s, points, flat=True)


def cloud_of_points(time_s: float, points: Floats, flat: bool = False) -> Cloud:
    """Drivers fill the place of a missing return with NaN or with zeros. Raises UnusableError."""
    measured = ~np.isnan(points).any(axis=1) & (points != 0).any(axis=1)
    if len(points) and not measured.any():
        raise UnusableError("no valid point")
    return Cloud(time_s, points[measured & np.isfinite(points).all(axis=1)], flat)
