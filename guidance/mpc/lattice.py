"""A lattice of plain manoeuvres.

Which side to pass and who goes first are separate local minima, and a solver stays in the one where it
starts. The lattice tries them all. Its best is the solver's seed, and it is the fallback as well.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from guidance.mpc.manoeuvres import Manoeuvres, attainable, rough_stations, sail
from guidance.mpc.outlook import Outlook
from guidance.scales import BRAKING_SHARE, POWER_SHARE, STEPS
from nautical.geometry import Floats

SHARES_OF_ROOM = (0.2, 0.45, 0.7, 1.0)
SIDESTEP_STEPS = 3  # a sidestep is spread over these, because a sudden one swings the stern out
# Speed factor, and the share of the horizon until she speeds up again.
FULL_SPEED, EASING, STOP = (1.0, 0.0), (0.6, 0.45), (0.0, 2.0)
SLOWINGS = (
    (0.8, 0.45),
    (0.7, 0.2),
    EASING,
    (0.6, 0.8),
    (0.35, 0.25),
    (0.35, 0.5),
    (0.35, 2.0),
    (0.0, 0.35),
    (0.0, 0.6),
    STOP,
)
# The shares of the horizon between which a sidestep is held.
THROUGHOUT = (0.0, 2.0)
PARTLY = ((0.0, 0.3), (0.0, 0.65), (0.35, 2.0))
# A lidar sees only the first part of the horizon, and what it sees may stand close together.
AMONG_OBSTACLES = ((0.0, 0.1), (0.0, 0.17), (0.04, 2.0), (0.1, 2.0))
AFTERWARDS_STEPS = (4, 7, 10)


def lattice(outlook: Outlook) -> Manoeuvres:
    """The first is the plan that she is sailing, and the last a full stop on her present line."""
    situation, continued = outlook.situation, outlook.continued
    old_offsets_m, old_speeds = continued.legs.offset_m[0], continued.speeds_mps[0]
    speeds = {slowing: _speeds(outlook, *slowing) for slowing in (FULL_SPEED, *SLOWINGS)}
    home_m = outlook.home_m(continued.poses.along_m[0])
    throughout = _sidesteps(outlook, home_m, *THROUGHOUT)
    among_obstacles = any(ship.obstacle for ship in situation.neighbours)
    spans = PARTLY + AMONG_OBSTACLES * among_obstacles
    partly = [offsets_m for held in spans for offsets_m in _sidesteps(outlook, home_m, *held)]
    pairs = [
        (old_offsets_m, old_speeds),
        *product([home_m, *throughout], [old_speeds]),
        *product([home_m, old_offsets_m], speeds.values()),
        *product(throughout, [speeds[FULL_SPEED], speeds[EASING], speeds[STOP]]),
        *product(partly, [speeds[FULL_SPEED]]),
        *(afterwards(outlook, throughout) if among_obstacles else ()),
        (np.full(STEPS, situation.station.cross_track_m), speeds[STOP]),
    ]
    offsets_m, speeds_mps = (np.array(column) for column in zip(*pairs, strict=True))
    offsets_m[1:] = outlook.fitted(offsets_m[1:], rough_stations(situation, speeds_mps[1:])[:, :-1])
    return sail(situation, offsets_m, speeds_mps)


def afterwards(outlook: Outlook, lanes_m: Sequence[Floats]) -> Iterator[tuple[Floats, Floats]]:
    """Her plan for a while, and then a lane or a stop: a new obstacle must not spoil a dodge begun."""
    situation, continued = outlook.situation, outlook.continued
    offsets_m, speeds_mps = continued.legs.offset_m[0], continued.speeds_mps[0]
    for step in AFTERWARDS_STEPS:
        for lane_m in lanes_m:
            yield np.where(np.arange(STEPS) < step, offsets_m, lane_m), speeds_mps
        braking_s = np.maximum(situation.times - situation.times[step], 0.0)
        slowed_mps = speeds_mps[step] - BRAKING_SHARE * outlook.passage.vessel.max_decel_mps2 * braking_s
        yield offsets_m, attainable(situation, np.where(braking_s > 0, slowed_mps, speeds_mps))


def _speeds(outlook: Outlook, factor: float, until: float) -> Floats:
    vessel, situation = outlook.passage.vessel, outlook.situation
    slowed = attainable(situation, np.full(STEPS + 1, factor * vessel.speed_mps))
    turn = min(round(until * STEPS), STEPS)
    gained = POWER_SHARE * vessel.max_accel_mps2 * (situation.times[turn:] - situation.times[turn])
    slowed[turn:] = slowed[turn] + gained
    return attainable(situation, slowed)


def _sidesteps(outlook: Outlook, home_m: Floats, start: float, end: float) -> list[Floats]:
    port_m, starboard_m = outlook.room(outlook.continued.poses.along_m[0])
    middle = len(port_m) // 2
    targets_m = np.outer((np.sort(port_m)[middle], np.sort(starboard_m)[middle]), SHARES_OF_ROOM).reshape(
        -1, 1
    )
    steps = np.arange(1, STEPS + 1)
    begun, ended = (np.clip((steps - share * STEPS) / SIDESTEP_STEPS, 0.0, 1.0) for share in (start, end))
    held_m = outlook.steered_for_m + begun * (targets_m - outlook.steered_for_m)
    return list(held_m + ended * (home_m - held_m))
