"""The water that one ship may use: what is charted and deep enough, or else the limits of its route."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, Routed, WaterSettings
from vaarweg.config.settings import Origin
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.lines import SAME_POINT_M
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Fairway, Waterway

UNDER_KEEL = 0.1  # of the draught


def least_depth_m(vessel: Vessel) -> float:
    return (1 + UNDER_KEEL) * (vessel.draught_m or 0.0)


class NavigableWater:
    """For all the ships of one configuration or scenario, each with the key of its route."""

    def __init__(
        self, charted: Charted, routes: Sequence[tuple[str, Routed, Vessel]], origin: Origin | None = None
    ) -> None:
        """Raises InputError."""
        self._frame, self._structures = origin.frame() if origin else None, charted.structures()
        self.charted = charted
        self._areas = [(_polygon(each), each.depth_m) for each in charted.water]
        self._fairways = [each.fairway() for each in charted.fairways]
        if not self._areas and not self._fairways:
            self._fairways = [_corridor(*each) for each in routes if each[1].route]
            if not self._fairways:
                raise InputError("fairways: is missing. Give a chart or fairways, to say where the water is.")
        self.whole = Waterway(self._fairways, self._deeper_than(-math.inf), self._structures)
        self._by_draught: dict[float, Waterway] = {}

    def of(self, vessel: Vessel) -> Waterway:
        least_m = least_depth_m(vessel)
        if not any(depth_m is not None and depth_m < least_m for _, depth_m in self._areas):
            return self.whole
        if least_m not in self._by_draught:
            self._by_draught[least_m] = Waterway(self._fairways, self._deeper_than(least_m), self._structures)
        return self._by_draught[least_m]

    def name_of(self, place: Point) -> str:
        """Latitude and longitude, or metres where there is no origin."""
        if self._frame is None:
            return f"[{place.east_m:.0f}, {place.north_m:.0f}]"
        return "{:.5f}, {:.5f}".format(*self._frame.to_wgs84(place))

    def _deeper_than(self, least_m: float) -> BaseGeometry | None:
        """Water of unknown depth counts, except where another area says that it is too shallow."""
        if not self._areas:
            return None
        shallow = [area for area, depth_m in self._areas if depth_m is not None and depth_m < least_m]
        usable = [area for area, depth_m in self._areas if depth_m is None or depth_m >= least_m]
        water = shapely.union_all(usable)
        return water.difference(shapely.union_all(shallow)) if shallow else water


def _polygon(water: WaterSettings) -> BaseGeometry:
    return shapely.make_valid(
        shapely.Polygon(water.outline, water.islands), method="structure", keep_collapsed=False
    )


def _corridor(key: str, routed: Routed, vessel: Vessel) -> Fairway:
    """It narrows before a narrower leg begins, and runs on for a length past either end."""
    default_m = routed.cross_track_m
    legs = [
        (Point(*start), Point(*end), leg.port_m or default_m, leg.starboard_m or default_m)
        for (start, end), leg in zip(pairwise(routed.waypoints), routed.every_leg, strict=True)
        if math.dist(start, end) > SAME_POINT_M
    ]
    if not legs:
        raise InputError(f"{key}: needs two different points.")
    if not all(port_m and starboard_m for *_, port_m, starboard_m in legs):
        raise InputError(
            f"fairways: is missing, and nothing else says where the water is. Give a chart, fairways, or "
            f"{key.removesuffix('route')}cross_track_m: how far the ship may deviate to either side."
        )
    courses = [math.atan2(end.east_m - start.east_m, end.north_m - start.north_m) for start, end, *_ in legs]
    limits_m = np.array([leg[2:] for leg in legs], float)
    posts = [(legs[0][0].moved(courses[0], -vessel.hull.length_m), courses[0], limits_m[0])]
    for k, (start, end, *_) in enumerate(legs):
        if k:
            bisector = courses[k - 1] + math.remainder(courses[k] - courses[k - 1], math.tau) / 2
            posts.append((start, bisector, np.minimum(limits_m[k - 1], limits_m[k])))
        taper_m = min(2 * limits_m[k].sum(), math.dist(start, end) / 3)
        after_start, before_end = start.moved(courses[k], taper_m), end.moved(courses[k], -taper_m)
        for post, beside in (after_start, k - 1), (before_end, k + 1):
            if 0 <= beside < len(legs) and (limits_m[beside] < limits_m[k]).any():
                posts.append((post, courses[k], limits_m[k]))
    posts.append((legs[-1][1].moved(courses[-1], vessel.hull.length_m), courses[-1], limits_m[-1]))
    middles = [point.moved(course, 0.0, float(limits[1] - limits[0]) / 2) for point, course, limits in posts]
    return Fairway(f"route of {vessel.name}", middles, [float(limits.sum()) for *_, limits in posts])
