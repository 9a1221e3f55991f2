"""Smooth lines, with coordinates along and across them."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats, Point, interpolate, unwrap, wrap

ARC_STEP = math.radians(3)
RAMP_POINTS = 25
SAME_POINT_M = 1e-6
FEW_POINTS = 8  # up to here plain Python finds the nearest piece sooner than NumPy
MANY_POINTS = 600  # from here on a tree finds the nearest piece sooner than trying them all
WHOLE = -math.inf, math.inf


class Station(NamedTuple):
    """A place in a line's own coordinates, and the line's direction there."""

    along_m: float
    cross_track_m: float
    direction: float


class Line:
    """Straights and arcs with no kink. Past either end it runs straight on."""

    def __init__(self, east: Floats, north: Floats, direction: Floats) -> None:
        # Contiguous, or NumPy copies the whole line at every look-up.
        self._east, self._north = np.ascontiguousarray(east), np.ascontiguousarray(north)
        self._direction = unwrap(direction)
        self._leg_east, self._leg_north = np.diff(east), np.diff(north)
        self._leg_m = np.hypot(self._leg_east, self._leg_north)
        self._along = np.concatenate(([0.0], np.cumsum(self._leg_m)))
        self.length_m = float(self._along[-1])
        self._few = np.array((east, north, self._along)).T.tolist() if len(east) <= FEW_POINTS else []

    def is_straight(self, from_m: float, to_m: float) -> bool:
        first, last = self._along[1:-1].searchsorted((from_m, to_m))
        directions = self._direction[first : last + 2]
        return bool(directions.max() - directions.min() < 1e-9)

    def direction_at(self, along_m: float) -> float:
        return float(interpolate(along_m, self._along, self._direction))

    def directions(self, along_m: Floats) -> Floats:
        return interpolate(along_m, self._along, self._direction)

    def place(self, along_m: Floats, cross_track_m: Floats | float = 0.0) -> tuple[Floats, Floats, Floats]:
        """East, north and the line's direction."""
        direction = self.directions(along_m)
        sin, cos = np.sin(direction), np.cos(direction)
        beyond = along_m - np.minimum(np.maximum(along_m, 0.0), self.length_m)
        east = interpolate(along_m, self._along, self._east) + beyond * sin + cross_track_m * cos
        north = interpolate(along_m, self._along, self._north) + beyond * cos - cross_track_m * sin
        return east, north, direction

    def locate(self, point: Point, between: tuple[float, float] = WHOLE) -> Station:
        """The nearest station. `between` keeps a ship on the right stretch of a line that loops back."""
        if self._few and (between == WHOLE or len(self._few) == 2):
            return self._nearest_of_few(point)
        first, last = self._along[1:-1].searchsorted(between)
        if len(self._east) > MANY_POINTS and between == WHOLE and math.isfinite(point.east_m + point.north_m):
            first = last = self._pieces.nearest(shapely.Point(point))
        legs = slice(first, last + 1)
        east, north = point.east_m - self._east[legs], point.north_m - self._north[legs]
        leg_east, leg_north, leg_m = self._leg_east[legs], self._leg_north[legs], self._leg_m[legs]
        share = np.minimum(np.maximum((east * leg_east + north * leg_north) / leg_m**2, 0.0), 1.0)
        k = int(np.hypot(east - share * leg_east, north - share * leg_north).argmin())
        along_m = float(self._along[first + k] + share[k] * leg_m[k])
        from_foot = Point(float(east[k] - share[k] * leg_east[k]), float(north[k] - share[k] * leg_north[k]))
        return self._station(along_m, from_foot)

    def within(self, shape: BaseGeometry, apart_m: float) -> list[tuple[float, float]]:
        """From and to which stations it lies in a shape. Visits less than `apart_m` apart count as one."""
        visits: list[tuple[float, float]] = []
        for k in np.sort(self._pieces.query(shape, "intersects")):
            inside = shapely.get_coordinates(self._pieces.geometries[k].intersection(shape))
            along_m = np.sort(self._along[k] + np.hypot(*(inside - (self._east[k], self._north[k])).T))
            if len(along_m):
                joins = visits and along_m[0] - visits[-1][1] < apart_m
                visits.append((visits.pop()[0] if joins else float(along_m[0]), float(along_m[-1])))
        return visits

    def shifted(self, knots_m: Sequence[float], by_m: float) -> "Line":
        """`by_m` to starboard between the two middle knots, with curves from the first and to the last."""
        ramps_m = np.linspace(knots_m[::2], knots_m[1::2], RAMP_POINTS)
        along_m = np.union1d(self._along, np.clip(ramps_m, 0.0, self.length_m))
        along_m = along_m[np.diff(along_m, prepend=-1.0) > 1e-3]
        phase = np.interp(along_m, knots_m, (0.0, math.pi, math.pi, math.tau))
        ramp_m = np.where(phase < math.pi, knots_m[1] - knots_m[0], knots_m[3] - knots_m[2])
        east, north, direction = self.place(along_m, by_m * (1 - np.cos(phase)) / 2)
        return Line(east, north, direction + np.arctan(by_m * math.pi / 2 * np.sin(phase) / ramp_m))

    def _nearest_of_few(self, point: Point) -> Station:
        feet = []
        for (east, north, from_m), (next_east, next_north, to_m) in pairwise(self._few):
            leg_east, leg_north, leg_m = next_east - east, next_north - north, to_m - from_m
            east, north = point[0] - east, point[1] - north
            share = min(max((east * leg_east + north * leg_north) / leg_m**2, 0.0), 1.0)
            east, north = east - share * leg_east, north - share * leg_north
            feet.append((math.hypot(east, north), from_m + share * leg_m, east, north))
        _, along_m, east, north = min(feet)
        return self._station(along_m, Point(east, north))

    def _station(self, along_m: float, from_foot: Point) -> Station:
        direction = self.direction_at(along_m)
        further_m, cross_track_m = from_foot.seen_from(Point(0.0, 0.0), direction)
        return Station(along_m + further_m, cross_track_m, direction)

    @cached_property
    def _pieces(self) -> shapely.STRtree:
        points = np.column_stack((self._east, self._north))
        return shapely.STRtree(np.asarray(shapely.linestrings(np.stack((points[:-1], points[1:]), axis=1))))


def rounded_line(
    waypoints: Sequence[Point],
    least_radius_m: float,
    cut_m: float,
    radii_m: Mapping[Point, float] | None = None,
) -> Line:
    """Join waypoints by straights and arcs.

    An arc has its corner's radius in `radii_m`, or else is as wide as can be while passing within `cut_m`.
    It is never tighter than `least_radius_m`. Two corners too close together for that become one.
    """
    points = [waypoints[0], *(b for a, b in pairwise(waypoints) if math.dist(a, b) > SAME_POINT_M)]
    while True:
        if len(points) < 2 or math.dist(points[0], points[1]) <= SAME_POINT_M:
            raise ValueError("it needs two different points, with room to turn between them")
        legs = np.diff(np.array(points), axis=0)
        leg_m, courses = np.hypot(*legs.T), np.arctan2(*legs.T)
        turns = np.concatenate(([0.0], wrap(np.diff(courses)), [0.0]))
        tangents = np.tan(abs(turns) / 2)  # of leg used by an arc, for each metre of its radius
        fitting_radius_m = leg_m / np.maximum(tangents[:-1] + tangents[1:], 1e-12)
        k = int(fitting_radius_m.argmin())
        if fitting_radius_m[k] >= least_radius_m:
            break
        points[k : k + 2] = [_merged(points, k)]

    vertices = [(*points[0], courses[0])]
    for k in range(1, len(points) - 1):
        radius_at_cut_m = cut_m / max(1 / math.cos(turns[k] / 2) - 1, 1e-12)
        wanted_m = (radii_m or {}).get(points[k], radius_at_cut_m)
        radius_m = min(max(wanted_m, least_radius_m), *fitting_radius_m[k - 1 : k + 1])
        vertices += _arc(points[k], courses[k - 1], turns[k], radius_m)
    vertices.append((*points[-1], courses[-1]))
    distinct = [vertices[0], *(b for a, b in pairwise(vertices) if math.dist(a[:2], b[:2]) > SAME_POINT_M)]
    return Line(*np.array(distinct).T)


def _merged(points: list[Point], leg: int) -> Point:
    start, end = points[leg : leg + 2]
    if leg == 0:
        return start
    if leg == len(points) - 2:
        return end
    return start.midway_to(end)


def _arc(corner: Point, course: float, turn: float, radius_m: float) -> list[tuple[float, float, float]]:
    start = corner.moved(course, -radius_m * math.tan(abs(turn) / 2))
    vertices = []
    for turned in np.linspace(0.0, turn, 2 + int(abs(turn) / ARC_STEP)):
        chord_m = 2 * radius_m * math.sin(abs(turned) / 2)
        vertices.append((*start.moved(course + turned / 2, chord_m), course + turned))
    return vertices
