"""Fairways, the water that they make up, and its current."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Flags, Floats, Point, interpolate, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import rounded_line
from vaarweg.nautical.narrows import Stretch, stretches
from vaarweg.nautical.structures import NO_STRUCTURES, Structures

FOLLOWING_ANGLE = math.radians(35)  # a ship further off a fairway's direction is crossing it
STARBOARD_SIDE_SHARE = 1 / 8  # of the width, from the axis: nearer than this is mid-channel
OUTSIDE_SHARE = 0.75  # of the width: charts are coarse, so a ship just past the bank still counts
MOST_REMEMBERED = 256
FEW_FAIRWAYS = 24  # up to here plain Python finds those around a place sooner than NumPy


class Rank(StrEnum):
    MAIN = "main"
    SECONDARY = "secondary"  # a harbour or a side channel
    OPEN = "open"  # only water: no ship is expected to follow it


@dataclass(frozen=True)
class Marks:
    """What the chart and the signs ashore say of a fairway."""

    rank: Rank = Rank.MAIN
    sign_b9: bool = False  # at its mouths
    buoyed: bool = False
    narrows_m: tuple[tuple[float, float], ...] = ()  # along it: narrows for any two ships, as under sign A.4

    def at(self, along_m: Floats) -> Flags:
        """Whether each station is in a marked narrows."""
        from_m, to_m = np.reshape(self.narrows_m, (-1, 2)).T
        return np.asarray(((from_m <= along_m[:, None]) & (along_m[:, None] <= to_m)).any(axis=1))


UNMARKED = Marks()


class Fairway:
    def __init__(
        self,
        name: str,
        centreline: Sequence[Point],
        widths_m: Sequence[float],
        current_mps: float = 0.0,
        marks: Marks = UNMARKED,
    ) -> None:
        self.name, self.marks = name, marks
        self.current_mps = current_mps
        self.axis = rounded_line(centreline, least_radius_m=0.0, cut_m=min(widths_m) / 25)
        run_m = np.cumsum([0.0, *(math.dist(a, b) for a, b in pairwise(centreline))])
        self._along_m, self._widths_m = run_m * self.axis.length_m / run_m[-1], np.array(widths_m)
        self.is_ring = math.dist(centreline[0], centreline[-1]) < min(widths_m) / 2
        self._centreline, self._narrows = centreline, dict[tuple[float, float], list[Stretch]]()
        reach_m = 2 * OUTSIDE_SHARE * max(widths_m)
        corners = np.min(centreline, axis=0) - reach_m, np.max(centreline, axis=0) + reach_m
        self.bounds = tuple(np.ravel(corners).tolist())

    @cached_property
    def water(self) -> BaseGeometry:
        points = zip(self._centreline, self._widths_m, strict=True)
        discs = [shapely.Point(point).buffer(width_m / 2) for point, width_m in points]
        return shapely.union_all([a.union(b).convex_hull for a, b in pairwise(discs)])

    def width_at(self, along_m: float) -> float:
        return float(interpolate(along_m, self._along_m, self._widths_m))

    def widths_at(self, along_m: Floats) -> Floats:
        return interpolate(along_m, self._along_m, self._widths_m)

    def narrows(self, needed_m: float, waiting_room_m: float) -> list[Stretch]:
        """Where it is less wide than that, or is marked as a narrows."""
        if (needed_m, waiting_room_m) not in self._narrows:
            if len(self._narrows) >= MOST_REMEMBERED:
                self._narrows.clear()
            self._narrows[needed_m, waiting_room_m] = self._find_narrows(needed_m, waiting_room_m)
        return self._narrows[needed_m, waiting_room_m]

    def _find_narrows(self, needed_m: float, waiting_room_m: float) -> list[Stretch]:
        if needed_m <= self._widths_m.min() and not self.marks.narrows_m:
            return []
        before, after = self._widths_m[:-1], self._widths_m[1:]
        crossed = (before < needed_m) != (after < needed_m)
        share = (needed_m - before[crossed]) / (after - before)[crossed]
        edges_m = self._along_m[:-1][crossed] + share * np.diff(self._along_m)[crossed]
        stations_m = np.unique(np.concatenate((self._along_m, edges_m, np.ravel(self.marks.narrows_m))))
        between_m = (stations_m[1:] + stations_m[:-1]) / 2
        stations_m = np.sort(np.append(stations_m, between_m))
        tight = interpolate(stations_m, self._along_m, self._widths_m) <= needed_m + 1e-6
        return stretches(stations_m, tight | self.marks.at(stations_m), waiting_room_m)


@dataclass(frozen=True)
class Lane:
    """Where a ship is in the fairway that it follows."""

    fairway: Fairway
    way: int  # 1 with the axis, -1 against it
    along_m: float
    starboard_m: float  # from the axis, to the ship's starboard
    off_course: float  # the ship's course minus the fairway's direction

    def ahead(self, run_m: float) -> Point:
        return self.fairway.axis.point_at(self.along_m + self.way * run_m)

    def lead_of_m(self, other: "Lane") -> float:
        """How far the other place in the same fairway lies ahead. Round a ring, the shorter way."""
        lead_m = self.way * (other.along_m - self.along_m)
        return math.remainder(lead_m, self.fairway.axis.length_m) if self.fairway.is_ring else lead_m

    @property
    def on_port_side(self) -> bool:
        return replace(self, starboard_m=-self.starboard_m).on_starboard_side

    @property
    def on_starboard_side(self) -> bool:
        return self.starboard_m >= STARBOARD_SIDE_SHARE * self.fairway.width_at(self.along_m)


class Waterway:
    def __init__(
        self,
        fairways: Sequence[Fairway],
        water: BaseGeometry | None = None,
        structures: Structures = NO_STRUCTURES,
    ) -> None:
        """By default the water is that of the fairways."""
        self.fairways, self.structures = tuple(fairways), structures
        water = shapely.union_all([way.water for way in fairways]) if water is None else water
        self.water = shapely.orient_polygons(water)
        self._edge = self.water.boundary
        self._bounds = np.reshape([way.bounds for way in fairways], (-1, 4)).T
        self.has_current = any(way.current_mps for way in fairways)
        self.has_secondary = any(way.marks.rank is Rank.SECONDARY for way in fairways)
        self.has_open_water = any(way.marks.rank is Rank.OPEN for way in fairways)

    def without(self, shapes: Sequence[BaseGeometry]) -> "Waterway":
        """The same, for a ship that must keep out of these."""
        if not shapes:
            return self
        less = copy.copy(self)
        less.water = shapely.orient_polygons(self.water.difference(shapely.union_all(shapes)))
        less._edge = less.water.boundary
        return less

    def is_open(self, point: Point) -> bool:
        return self.has_open_water and self.lane(point, 0.0, within=math.pi) is None

    def afloat(self, hull: Hull, east: Floats, north: Floats, heading: Floats) -> Flags:
        if not shapely.is_prepared(self._edge):  # once, and again in a process that it was sent to
            shapely.prepare([self.water, self._edge])
        if len(east) > 1 and self._is_clear_of_the_banks(hull, east, north, heading):
            return np.ones(len(east), bool)
        return np.asarray(shapely.contains(self.water, hull.outlines(east, north, heading)))

    def _is_clear_of_the_banks(self, hull: Hull, east: Floats, north: Floats, heading: Floats) -> bool:
        """One line runs along the keel at every pose. It is enough if that stays half a beam off."""
        centres, bows = east + 1j * north, 0.5j * hull.length_m * np.exp(-1j * heading)
        ends = np.array((centres - bows, centres + bows)).T.ravel().view(float)
        if not (math.isfinite(ends.sum()) and shapely.contains_xy(self.water, east[0], north[0])):
            return False
        return not shapely.dwithin(self._edge, shapely.linestrings(ends.reshape(-1, 2)), hull.beam_m / 2)

    def banks(self) -> Floats:
        """Straight pieces of bank as [piece, start or end, east or north], with the water on their left."""
        rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(self.water)))
        return np.concatenate([np.stack((ring[:-1], ring[1:]), axis=1) for ring in rings])

    def lane(self, point: Point, course: float, within: float = FOLLOWING_ANGLE) -> Lane | None:
        """The fairway here that runs most nearly along `course`, if any is `within` that angle."""
        best = None
        for fairway in self._around(point):
            if fairway.marks.rank is Rank.OPEN:
                continue
            along_m, cross_track_m, direction = fairway.axis.locate(point)
            if _covers(fairway, along_m, cross_track_m, OUTSIDE_SHARE):
                way = 1 if abs(wrap(course - direction)) <= math.pi / 2 else -1
                off_course = wrap(course - direction - (0.0 if way > 0 else math.pi))
                if abs(off_course) <= within and (best is None or abs(off_course) < abs(best.off_course)):
                    best = Lane(fairway, way, along_m, way * cross_track_m, off_course)
        return best

    def direction_near(self, point: Point) -> float:
        """Of the nearest fairway, however far off. North where there is none."""
        if lane := self.lane(point, 0.0, within=math.pi):
            return -lane.off_course
        ways = [way for way in self.fairways if way.marks.rank is not Rank.OPEN]
        away_m = shapely.distance([way.water for way in ways], shapely.Point(point))
        return ways[int(away_m.argmin())].axis.locate(point).direction if ways else 0.0

    def current_at(self, point: Point) -> Point:
        """The water's velocity east and north. Where flowing fairways overlap, it is their mean."""
        if not self.has_current:
            return Point(0.0, 0.0)
        flows = []
        for fairway in self._around(point):
            if fairway.current_mps:
                along_m, cross_track_m, direction = fairway.axis.locate(point)
                if _covers(fairway, along_m, cross_track_m, 0.5):
                    flows.append(Point(0.0, 0.0).moved(direction, fairway.current_mps))
        count = max(len(flows), 1)
        return Point(sum(f.east_m for f in flows) / count, sum(f.north_m for f in flows) / count)

    def _around(self, point: Point) -> Sequence[Fairway]:
        east_m, north_m = point
        if len(self.fairways) <= FEW_FAIRWAYS:
            return [
                way
                for way in self.fairways
                if way.bounds[0] <= east_m <= way.bounds[2] and way.bounds[1] <= north_m <= way.bounds[3]
            ]
        west, south, east, north = self._bounds
        near = (west <= east_m) & (east_m <= east) & (south <= north_m) & (north_m <= north)
        return [self.fairways[k] for k in np.flatnonzero(near)]


def _covers(fairway: Fairway, along_m: float, cross_track_m: float, share_of_width: float) -> bool:
    reach_m = share_of_width * fairway.width_at(along_m)
    return abs(cross_track_m) <= reach_m and -reach_m <= along_m <= fairway.axis.length_m + reach_m
