"""Giving regions their shapes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.regions.settings import FLAGS, Region
from vaarweg.config.regions.zone import RiverStretch, Zone
from vaarweg.nautical.geometry import Point, wrap

JOIN_WIDTHS = 0.1  # ends this close are one point, which was clicked or rounded twice
MAX_JOINS_EACH = 8


class _End(NamedTuple):
    zone: int
    place: Point
    inwards: float  # the heading from here into the stretch
    width: float


def draw(regions: Sequence[Region]) -> list[Zone]:
    """In the same order. Stretches end square, and are mitred where one goes on from another."""
    zones = [_zone(region) for region in regions]
    joins = list(_joins(zones))
    if len(joins) > MAX_JOINS_EACH * len(zones):
        raise ValueError("too many stretches end at one point. Merge some of them")
    for one, other in joins:
        zones[one.zone], zones[other.zone] = _mitred(zones[one.zone], one, zones[other.zone], other)
    return zones


def _zone(region: Region) -> Zone:
    terms = region.model_dump(include={*FLAGS, "speed_limit_mps"}, exclude_none=True)
    if region.speed_limit_kmh:
        terms["speed_limit_mps"] = region.speed_limit_kmh / 3.6
    scale = float(region.scales().mean())
    stretch = _stretch(region, region.width_m * scale) if region.width_m else None
    shape: BaseGeometry
    if stretch:
        shape = stretch.line.buffer(stretch.width / 2, cap_style="flat")
    else:
        parts = [shapely.transform(polygon, region.on_the_plane) for polygon in region.polygons()]
        shape = shapely.union_all(shapely.make_valid(parts, method="structure"))
    return Zone(region.name, region.precedence, region.rules, terms, region.options, shape, scale, stretch)


def _stretch(region: Region, width: float) -> RiverStretch:
    points = region.on_the_plane(np.array([point[:2] for point in region.line or ()]))
    legs = np.diff(points, axis=0)
    lengths = np.hypot(*legs.T)
    moved = np.concatenate(([True], lengths > 0))  # a point given twice has no heading
    km = None
    if marks := region.km_marks():
        along_m = np.concatenate(([0], np.cumsum(lengths / region.scales()[1:])))
        km = np.interp(along_m, along_m[list(marks)], list(marks.values()))[moved]
    stations = np.concatenate(([0], np.cumsum(lengths)))[moved]
    headings = np.arctan2(*legs[moved[1:]].T)
    return RiverStretch(shapely.LineString(points[moved]), width, stations, headings, km)


def _joins(zones: Sequence[Zone]) -> Iterator[tuple[_End, _End]]:
    """Ends that meet, with no more than a right angle to turn from one stretch into the other."""
    ends = [
        _End(i, Point(*zone.stretch.line.coords[at]), zone.stretch.headings[at] + turn, zone.stretch.width)
        for i, zone in enumerate(zones)
        if zone.stretch
        for at, turn in ((0, 0.0), (-1, math.pi))
    ]
    for one, other in combinations(ends, 2):
        meet = math.dist(one.place, other.place) <= JOIN_WIDTHS * min(one.width, other.width)
        if meet and one.zone != other.zone and abs(wrap(one.inwards - other.inwards)) > math.radians(89):
            yield one, other


def _mitred(first: Zone, its_end: _End, second: Zone, other_end: _End) -> tuple[Zone, Zone]:
    """Square ends at an angle would leave a gap on the outer side, and overlap on the inner."""
    joint, reach = its_end.place, its_end.width + other_end.width
    into_first = its_end.inwards + wrap(other_end.inwards + math.pi - its_end.inwards) / 2
    shapes, claims = [], []
    for zone, end, ahead in (first, its_end, reach), (second, other_end, -reach):
        corners = (0, -reach), (0, reach), (ahead, reach), (ahead, -reach)
        side = shapely.Polygon([joint.moved(into_first, *corner) for corner in corners])
        shapes.append(zone.shape | (shapely.Point(joint).buffer(end.width / 2) & side))
        claims.append(shapes[-1] & side)
    return replace(first, shape=shapes[0] - claims[1]), replace(second, shape=shapes[1] - claims[0])
