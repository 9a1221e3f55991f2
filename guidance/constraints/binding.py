"""The constraint that binds: the one that a plan slows or leaves its route for.

It is read from the plan and the constraints, so it works for any planner. No plan depends on it.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import (
    Constraint,
    Corridor,
    EaseAway,
    KeepClear,
    SpeedCap,
    StepAside,
    StopBefore,
)
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.duties import Side

SOON_STEPS = 3  # of the plan: what it does later may still change
BINDS_WITHIN = 0.15  # of the cruising speed
FULL_SPEED = 0.97


class Bound(NamedTuple):
    constraint: Constraint
    ship: int | None  # the MMSI of the ship that it is for


def soon_mps(situation: Situation, cap: SpeedCap) -> float:
    return float(np.broadcast_to(cap.most_mps, situation.times.shape)[: SOON_STEPS + 1].min())


def on_speed(
    situation: Situation, planned_mps: float, within_mps: float | None = None
) -> SpeedCap | StopBefore | None:
    """The lowest limit, if the plan sails within `within_mps` of it, or holds a place."""
    constraints, cruising_mps = constraints_of(situation), situation.passage.vessel.speed_mps
    within_mps = BINDS_WITHIN * cruising_mps if within_mps is None else within_mps
    binds_mps = min(planned_mps + within_mps, FULL_SPEED * cruising_mps)
    cap = min(constraints.of(SpeedCap), key=lambda each: soon_mps(situation, each), default=None)
    capped_mps = soon_mps(situation, cap) if cap else math.inf
    stops = constraints.of(StopBefore)
    if stops and speed_range_mps(situation)[1][0] < min(capped_mps, binds_mps):
        return min(stops, key=lambda each: each.along_m)
    return cap if capped_mps <= binds_mps or situation.hold else None


def nearest_of(situation: Situation, ships: Collection[int]) -> Bound | None:
    """The margin of the nearest among these MMSIs."""
    margins = zip(situation.neighbours, constraints_of(situation).of(KeepClear), strict=True)
    if not (among := [each for each in margins if each[0].mmsi in ships]):
        return None
    ship, clear = min(among, key=lambda each: math.dist(each[0].track.position(0), situation.fix.position))
    return Bound(clear, ship.mmsi)


def on_line(situation: Situation, side: Side, conflicts: Collection[int]) -> Bound | None:
    """For a plan that keeps to `side` of the route. `conflicts` are the ships in the way of the route."""
    constraints = constraints_of(situation)
    asked: list[Constraint] = [
        *(each for each in constraints.of(StopBefore) if each.aside_for_s and each.aside_m * side.sign > 0),
        *(each for each in constraints.of(StepAside) if each.steps and each.side is side),
        *(each for each in constraints.of(Corridor) if _shuts_out_the_route(each, side)),
    ]
    bounds = [Bound(each, each.ship or _whose(situation, each)) for each in asked]
    in_the_way = nearest_of(situation, conflicts)
    if in_the_way:  # what a duty asks for that ship says more than its margin does
        return next((each for each in bounds if each.ship == in_the_way.ship), in_the_way)
    bounds += (Bound(each, None) for each in constraints.of(EaseAway) if each.side is side)
    return bounds[0] if bounds else None


def _shuts_out_the_route(corridor: Corridor, side: Side) -> bool:
    return corridor.port_m > 0 if side is Side.STARBOARD else corridor.starboard_m < 0


def _whose(situation: Situation, constraint: Constraint) -> int | None:
    """All that one duty asks carries the same reason."""
    margins = zip(situation.neighbours, constraints_of(situation).of(KeepClear), strict=True)
    bound = nearest_of(situation, {ship.mmsi for ship, clear in margins if clear.reason == constraint.reason})
    return bound.ship if bound else None
