"""Hulls as rectangles, and the water between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from vaarweg.nautical.geometry import Floats, Indices, Point, resolve
from vaarweg.nautical.tracks import Track


@dataclass(frozen=True)
class Hull:
    length_m: float
    beam_m: float

    def grown(self, margin_m: float) -> "Hull":
        return Hull(self.length_m + 2 * margin_m, self.beam_m + 2 * margin_m)

    def outlines(self, east: Floats, north: Floats, heading: Floats) -> NDArray[Any]:
        """One polygon for each pose."""
        sin, cos = np.sin(heading)[:, None], np.cos(heading)[:, None]
        ahead = np.array([1, 1, -1, -1, 1]) * self.length_m / 2
        aside = np.array([1, -1, -1, 1, 1]) * self.beam_m / 2
        corners = east[:, None] + ahead * sin + aside * cos, north[:, None] + ahead * cos - aside * sin
        return np.asarray(shapely.polygons(np.stack(corners, axis=-1)))


class Closest(NamedTuple):
    time_s: float
    clearance_m: float
    midway: Point


def closest_approach(own: Track, own_hull: Hull, other: Track, other_hull: Hull, from_s: float) -> Closest:
    """Side by side the clearance hardly changes, so the distance between the centres decides the time."""
    times = np.linspace(from_s, own.times[-1], 8 * len(own.times))
    centres_m = own.at(times).distances_to(other)
    reach_m = (own_hull.length_m + own_hull.beam_m + other_hull.length_m + other_hull.beam_m) / 2
    near = centres_m <= centres_m.min() + reach_m
    a, b = own.at(times[near]), other.at(times[near])
    own_outlines = own_hull.outlines(a.east, a.north, a.heading)
    gaps_m = shapely.distance(own_outlines, other_hull.outlines(b.east, b.north, b.heading))
    k = int((gaps_m + centres_m[near] / 100).argmin())
    midway = a.position(k).midway_to(b.position(k))
    return Closest(float(a.times[k]), float(gaps_m.min()), midway)


class Sweeps:
    """Hulls sampled along tracks, indexed [ship, moment].

    Each sample stands for the time from halfway since the last to halfway to the next, so that two fast
    ships cannot slip through each other between samples.
    """

    def __init__(self, rows: Floats) -> None:
        self._rows = rows
        self.east: Floats = rows[0]
        self.north: Floats = rows[1]
        self.sin: Floats = rows[2]
        self.cos: Floats = rows[3]
        self.half_run_east: Floats = rows[4]
        self.half_run_north: Floats = rows[5]
        self.half_length: Floats = rows[6]
        self.half_beam: Floats = rows[7]

    @classmethod
    def along(
        cls, east: Floats, north: Floats, heading: Floats, length_m: Floats | float, beam_m: Floats | float
    ) -> "Sweeps":
        rows = np.empty((8, *east.shape))
        rows[0], rows[1], rows[2], rows[3] = east, north, np.sin(heading), np.cos(heading)
        rows[4:6, :, 1:] = (rows[:2, :, 1:] - rows[:2, :, :-1]) / 2
        rows[4:6, :, 0] = rows[4:6, :, 1]
        rows[6], rows[7] = length_m / 2, beam_m / 2
        # In a turn the bow and stern swing out, and the hull leaves the straight line between samples.
        half_run_m = np.hypot(rows[4, :, 1:], rows[5, :, 1:])
        rows[7, :, 1:] += abs(heading[:, 1:] - heading[:, :-1]) * (length_m + half_run_m) / 4
        return cls(rows)

    @classmethod
    def of(cls, tracks: Sequence[Track], hulls: Sequence[Hull]) -> "Sweeps":
        """Of one or more ships whose tracks share their times."""
        poses = np.array([(track.east, track.north, track.heading) for track in tracks])
        sizes = np.array([(hull.length_m, hull.beam_m) for hull in hulls])
        return cls.along(poses[:, 0], poses[:, 1], poses[:, 2], sizes[:, :1], sizes[:, 1:])

    def split(self) -> tuple["Sweeps", "Sweeps"]:
        """The first ship, and the others."""
        return Sweeps(self._rows[:, :1]), Sweeps(self._rows[:, 1:])

    def pick(self, ships: Indices, moments: Indices) -> "Sweeps":
        return Sweeps(self._rows.reshape(8, -1).take(ships * self._rows.shape[2] + moments, axis=1))

    @property
    def reach(self) -> Floats:
        """No part of a swept hull is further than this from its centre."""
        return self.half_length + self.half_beam + abs(self.half_run_east) + abs(self.half_run_north)

    def extent(self, east: Floats, north: Floats) -> Floats:
        """How far a hull reaches from its centre in the direction of a unit vector."""
        ahead, aside = east * self.sin + north * self.cos, east * self.cos - north * self.sin
        return self.half_length * abs(ahead) + self.half_beam * abs(aside)


class Separation(NamedTuple):
    """Five strips of water between two hulls, indexed [strip, ...]. A negative width is an overlap."""

    widths_m: Floats
    east: Floats  # the unit vector across each strip, towards the first hull
    north: Floats

    @property
    def gap_m(self) -> Floats:
        """Never more than the distance between the hulls, and negative only if they overlap."""
        return np.asarray(self.widths_m.max(axis=0))


def separation(own: Sweeps, other: Sweeps) -> Separation:
    """The separating axes of two swept rectangles: along and across each, and across their relative run."""
    east, north = own.east - other.east, own.north - other.north
    run_east, run_north = own.half_run_east - other.half_run_east, own.half_run_north - other.half_run_north
    run_m = np.sqrt(run_east * run_east + run_north * run_north)
    still = run_m == 0
    run_m += still
    axes_east, axes_north, extents = np.empty((3, 5, *run_m.shape))
    axes_east[0], axes_north[0] = own.sin, own.cos
    axes_east[1], axes_north[1] = own.cos, -own.sin
    axes_east[2], axes_north[2] = other.sin, other.cos
    axes_east[3], axes_north[3] = other.cos, -other.sin
    axes_east[4], axes_north[4] = (run_north + still) / run_m, -run_east / run_m

    cos, sin = map(abs, resolve(own.sin, own.cos, other.sin, other.cos))
    for axis, a, b in (0, own, other), (2, other, own):
        extents[axis] = a.half_length + b.half_length * cos + b.half_beam * sin
        extents[axis + 1] = a.half_beam + b.half_length * sin + b.half_beam * cos
    extents[4] = own.extent(axes_east[4], axes_north[4]) + other.extent(axes_east[4], axes_north[4])

    apart = axes_east * east + axes_north * north
    gaps = abs(apart) - abs(axes_east * run_east + axes_north * run_north) - extents
    towards_own = np.copysign(1.0, apart)
    return Separation(gaps, axes_east * towards_own, axes_north * towards_own)
