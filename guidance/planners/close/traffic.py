"""The neighbours on the solver's times, and what the traffic rules ask towards each."""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc.domains import terms
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.scales import least_gap_m
from vaarweg.nautical.duties import Role
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.tracks import Track

SHARES = {Role.GIVE_WAY: 0.8, Role.MUTUAL: 0.5, Role.STAND_ON: 0.2}
MOST_PARTNERS = 5  # a message has room for the terms of no more
PASSING_LENGTHS = 1.0  # of the two ships together: further off there is no side to keep


class Heeded(NamedTuple):
    ship: Neighbour
    track: Track
    when: Floats  # 1 at the moments at which we must keep clear of her, and else 0
    gap_m: float  # d_min, as the safety check has it
    side: float  # 1 to keep her to starboard, -1 to port, 0 either
    share: float  # our part in making room


def heeded(situation: Situation, times: Floats) -> list[Heeded]:
    ships, step_s = [], times[-1] - times[-2]
    for ship in situation.neighbours:
        owed = terms(situation, ship)
        ships.append(
            Heeded(
                ship,
                carried_on(ship.track, times),
                1.0 * (times - times[0] <= owed.heeded_s + 2 * step_s),
                least_gap_m(situation.passage.vessel, ship.yardstick(situation.passage.vessel.hull)),
                owed.side,
                SHARES[ship.duty.role if ship.duty else Role.MUTUAL] if ship.cooperates else 1.0,
            )
        )
    return ships


def carried_on(track: Track, times: Floats) -> Track:
    """Beyond her track she holds its last velocity."""
    inside = track.at(times)
    steps = np.maximum(times - track.times[-1], 0.0) / (track.times[-1] - track.times[-2])
    east, north = (steps * (each[-1] - each[-2]) for each in (track.east, track.north))
    return Track(times, inside.east + east, inside.north + north, inside.heading)


def wrong_sides(situation: Situation, own: Track, ships: list[Heeded]) -> int:
    """How many of them this track passes on the side that the rules forbid."""
    count = 0
    for her in ships:
        if her.side:
            east, north = her.track.east - own.east, her.track.north - own.north
            k = int(np.hypot(east, north).argmin())
            ahead_m, aside_m = resolve(east[k], north[k], np.sin(own.heading[k]), np.cos(own.heading[k]))
            near_m = PASSING_LENGTHS * (situation.passage.vessel.hull.length_m + her.ship.hull.length_m)
            count += bool(k > 0 and abs(ahead_m) < -aside_m * her.side < near_m)
    return count
