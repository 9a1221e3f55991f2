"""A trip as a passage: its own track stands in for the route, and without a chart for the fairway too."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely

from vaarweg.guidance.routing.itinerary import Leg
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Fairway, Waterway
from vaarweg.simulation.shadow.own_ship import SHORTEST_TRIP_S, Trip

ASSUMED_WIDTH_M = 150.0
LEAST_TOLERANCE_M = 3.0  # a receiver's noise is no corner
WAYPOINT_EVERY_S = 120.0
SHARPEST_CORNER = math.radians(100)
ONWARDS_S = 60.0  # past its end the route runs straight on, as a ship does in a log that ends in a collision
PROVEN_BEAMS = 1.5  # to either side of its track there was water, whatever the chart says

WaterAround: TypeAlias = Callable[[Sequence[Point], Vessel], Waterway | None]


class Sailed(NamedTuple):
    trip: Trip
    passage: Passage | None  # None where the ship manoeuvred too tightly for a route
    charted: bool = False


def passages_of(trip: Trip, vessel: Vessel, water_around: WaterAround) -> Iterator[Sailed]:
    """One for each part of the trip between two turns round."""
    kept = corners_of(trip, max(vessel.hull.beam_m / 2, LEAST_TOLERANCE_M))
    courses = np.unwrap(np.arctan2(np.diff(trip.east[kept]), np.diff(trip.north[kept])))
    cuts = [0, *kept[1:-1][abs(np.diff(courses)) > SHARPEST_CORNER], len(trip.times) - 1]
    for first, last in pairwise(cuts):
        yield from _sailed(trip.part(first, last), vessel, water_around)


def corners_of(trip: Trip, tolerance_m: float) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    numbered = shapely.LineString(np.column_stack((trip.east, trip.north, np.arange(len(trip.times)))))
    return shapely.get_coordinates(numbered.simplify(tolerance_m), include_z=True)[:, 2].astype(np.intp)


def fairway_along(points: Sequence[Point], width_m: float = ASSUMED_WIDTH_M) -> Waterway:
    return Waterway([Fairway("the ship's own track", points, [width_m] * len(points))])


def _sailed(trip: Trip, vessel: Vessel, water_around: WaterAround) -> Iterator[Sailed]:
    if trip.duration_s < SHORTEST_TRIP_S:
        yield Sailed(trip, None)
        return
    points, legs = _route(trip, vessel)
    vessel = replace(vessel, speed_mps=float(np.quantile(trip.speeds_mps, 0.95)))
    if charted := water_around(points, vessel):
        proven = shapely.LineString(points).buffer(PROVEN_BEAMS * vessel.hull.beam_m)
        charted = Waterway(charted.fairways, charted.water.union(proven))
    for water in (charted, None) if charted else (None,):
        try:
            waterway = water or fairway_along(points, max(ASSUMED_WIDTH_M, 1.5 * vessel.hull.length_m))
            passage = Passage(vessel, points, waterway, legs=legs)
        except ValueError:
            continue
        yield Sailed(trip, passage, water is not None)
        return
    middle = len(trip.times) // 2
    for part in (trip.part(0, middle), trip.part(middle, len(trip.times))) if middle > 1 else ():
        yield from _sailed(part, vessel, water_around)


def _route(trip: Trip, vessel: Vessel) -> tuple[list[Point], list[Leg]]:
    """Each leg has the most that the skipper sailed on it, so that advice to slow down means something."""
    kept = corners_of(trip, max(vessel.hull.beam_m / 2, LEAST_TOLERANCE_M))
    times: list[float] = []
    for from_s, to_s in pairwise(trip.times[kept]):
        times += np.linspace(
            from_s, to_s, math.ceil((to_s - from_s) / WAYPOINT_EVERY_S), endpoint=False
        ).tolist()
    times.append(float(trip.times[-1]))
    east, north = (np.interp(times, trip.times[kept], row[kept]) for row in (trip.east, trip.north))
    points = list(map(Point, east.tolist(), north.tolist()))
    legs = [
        Leg(float(np.interp(np.linspace(*span, 12), trip.times, trip.speeds_mps).max()))
        for span in pairwise(times)
    ]
    course = math.atan2(points[-1].east_m - points[-2].east_m, points[-1].north_m - points[-2].north_m)
    onwards_m = ONWARDS_S * legs[-1].speed_mps + 2 * vessel.hull.length_m
    astern = points[0].moved(math.atan2(east[1] - east[0], north[1] - north[0]), -vessel.hull.length_m)
    return [astern, *points, points[-1].moved(course, onwards_m)], [legs[0], *legs, legs[-1]]
