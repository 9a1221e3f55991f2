"""Fairways from centre lines, from charted axes, and from routes where the water has neither."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from vaarweg.interfaces.charts.chart import Area, CentreLine, polygons_of
from vaarweg.interfaces.charts.sections import Banks
from vaarweg.interfaces.charts.strokes import Stroke, spots_at, strokes
from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.waterway import FOLLOWING_ANGLE

SHOAL_SHARE = 0.5  # of the usual depth along a line: shallower water is no part of its fairway
SHORTEST_WIDTHS = 2.0  # of a fairway that is derived from a route
CORNER = math.radians(60)  # a route that turns more may be leaving one fairway for another


class _Survey:
    """The banks of the water that matters to each line."""

    def __init__(self, zones: Sequence[Area]) -> None:
        self._zones = [Area(part, zone.depth_m) for zone in zones for part in polygons_of(zone.shape)]
        self._tree = shapely.STRtree([zone.shape for zone in self._zones])
        self._banks: dict[tuple[int, ...], Banks] = {}

    def centred(self, line: Stroke, through_lakes: bool) -> list[Stroke]:
        path = shapely.LineString(line.points)
        hits = self._tree.query(path, "intersects")
        crossed = {k: path.intersection(self._zones[k].shape).length for k in hits}
        if not crossed:
            return []
        usual_m = self._zones[max(crossed, key=lambda k: crossed[k])].depth_m or 0.0
        # Under the line itself the water is fairway however shallow, so that a sill does not break it.
        deep = tuple(
            k
            for k, zone in enumerate(self._zones)
            if k in crossed or zone.depth_m is None or zone.depth_m > SHOAL_SHARE * usual_m
        )
        if deep not in self._banks:
            self._banks[deep] = Banks(shapely.union_all([self._zones[k].shape for k in deep]))
        return self._banks[deep].centred(line, through_lakes)


def fairways_of(lines: Sequence[CentreLine], zones: Sequence[Area], routes: Sequence[Floats]) -> list[Stroke]:
    survey = _Survey(zones)
    charted = strokes([Stroke.of(line) for line in lines if line.width_m])
    for axis in strokes([Stroke.of(line) for line in lines if not line.width_m]):
        charted += survey.centred(axis, through_lakes=True)
    derived: list[Stroke] = []
    stretches = (stretch for route in routes for stretch in _between_corners(route))
    for stretch in sorted(stretches, key=lambda each: -each.length_m):
        for middle in survey.centred(stretch, through_lakes=False):
            fresh = middle.runs(~_follows(middle, [*charted, *derived]))
            derived += [each for each in fresh if each.length_m > SHORTEST_WIDTHS * np.median(each.widths_m)]
    return charted + strokes(derived, snaps_m=np.ravel([each.widths_m[[0, -1]] for each in derived]))


def _between_corners(route: Floats) -> list[Stroke]:
    line = Stroke("", route, np.full(len(route), np.nan))
    line = line.only(np.diff(line.along_m, prepend=-1.0) > 0)
    courses = np.unwrap(np.arctan2(*np.diff(line.points, axis=0).T))
    cuts, since = [0], 0
    for k in range(1, len(courses)):
        # A route that has come right round may be going back through the same water.
        if abs(courses[k] - courses[k - 1]) > CORNER or abs(courses[k] - courses[since]) > 2 * CORNER:
            cuts.append(since := k)
    ends = [*cuts[1:], len(courses)]
    return [line.only(slice(first, last + 1)) for first, last in zip(cuts, ends, strict=True) if last > first]


def _follows(line: Stroke, fairways: Sequence[Stroke]) -> Flags:
    """Whether each point is in one of the fairways, and runs along it."""
    follows = np.zeros(len(line.points), dtype=bool)
    spots = spots_at(line.points)
    tree = shapely.STRtree(spots)
    for fairway in fairways:
        axis = shapely.LineString(fairway.points)
        near = tree.query(axis, "dwithin", distance=fairway.widths_m.max() / 2)
        along_m = shapely.line_locate_point(axis, spots[near])
        foot, ahead = fairway.at(along_m), fairway.at(along_m + 0.5).points - fairway.at(along_m - 0.5).points
        inside = np.hypot(*(line.points[near] - foot.points).T) <= foot.widths_m / 2
        cosines = (ahead * line.directions[near]).sum(axis=1) / np.maximum(np.hypot(*ahead.T), 1e-9)
        follows[near[inside & (abs(cosines) >= math.cos(FOLLOWING_ANGLE))]] = True
    return follows


def thinned(fairway: Stroke) -> Stroke:
    """With only the points that keep its line and its width to a hundredth of its least width."""
    tolerance_m = max(0.1, fairway.widths_m.min() / 100)
    numbers = np.arange(len(fairway.points))
    kept = np.zeros(len(numbers), dtype=bool)
    for curve in fairway.points, np.column_stack((fairway.along_m, fairway.widths_m)):
        simple = shapely.LineString(np.column_stack((curve, numbers))).simplify(tolerance_m)
        kept[shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)] = True
    return replace(fairway.only(kept), name=fairway.name or "fairway")
