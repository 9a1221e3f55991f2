"""The neighbours on the solver's times, and what the constraints ask towards each."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import KeepClear
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.tracks import Track

MOST_PARTNERS = 5  # a message has room for the terms of no more
PASSING_LENGTHS = 1.0  # of the two ships together: further off there is no side to keep


class NearShip(NamedTuple):
    ship: Neighbour
    track: Track
    when: Floats  # 1 at the moments at which we must keep clear of this ship, and else 0
    gap_m: float  # d_min, as the guard has it
    side: float  # 1 to keep it to starboard, -1 to port, 0 either
    share: float  # our part in making room
    side_by_side: bool
    doubt_per_m: float


def near_ships(situation: Situation, times: Floats) -> list[NearShip]:
    constraints, step_s, ships = constraints_of(situation), times[-1] - times[-2], []
    sides, doubt = constraints.sides(), situation.passage.tuning.doubt_per_m
    for k, (ship, clear) in enumerate(zip(situation.neighbours, constraints.of(KeepClear), strict=True)):
        when = 1.0 * (times - times[0] <= clear.planned_s + 2 * step_s)
        side = sides[k].side.sign if k in sides else 0.0
        track = carried_on(ship.track, times)
        ships.append(NearShip(ship, track, when, clear.least_m, side, clear.share, clear.side_by_side, doubt))
    return ships


def carried_on(track: Track, times: Floats) -> Track:
    """Beyond its track a ship keeps its last velocity."""
    inside = track.at(times)
    steps = np.maximum(times - track.times[-1], 0.0) / (track.times[-1] - track.times[-2])
    east, north = (steps * (each[-1] - each[-2]) for each in (track.east, track.north))
    return Track(times, inside.east + east, inside.north + north, inside.heading)


def wrong_sides(situation: Situation, own: Track, ships: list[NearShip]) -> int:
    """How many of them this track passes on the side that the rules forbid."""
    count = 0
    for other in ships:
        if other.side:
            east, north = other.track.east - own.east, other.track.north - own.north
            k = int(np.hypot(east, north).argmin())
            ahead_m, aside_m = resolve(east[k], north[k], np.sin(own.heading[k]), np.cos(own.heading[k]))
            near_m = PASSING_LENGTHS * (situation.passage.vessel.hull.length_m + other.ship.hull.length_m)
            count += bool(k > 0 and abs(ahead_m) < -aside_m * other.side < near_m)
    return count
