"""The leader's route as the convoy knows it: a stretch at a time, so that it fits a message."""

import numpy as np
import shapely

from vaarweg.guidance.routing.passage import Passage, SpeedLimitAt
from vaarweg.nautical.convoys import MOST_WAYPOINTS, Way
from vaarweg.nautical.geometry import Point

ASTERN_REACHES, AHEAD_REACHES = 2.0, 4.0
LONGEST_REACHES = 100.0  # of the follower. Building a longer route would delay its orders


def way_around(passage: Passage, along_m: float, edition: float) -> Way:
    beam_m, reach_m = passage.vessel.hull.beam_m, passage.reach_m
    ends_m = np.clip(along_m + reach_m * np.array([-ASTERN_REACHES, AHEAD_REACHES]), 0, passage.line.length_m)
    from_m, to_m = min(ends_m[0], ends_m[1] - beam_m), ends_m[1]
    east, north, _ = passage.line.place(np.linspace(from_m, to_m, 2 + int((to_m - from_m) / beam_m)))
    line, tolerance_m = shapely.LineString(np.column_stack((east, north))), beam_m / 10
    while len(waypoints := shapely.get_coordinates(line.simplify(tolerance_m))) > MOST_WAYPOINTS:
        tolerance_m *= 2
    return Way(edition, waypoints)


def is_short_of(way: Way, position: Point) -> bool:
    return bool(shapely.LineString(way.waypoints).project(shapely.Point(position)) == 0)


def passage_along(way: Way, last: Passage, speed_limit_at: SpeedLimitAt) -> Passage:
    """Raises ValueError if the ship cannot sail it."""
    line = shapely.LineString(way.waypoints)
    if line.length > LONGEST_REACHES * last.reach_m:
        raise ValueError("it is too long")
    if not last.waterway.water.covers(line):
        raise ValueError("it leaves the water that the ship may use")
    waypoints = [Point(*each) for each in way.waypoints]
    return Passage(last.vessel, waypoints, last.waterway, speed_limit_at, in_company=True)
