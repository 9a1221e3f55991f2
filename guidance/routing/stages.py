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
    *before, last = _stages(vessel, list(waypoints), numbered, waterway)
    passage = passage_of(last.waypoints, last.legs, ends_at_rest or last.legs[-1].wait_s is not None)
    for stage in reversed(before):
        onward, passage = passage, passage_of(stage.waypoints, stage.legs, True)
        passage.onward, passage.wait_s = onward, stage.legs[-1].wait_s or 0.0
    return passage


def _stages(vessel: Vessel, points: list[Point], legs: list[Leg], waterway: Waterway) -> list[_Stage]:
    ends = [0, *(k for k in range(1, len(points)) if math.dist(points[k - 1], points[k]) > SAME_POINT_M)]
    courses = [_course(points[a], points[b]) for a, b in pairwise(ends)]
    turns = {
        k: float(wrap(after - before))
        for k, (before, after) in zip(ends[1:], pairwise(courses), strict=False)
    }
    stages, done = [_Stage(points[:1])], 0
    for k in range(1, len(points)):
        if k <= done:
            continue
        stage, leg, corner = stages[-1], legs[k - 1], max(end for end in ends if end <= k)
        following = next((end for end in ends if end > k), None)
        waits = leg.wait_s is not None and following is not None and corner > 0
        last = _sharp_until(vessel, points, turns, k, following) if following and k in turns else None
        if not waits and last is not None:
            outward = courses[ends.index(last)]
            if loop := _loop(
                vessel, waterway, (points[k], courses[ends.index(k) - 1]), (points[last], outward)
            ):
                stage.add(points[k], leg)
                for point in loop:
                    stage.add(point, Leg(legs[k].speed_mps, number=k))
                stage.add(points[last], legs[last - 1] if last > k else Leg(legs[k].speed_mps, number=k))
                done = last
                continue
        if not waits and last is None:
            stage.add(points[k], leg)
            continue
        swings = abs(turns.get(corner, 0.0)) > LINED_UP
        place = _turning_place(vessel, waterway, points[k], k) if swings else points[k]
        if corner < k and len(stage.waypoints) > 1:  # the waypoint is repeated, to wait on it
            stage.waypoints[-1] = place
        stage.add(place, leg)
        stages.append(_Stage([place]))
    return stages


def _sharp_until(
    vessel: Vessel, points: list[Point], turns: dict[int, float], k: int, following: int
) -> int | None:
    """The last corner of a turn that cannot be rounded. Between two survey lanes that is the next one."""
    turn, next_turn = turns[k], turns.get(following, 0.0)
    needed_m = (
        TURN_RESERVE * vessel.min_turn_radius_m * (math.tan(abs(turn) / 2) + math.tan(abs(next_turn) / 2))
    )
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


def _turning_place(vessel: Vessel, waterway: Waterway, waypoint: Point, number: int) -> Point:
    """The nearest place with room for it, within a length."""
    radius_m, spot = swinging_radius_m(vessel), shapely.Point(waypoint)
    room = waterway.water.intersection(spot.buffer(vessel.hull.length_m + radius_m)).buffer(-radius_m)
    if room.is_empty:
        problem = f"the turn at waypoint {number} is too sharp for the ship's turning circle"
        raise RouteError(problem, waypoint, f"To turn on the spot it needs water {2 * radius_m:.0f} m wide.")
    return Point(*shapely.shortest_line(room, spot).coords[0])


def _course(start: Point, end: Point) -> float:
    return math.atan2(end.east_m - start.east_m, end.north_m - start.north_m)
