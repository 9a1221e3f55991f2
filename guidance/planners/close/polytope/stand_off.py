"""Bow to bow in a canal where neither can get round the other alone, so that both must step aside."""

import math
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.close.polytope.avoidance import dot
from vaarweg.guidance.planners.close.polytope.nmpc import Wall
from vaarweg.guidance.planners.close.polytope.walls import CUSHION_BEAMS, TOLERANCE_BEAMS
from vaarweg.guidance.planners.close.seeds import is_stalled
from vaarweg.guidance.planners.close.traffic import NearShip
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import Situation

FACING = -0.7  # the cosine between their headings
ASIDE_IN = 0.3  # of a horizon


class Parting(NamedTuple):
    """A line between the two, along the route. For one horizon each keeps to its own side of it."""

    normal: complex
    at_m: float
    from_s: float

    def wall(self, situation: Situation, seed: Trajectory) -> Wall:
        due = (seed.times - self.from_s) / situation.passage.tuning.horizon_s
        room_m = np.where((due > ASIDE_IN) & (due < 1), 0.0, np.inf)
        return Wall(np.full(len(due), self.normal), np.full(len(due), self.at_m), room_m)


def parting(situation: Situation, ships: list[NearShip], last: Parting | None) -> Parting | None:
    fix, hull = situation.fix, situation.passage.vessel.hull
    if last and fix.time_s < last.from_s + situation.passage.tuning.horizon_s:
        return last
    for other in ships if is_stalled(situation) else ():
        track, there = other.track, other.track.position(0)
        facing = math.cos(other.track.heading[0] - situation.station.direction) < FACING
        near = math.dist(fix.position, there) < 1.5 * (hull.length_m + other.ship.hull.length_m)
        stuck = math.dist(there, track.position(len(track.times) // 3)) < other.ship.hull.length_m
        if facing and near and stuck and other.ship.cooperates and other.side_by_side:
            normal = -(other.side or -1) * 1j * np.exp(1j * situation.station.direction)
            midway, beam_m = fix.position.midway_to(there), max(hull.beam_m, other.ship.hull.beam_m)
            gap_m = other.gap_m + 2 * (TOLERANCE_BEAMS + CUSHION_BEAMS) * beam_m
            at_m = dot(normal, np.asarray(complex(midway.north_m, midway.east_m))) + gap_m / 2
            return Parting(normal, float(at_m), fix.time_s)
    return None
