"""Seeded canals with uncharted obstacles on a convoy's route, and the judging of a passage through one."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.results.hindsight import outlines_of
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted

HULL = Hull(5.5, 2.0)
LEADER_MPS, FOLLOWER_MPS = 2.0, 2.6  # a follower needs spare speed to catch up
LIDAR = {"ahead_m": 1.5, "height_m": 0.6, "range_m": 60}
ROUTE_M = 270  # due north from the origin
FIRST_OBSTACLE_M, BETWEEN_OBSTACLES_M = 60, 42
STARTS = ((-1, 6), (1, 13))  # a side, and metres astern: they can form a file or a wedge from there
DURATION_S = 3 * ROUTE_M / LEADER_MPS
IN_CONVOY_M = 5 * HULL.length_m  # from the leader when it arrives
SAMPLES_PER_S = 4

Table = dict[str, Any]


@dataclass(frozen=True)
class FieldOutcome:
    spread_m: float  # the mean distance of a boat from the convoy's centroid
    clearance_m: float  # the least, to a boat or an object
    contacts: int  # with boats, objects and banks
    left_behind: int


def field(seed: int) -> Table:
    """A buoy, piles, a moored boat, a pier and a canoe on the route in any order, and three buoys off it."""
    chance = random.Random(f"field {seed}")
    west_m, east_m = -chance.uniform(26, 36), chance.uniform(18, 24)
    kinds = chance.sample(["buoy", "piles", "moored boat", "pier", "canoe"], 5)
    places = {
        kind: Point(chance.uniform(-2, 2), FIRST_OBSTACLE_M + k * BETWEEN_OBSTACLES_M + chance.uniform(-5, 5))
        for k, kind in enumerate(kinds)
    }
    fixed = _fixed_objects(chance, places, west_m, east_m)
    starts = [(side * chance.uniform(4, 6), -astern_m - chance.uniform(0, 4)) for side, astern_m in STARTS]
    return {
        "seed": seed,
        "planner": "convoy",
        "duration_s": DURATION_S,
        "fairways": [canal(west_m, east_m, -60)],
        "ships": boats(starts),
        "objects": [*fixed, _canoe(chance, places["canoe"], fixed, west_m, east_m)],
    }


def canal(west_m: float, east_m: float, from_m: float) -> Table:
    centreline = [[(west_m + east_m) / 2, north_m] for north_m in (from_m, ROUTE_M + 100)]
    return {"centreline": centreline, "width_m": east_m - west_m}


def boats(starts: Sequence[tuple[float, float]]) -> list[Table]:
    boat = {"length_m": HULL.length_m, "beam_m": HULL.beam_m, "lidars": [LIDAR]}
    leader = boat | {"name": "leader", "speed_mps": LEADER_MPS, "route": [[0, 0], [0, ROUTE_M]]}
    follower = boat | {"speed_mps": FOLLOWER_MPS, "follows": "leader"}
    return [leader, *(follower | {"name": f"follower {k}", "start": at} for k, at in enumerate(starts, 1))]


def _fixed_objects(
    chance: random.Random, places: dict[str, Point], west_m: float, east_m: float
) -> list[Table]:
    row = chance.uniform(0, math.pi)
    piles = [
        {"name": f"pile {k + 2}", "position": places["piles"].moved(row, 2.5 * k), "radius_m": 0.25}
        for k in (-1, 0, 1)
    ]
    moored = {
        "name": "moored boat",
        "position": places["moored boat"],
        "length_m": chance.uniform(6, 11),
        "beam_m": chance.uniform(2.2, 3.4),
        "heading_deg": chance.uniform(0, 180),
    }
    bank_m, (head_m, north_m) = chance.choice((west_m, east_m)), places["pier"]
    pier = [(bank_m, north_m), (head_m, north_m), (head_m, north_m + 3), (bank_m, north_m + 3)]
    side_buoys = []  # beside the small obstacles, so that a wide turn round those is not free either
    for k, kind in enumerate(("buoy", "piles", "canoe"), 1):
        side = chance.choice((-1, 1))
        position = places[kind].moved(0.0, chance.uniform(-8, 8), side * chance.uniform(11, 15))
        side_buoys.append({"name": f"stray buoy {k}", "position": position, "radius_m": 0.4})
    buoy = {"name": "buoy", "position": places["buoy"], "radius_m": chance.uniform(0.4, 0.9)}
    return [buoy, *piles, moored, {"name": "pier", "outline": pier}, *side_buoys]


def _canoe(chance: random.Random, spot: Point, fixed: list[Table], west_m: float, east_m: float) -> Table:
    """It is on the route when the leader would be there, and paddles through no other object."""
    others = [Uncharted(ObjectSettings(**each)).outlines(np.zeros(1))[0] for each in fixed]
    while True:
        speed_mps, course = chance.uniform(0.2, 0.9), chance.uniform(0, math.tau)
        run_m = speed_mps * spot.north_m / LEADER_MPS
        route = [spot.moved(course, -run_m), spot.moved(course, 15.0)]
        afloat = all(west_m + 3 < east < east_m - 3 and north > 40 for east, north in route)
        if afloat and shapely.distance(shapely.LineString(route), others).min() > 3:
            size = {"length_m": 4.5, "beam_m": 0.8, "height_m": 0.9}
            return {"name": "canoe", "route": route, "speed_mps": speed_mps} | size


def judged(tracks: Sequence[Track], waterway: Waterway, objects: Sequence[Uncharted]) -> FieldOutcome:
    """Judges both kinds of follower from their true tracks. The leader's track comes first."""
    times = np.arange(SAMPLES_PER_S * min(track.times[-1] for track in tracks) + 1) / SAMPLES_PER_S
    tracks = [track.at(times) for track in tracks]
    hulls = [outlines_of(HULL, track) for track in tracks]
    gaps_m = [shapely.distance(a, b).min() for a, b in combinations(hulls, 2)]
    for thing in objects:
        for track, hull in zip(tracks, hulls, strict=True):
            near = thing.track(times).distances_to(track) < thing.reach_m + 2 * HULL.length_m
            gaps_m.append(shapely.distance(hull[near], thing.outlines(times[near])).min(initial=math.inf))
    aground = sum(not waterway.afloat(HULL, each.east, each.north, each.heading).all() for each in tracks)
    places = np.array([(track.east, track.north) for track in tracks])  # [boat, axis, time]
    too_far = np.linalg.norm(places[:, :, -1] - places[0, :, -1], axis=1) > IN_CONVOY_M
    return FieldOutcome(
        spread_m=float(np.linalg.norm(places - places.mean(axis=0), axis=1).mean()),
        clearance_m=float(min(gaps_m)),
        contacts=int(aground + sum(gap_m == 0 for gap_m in gaps_m)),
        left_behind=int(too_far.sum()) if places[0, 1, -1] >= ROUTE_M - HULL.length_m else len(tracks),
    )
