"""Our hull as discs and another's as an ellipse, which each disc's centre must stay outside (equation 3)."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.close import costs
from vaarweg.guidance.planners.close.formulation import BoatPose
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

DISCS = (-1 / 3, 0.0, 1 / 3)  # their centres, in lengths ahead of ours. Each covers a third of the hull


class HullEllipse(NamedTuple):
    east_m: Value
    north_m: Value
    sin: Value
    cos: Value
    long_m: Value  # the semi-axes
    wide_m: Value

    @classmethod
    def around(cls, track: Track, hull: Hull, own: Hull, gap_m: float, bulge: float = 0.0) -> "HullEllipse":
        long_m, wide_m = semi_axes_m(hull, disc_radius_m(own) + gap_m, bulge)
        return cls(track.east, track.north, np.sin(track.heading), np.cos(track.heading), long_m, wide_m)

    def seen(self, east_m: Value, north_m: Value) -> tuple[Value, Value]:
        """A point's distance ahead of the centre and to starboard, in semi-axes."""
        ahead_m, aside_m = resolve(east_m - self.east_m, north_m - self.north_m, self.sin, self.cos)
        return ahead_m / self.long_m, aside_m / self.wide_m


def disc_radius_m(hull: Hull) -> float:
    return math.hypot(hull.length_m / len(DISCS), hull.beam_m) / 2


@lru_cache(maxsize=256)
def semi_axes_m(hull: Hull, reach_m: float, bulge: float = 0.0) -> tuple[float, float]:
    """Of an ellipse that holds every point within `reach_m` of the hull.

    It is as wide as the least ellipse through the corners, grown by the reach, and then just long enough to
    stick out further than the grown hull in every direction. Around a thin wall that would be very long,
    so it may be made to `bulge` by a share of the length.
    """
    wide_m = max(hull.beam_m / math.sqrt(2), hull.beam_m / 2 + bulge * hull.length_m) + reach_m
    angles = np.linspace(0.0, math.pi / 2, 1000, endpoint=False)
    sin, cos = np.sin(angles), np.cos(angles)
    needed_m = hull.length_m / 2 * cos + hull.beam_m / 2 * sin + reach_m
    return math.sqrt(((needed_m**2 - (wide_m * sin) ** 2) / cos**2).max()), wide_m


def intrusion(own: BoatPose, other: HullEllipse) -> Value:
    """The soft constraint, on about how many beams each disc is inside."""
    sin, cos, cost = casadi.sin(own.heading), casadi.cos(own.heading), 0
    for lengths in DISCS:
        ahead_m = lengths * own.boat.length_m
        ahead, aside = other.seen(own.east_m + ahead_m * sin, own.north_m + ahead_m * cos)
        cost += costs.shortfall(1 - casadi.sqrt(ahead**2 + aside**2 + 1e-6))
    return costs.HULL * (other.wide_m / own.boat.beam_m) ** 2 * cost


def centres(track: Track, hull: Hull) -> Floats:
    """As [east or north, disc, moment]."""
    ahead_m = hull.length_m * np.array(DISCS)[:, None]
    east, north = ahead_m * np.sin(track.heading), ahead_m * np.cos(track.heading)
    return np.array((track.east + east, track.north + north))


def radii(discs: Floats, other: HullEllipse) -> Floats:
    """At each moment, where the nearest disc is: 0 at the ellipse's centre and 1 on its edge."""
    return np.asarray(np.hypot(*other.seen(*discs)).min(axis=0))


def way_out(discs: Floats, other: HullEllipse) -> Floats:
    """At each moment, the move along the ellipse's normal that takes the deepest disc out of it."""
    ahead, aside = other.seen(*discs)
    radius = np.hypot(ahead, aside)
    deepest: Any = radius.argmin(axis=0), np.arange(radius.shape[1])
    ahead, aside, radius = ahead[deepest] / other.long_m, aside[deepest] / other.wide_m, radius[deepest]
    scale = np.maximum(1 - radius, 0.0) * radius / (ahead**2 + aside**2 + 1e-12)
    east, north = ahead * other.sin + aside * other.cos, ahead * other.cos - aside * other.sin
    return np.asarray(scale * np.array((east, north)))
