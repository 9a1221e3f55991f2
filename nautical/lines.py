"""Smooth lines, with coordinates along and across them."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats, Point, clip, interpolate, resolve, unwrap, wrap

ARC_STEP = math.radians(3)
RAMP_POINTS = 25
SAME_POINT_M = 1e-6
FEW_POINTS = 8  # up to here plain Python finds the nearest piece sooner than NumPy
MANY_POINTS = 600  # from here on a tree finds the nearest piece sooner than trying them all
RUNS_ON_M = 1e6  # past either end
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
        self._turned = np.concatenate(([0.0], np.cumsum(abs(np.diff(self._direction)))))
        self._leg_east, self._leg_north = np.diff(east), np.diff(north)
        self._leg_m = np.hypot(self._leg_east, self._leg_north)
        self._along = np.concatenate(([0.0], np.cumsum(self._leg_m)))
        self.length_m = float(self._along[-1])
        pieces = east[:-1], north[:-1], self._leg_east, self._leg_north, self._leg_m, self._along[:-1]
        self._few = np.array(pieces).T.tolist() if len(east) <= FEW_POINTS else []
        self._long_along = _run_on(self._along, np.ones(2))
        self._long_east = _run_on(east, np.sin(self._direction[[0, -1]]))
        self._long_north = _run_on(north, np.cos(self._direction[[0, -1]]))

    def is_straight(self, from_m: float, to_m: float) -> bool:
        first, last = self._along[1:-1].searchsorted((from_m, to_m))
        return bool(self._turned[last + 1] - self._turned[first] < 1e-9)

    def direction_at(self, along_m: float) -> float:
        return float(interpolate(along_m, self._along, self._direction))

    def directions(self, along_m: Floats) -> Floats:
        return interpolate(along_m, self._along, self._direction)

    def place(self, along_m: Floats, cross_track_m: Floats | float = 0.0) -> tuple[Floats, Floats, Floats]:
        """East, north and the line's direction."""
        direction = self.directions(along_m)
        east = interpolate(along_m, self._long_along, self._long_east) + cross_track_m * np.cos(direction)
        north = interpolate(along_m, self._long_along, self._long_north) - cross_track_m * np.sin(direction)
        return east, north, direction

    def point_at(self, along_m: float, cross_track_m: float = 0.0) -> Point:
        east_m = float(interpolate(along_m, self._long_along, self._long_east))
        north_m = float(interpolate(along_m, self._long_along, self._long_north))
        return Point(east_m, north_m).moved(self.direction_at(along_m), 0.0, cross_track_m)

    def locate(self, point: Point, between: tuple[float, float] = WHOLE) -> Station:
        """The nearest station. `between` keeps a ship on the right stretch of a line that loops back."""
        if self._few and (between == WHOLE or len(self._few) == 1):
            return self._nearest_of_few(point)
        first, last = self._along[1:-1].searchsorted(between)
        if len(self._east) > MANY_POINTS and between == WHOLE and math.isfinite(point.east_m + point.north_m):
            first = last = self._pieces.nearest(shapely.Point(point))
        legs = slice(first, last + 1)
        east, north = point.east_m - self._east[legs], point.north_m - self._north[legs]
        leg_east, leg_north, leg_m = self._leg_east[legs], self._leg_north[legs], self._leg_m[legs]
        share = clip((east * leg_east + north * leg_north) / leg_m**2, 0.0, 1.0)
        east, north = east - share * leg_east, north - share * leg_north
        k = int(np.hypot(east, north).argmin())
        return self._station(float(self._along[first + k] + share[k] * leg_m[k]), east.item(k), north.item(k))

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
        feet, east_m, north_m = [], float(point[0]), float(point[1])
        for from_east, from_north, leg_east, leg_north, leg_m, from_m in self._few:
            east, north = east_m - from_east, north_m - from_north
            share = min(max((east * leg_east + north * leg_north) / leg_m**2, 0.0), 1.0)
            east, north = east - share * leg_east, north - share * leg_north
            feet.append((math.hypot(east, north), from_m + share * leg_m, east, north))
        return self._station(*min(feet)[1:])

    def _station(self, along_m: float, east_m: float, north_m: float) -> Station:
        """Of the place that lies this far east and north of its foot on the line."""
        direction = self.direction_at(along_m)
        further_m, cross_track_m = resolve(east_m, north_m, math.sin(direction), math.cos(direction))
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


def _run_on(values: Floats, slopes: Floats) -> Floats:
    """With one more point far before the first, and one far after the last."""
    return np.concatenate((values[:1] - RUNS_ON_M * slopes[0], values, values[-1:] + RUNS_ON_M * slopes[1]))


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
