"""Looking up what holds at a place."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from vaarweg.config.regions.plane import MAX_LAT_DEG, mercator
from vaarweg.config.regions.zone import Zone
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.waters import Waters


class Atlas:
    """`frame` is None when the zones are drawn in local metres."""

    def __init__(self, zones: Sequence[Zone], rules: str, frame: LocalFrame | None) -> None:
        self._zones, self._frame, self._elsewhere = zones, frame, Waters(rules)
        self._tree = shapely.STRtree([zone.shape for zone in zones])
        shapely.prepare(self._tree.geometries)

    def waters_at(self, point: Point) -> Waters:
        place = self._on_the_plane(point) if self._zones else None
        zones = self._in_force(place) if place else []
        if not place or not zones:
            return self._elsewhere
        terms, options = dict[str, Any](), dict[str, str | float | bool]()
        for zone in reversed(zones):
            terms |= zone.terms
            options |= zone.options
        marks = (zone.stretch.km_and_heading(place) for zone in zones if zone.stretch)
        if mark := next(filter(None, marks), None):
            north = self._frame.north_at(point) if self._frame else 0.0
            terms |= {"km": mark[0], "downstream": (mark[1] + north) % math.tau}
        deciding = next((zone for zone in zones if zone.rules), zones[0])
        return Waters(deciding.rules or self._elsewhere.rules, deciding.name, options=options, **terms)

    def _in_force(self, place: shapely.Point) -> list[Zone]:
        """The strongest first. A zone that names rules hides the weaker zones that name rules."""
        near = (self._zones[i] for i in sorted(self._tree.query(place)))
        zones = [zone for zone in near if zone.shape.intersects(place)]
        if len(zones) < 2:
            return zones
        zones.sort(key=lambda zone: (-zone.precedence, _from_its_line(zone, place)))
        ruling = next((zone.precedence for zone in zones if zone.rules), None)
        return [zone for zone in zones if zone.rules is None or zone.precedence == ruling]

    def _on_the_plane(self, point: Point) -> shapely.Point | None:
        if not all(map(math.isfinite, point)):
            return None
        if self._frame is None:
            return shapely.Point(point)
        lat_lon = self._frame.to_wgs84(point)
        return shapely.Point(mercator(np.array(lat_lon))) if abs(lat_lon[0]) <= MAX_LAT_DEG else None


def _from_its_line(zone: Zone, place: shapely.Point) -> float:
    return zone.stretch.line.distance(place) if zone.stretch else math.inf
