"""When, where and which way a ship turns on the spot between two stages of its route."""

import math

import numpy as np
import shapely

from vaarweg.guidance.routing.stages import LINED_UP, swinging_radius_m, swinging_s
from vaarweg.guidance.swinging import drift_of
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.onboard.tracking.tracker import Scene


def swing_of(scene: Scene, came_on: float) -> float:
    """To starboard, or 0 for a pause. A ship that has left the heading it came on finishes its turn."""
    turn = float(wrap(scene.station.direction - scene.fix.heading))
    if abs(turn) > math.pi - LINED_UP:  # either way would do, and noise must not change it
        turn %= math.tau
    begun = abs(wrap(scene.fix.heading - came_on)) > LINED_UP
    return turn if begun or not _ship_comes(scene, turn) else 0.0


def place_of(scene: Scene, swing: float) -> Point:
    """Where the stage starts, or as far downstream of that as the ship has drifted."""
    start, drift = scene.passage.start, drift_of(scene.passage, scene.fix, swing)
    downstream = math.atan2(*drift)
    return (
        start.moved(downstream, scene.fix.position.seen_from(start, downstream)[0]) if any(drift) else start
    )


def _ship_comes(scene: Scene, turn: float) -> bool:
    """Before the turn is over, which may be long after the end of its predicted track."""
    vessel, times = scene.passage.vessel, scene.times
    turning_s, here = swinging_s(vessel, turn), scene.fix.position
    drifted = np.add(here, np.multiply(scene.passage.waterway.current_at(here), turning_s))
    swept = shapely.MultiPoint([here, drifted]).convex_hull
    steps_more = max(turning_s - (times[-1] - times[0]), 0.0) / (times[-1] - times[-2])
    for ship in scene.targets:
        east, north = ship.track.east, ship.track.north
        later = [each[-1] + steps_more * (each[-1] - each[-2]) for each in (east, north)]
        way = shapely.LineString([*zip(east, north, strict=True), later])
        reach_m = swinging_radius_m(vessel) + ship.hull.length_m / 2 + ship.hull.beam_m
        if way.length > vessel.hull.length_m and way.distance(swept) < reach_m:
            return True
    return False
