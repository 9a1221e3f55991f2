"""A route with waits and sharp turns, as passages that follow one another.

Where a turn is too sharp to round, the ship sails a loop beyond it. With no water for that, it stops
and turns on the spot.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import translate

from vaarweg.guidance.routing.itinerary import TURN_RESERVE, Leg
from vaarweg.guidance.routing.loops import loops
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.lines import SAME_POINT_M, rounded_line
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

SHARPEST = math.radians(145)  # rounding a sharper turn would miss its waypoint by far
LOOP_RADII = 1.5  # of the tightest turn
LINED_UP = math.radians(20)  # from less than this, a ship at rest sets off without turning first


@dataclass
class _Stage:
    waypoints: list[Point]
    legs: list[Leg] = field(default_factory=list)

    def add(self, point: Point, leg: Leg) -> None:
        self.waypoints.append(point)
        self.legs.append(leg)


def swinging_radius_m(vessel: Vessel) -> float:
    """Of the water that a turn on the spot needs."""
    return (
        math.hypot(vessel.hull.length_m, vessel.hull.beam_m) / 2
        + vessel.handling.pivot_m
        + vessel.hull.beam_m / 2
    )


def swinging_s(vessel: Vessel, turn: float) -> float:
    """How long a turn on the spot takes."""
    return abs(turn) * vessel.min_turn_radius_m / vessel.steerage_mps


def staged(
    vessel: Vessel,
    waypoints: Sequence[Point],
    legs: Sequence[Leg],
    waterway: Waterway,
    passage_of: Callable[[Sequence[Point], Sequence[Leg], bool], Passage],
    ends_at_rest: bool,
) -> Passage:
    """`passage_of` is also told whether its stage ends at rest. Raises ValueError."""
    numbered = [leg._replace(number=number) for number, leg in enumerate(legs, start=1)]
    *before, last = _stages(vessel, list(waypoints), _waits_joined(waypoints, numbered), waterway)
    passage = passage_of(last.waypoints, last.legs, ends_at_rest or last.legs[-1].wait_s is not None)
    for stage in reversed(before):
        onward, passage = passage, passage_of(stage.waypoints, stage.legs, True)
        passage.onward, passage.wait_s = onward, stage.legs[-1].wait_s or 0.0
    return passage


def _waits_joined(points: Sequence[Point], legs: Sequence[Leg]) -> list[Leg]:
    """A wait on a repeated waypoint belongs to the leg that brought the ship there."""
    joined = list(legs)
    for k in reversed(range(len(joined))):
        if (wait_s := joined[k].wait_s) is not None and math.dist(*points[k : k + 2]) <= SAME_POINT_M:
            if k == 0:
                remedy = "Remove the wait, and engage the ship when it is to set off."
                raise RouteError("the ship cannot wait before its first leg", points[0], remedy)
            joined[k - 1] = joined[k - 1]._replace(wait_s=(joined[k - 1].wait_s or 0.0) + wait_s)
            joined[k] = joined[k]._replace(wait_s=None)
    return joined


def _stages(vessel: Vessel, points: list[Point], legs: list[Leg], waterway: Waterway) -> list[_Stage]:
    ends = [0, *(k for k in range(1, len(points)) if math.dist(points[k - 1], points[k]) > SAME_POINT_M)]
    following = dict(pairwise(ends))
    inward = {b: _course(points[a], points[b]) for a, b in following.items()}
    turns = {k: float(wrap(inward[following[k]] - inward[k])) for k in ends[1:-1]}
    stages, done, stopped_at = [_Stage(points[:1])], 0, None
    for k, leg in enumerate(legs, start=1):
        stage = stages[-1]
        if k <= done:
            continue
        if k not in inward:  # a repeat, of a waypoint that may have been moved
            stage.add(stage.waypoints[-1], leg)
            continue
        if k not in turns:
            stage.add(points[k], leg)
            continue
        last, swings = _sharp_until(vessel, points, turns, k, following[k]), abs(turns[k]) > LINED_UP
        stops = leg.wait_s is not None
        if swings and stopped_at is not None and following[stopped_at] == k:
            stops |= math.dist(stage.waypoints[0], points[k]) < _rounding_m(vessel, turns[k])
        if last is not None and not stops:
            poses = (points[k], inward[k]), (points[last], inward[following[last]])
            waits_between = last > k and legs[last - 1].wait_s is not None
            if not waits_between and (loop := _loop(vessel, waterway, *poses)):
                looping = Leg(legs[k].speed_mps, number=k, name=leg.name)
                stage.add(points[k], leg._replace(turn_radius_m=None))
                for point in loop:
                    stage.add(point, looping)
                stage.add(points[last], legs[last - 1]._replace(turn_radius_m=None) if last > k else looping)
                done = last
                continue
        if swings and legs[following[k] - 1].wait_s is not None:
            stops |= math.dist(points[k], points[following[k]]) < _rounding_m(vessel, turns[k])
        if stops or last is not None:
            place = (
                _turning_place(vessel, waterway, points[k], turns[k], leg.title(k)) if swings else points[k]
            )
            stage.add(place, leg)
            stages.append(_Stage([place]))
            stopped_at = k
        else:
            stage.add(points[k], leg)
    return stages


def _rounding_m(vessel: Vessel, turn: float) -> float:
    """How much of each leg it takes to round a corner."""
    return TURN_RESERVE * vessel.min_turn_radius_m * math.tan(abs(turn) / 2)


def _sharp_until(
    vessel: Vessel, points: list[Point], turns: dict[int, float], k: int, following: int
) -> int | None:
    """The last corner of a turn that cannot be rounded. Between two survey lanes that is the next one."""
    turn, next_turn = turns[k], turns.get(following, 0.0)
    needed_m = _rounding_m(vessel, turn) + _rounding_m(vessel, next_turn)
    leg_m = math.dist(points[k], points[following])
    short = leg_m < min(needed_m, 4 * LOOP_RADII * vessel.min_turn_radius_m)
    if following in turns and short and abs(turn + next_turn) > SHARPEST:
        return following
    return k if abs(turn) > SHARPEST else None


def _loop(
    vessel: Vessel, waterway: Waterway, start: tuple[Point, float], end: tuple[Point, float]
) -> list[Point] | None:
    radius_m, hull = LOOP_RADII * vessel.min_turn_radius_m, vessel.hull
    for corners in loops(*start, *end, radius_m):
        line = rounded_line([start[0], *corners, end[0]], 0.0, radius_m)
        poses = line.place(np.arange(0.0, line.length_m, hull.length_m / 4))
        if waterway.afloat(hull.grown(hull.beam_m / 2 + vessel.handling.pivot_m / 2), *poses).all():
            return corners
    return None


def _turning_place(vessel: Vessel, waterway: Waterway, waypoint: Point, turn: float, title: str) -> Point:
    """The nearest place with room for it, within a length. In a current the ship drifts while it turns."""
    radius_m, spot = swinging_radius_m(vessel), shapely.Point(waypoint)
    drift = np.array(waterway.current_at(waypoint)) * swinging_s(vessel, turn)
    drift_m, length_m = math.hypot(*drift), vessel.hull.length_m
    wide = waterway.water.intersection(spot.buffer(length_m + radius_m + drift_m)).buffer(-radius_m)
    moved = (
        translate(wide, *-share * drift) for share in np.linspace(0, 1, 1 + math.ceil(drift_m / radius_m))
    )
    room = shapely.intersection_all([spot.buffer(length_m), *moved])
    if room.is_empty:
        problem = f"the turn at {title} is too sharp for the ship's turning circle"
        needed = f"{math.ceil(2 * radius_m)} m wide" + f" for {drift_m:.0f} m downstream" * (
            drift_m > radius_m
        )
        raise RouteError(
            problem, waypoint, f"To turn on the spot it needs water {needed}. Move the waypoint."
        )
    return Point(*shapely.shortest_line(room, spot).coords[0])


def _course(start: Point, end: Point) -> float:
    return math.atan2(end.east_m - start.east_m, end.north_m - start.north_m)
