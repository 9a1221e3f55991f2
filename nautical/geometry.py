"""Points, angles and directions on the local plane."""

import math
import sys
from collections.abc import Callable
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]
Numbers = TypeVar("Numbers", float, Floats)

# NumPy's own kernel. On forty points, np.interp spends twice as long in deciding that they are not complex.
interpolate: Callable[[Floats | float, Floats, Floats], Floats] = getattr(
    sys.modules.get("numpy._core.multiarray"), "interp", None
) or (lambda at, knots, values: np.asarray(np.interp(at, knots, values)))

KNOT_MPS = 1852 / 3600


class Point(NamedTuple):
    east_m: float
    north_m: float

    def moved(self, heading: float, ahead_m: float, starboard_m: float = 0.0) -> "Point":
        sin, cos = math.sin(heading), math.cos(heading)
        east_m = self.east_m + ahead_m * sin + starboard_m * cos
        return Point(east_m, self.north_m + ahead_m * cos - starboard_m * sin)

    def midway_to(self, other: "Point") -> "Point":
        return Point((self.east_m + other.east_m) / 2, (self.north_m + other.north_m) / 2)

    def seen_from(self, origin: "Point", heading: float) -> tuple[float, float]:
        """How far this point lies ahead of a ship at `origin`, and how far to starboard."""
        east, north = self.east_m - origin.east_m, self.north_m - origin.north_m
        return resolve(east, north, math.sin(heading), math.cos(heading))


def resolve(east: Numbers, north: Numbers, sin: Numbers, cos: Numbers) -> tuple[Numbers, Numbers]:
    """A vector's parts ahead and to starboard, on the heading with this sine and cosine."""
    return east * sin + north * cos, east * cos - north * sin


def wrap(angle: Numbers) -> Numbers:
    """The same direction, between -pi and pi."""
    return (angle + math.pi) % math.tau - math.pi


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(high, value))


def at_least(values: Numbers, least: float) -> Numbers:
    """NumPy takes ten times as long as Python over a single number."""
    if isinstance(values, np.ndarray):
        return np.maximum(values, least)
    return max(values, least)


def clip(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """As `np.clip`, which on forty points spends most of its time on its arguments."""
    return np.minimum(np.maximum(values, low), high)


def unwrap(headings: Floats) -> Floats:
    """The same headings with no jump at north, so that they can be interpolated."""
    return np.cumsum(np.concatenate((headings[:1], wrap(np.diff(headings)))))


def compass_deg(angle: float) -> float:
    """To a tenth of a degree, from 0 up to 360."""
    return round(math.degrees(angle) % 360, 1) % 360
