"""A lattice of plain manoeuvres.

Which side to pass and who goes first are separate local minima, and a solver stays in the one where it
starts. The lattice tries them all. Its best is the solver's seed, and it is the fallback as well.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, product

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import EaseAway
from vaarweg.guidance.los import handling_of
from vaarweg.guidance.planners.mpc.manoeuvres import (
    Manoeuvres,
    attainable,
    gaining_mps2,
    rough_stations,
    sail,
)
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats, wrap

SHARES_OF_ROOM = (0.2, 0.45, 0.7, 1.0)
SIDESTEP_STEPS = 3  # a sidestep is spread over these, because a sudden one swings the stern out
# Speed factor, and the share of the horizon until the ship speeds up again.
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
EASING_SHARES = (1.0, 0.5, 0.25)
EDGING_BEAMS = (-4.0, -1.2, -0.4, 0.0, 0.4, 1.2, 4.0)  # from the present line
EDGING_SPEED, EDGING_WAITS_STEPS = 0.15, (0, 10)


def lattice(prediction: Prediction, to_beat_s: float = math.inf) -> Manoeuvres:
    """The first is the current plan, and the last a full stop on the present line.

    Those are left out that would cost `to_beat_s` even in clear water.
    """
    situation, continued = prediction.situation, prediction.continued
    old_offsets_m, old_speeds = continued.legs.offset_m[0], continued.speeds_mps[0]
    speeds = dict(zip((FULL_SPEED, *SLOWINGS), _speeds(prediction), strict=True))
    home_m = prediction.home_m(continued.poses.along_m[0])
    among_obstacles = any(ship.obstacle for ship in situation.neighbours)
    spans = THROUGHOUT, *PARTLY, *AMONG_OBSTACLES * among_obstacles
    throughout, *partly = _sidesteps(prediction, home_m, spans)
    pairs = [
        (old_offsets_m, old_speeds),
        *product([home_m, *throughout], [old_speeds]),
        *product([home_m, old_offsets_m], speeds.values()),
        *product(throughout, [speeds[FULL_SPEED], speeds[EASING], speeds[STOP]]),
        *product(chain(*partly), [speeds[FULL_SPEED]]),
        *(chain(afterwards(prediction, throughout), edging(prediction)) if among_obstacles else ()),
        (np.full(STEPS, situation.station.cross_track_m), speeds[STOP]),
    ]
    offsets_m, speeds_mps = (np.array(column) for column in zip(*pairs, strict=True))
    along_m = rough_stations(situation, speeds_mps)
    offsets_m[1:] = prediction.fitted(offsets_m[1:], along_m[1:, :-1])
    for row, eased_m in enumerate(off_the_quay(prediction, home_m), start=1):
        offsets_m, speeds_mps = (
            np.insert(offsets_m, row, eased_m, 0),
            np.insert(speeds_mps, row, speeds[FULL_SPEED], 0),
        )
        along_m = np.insert(along_m, row, rough_stations(situation, speeds[FULL_SPEED]), 0)
    hopeful = prediction.sailing_s(offsets_m, speeds_mps, along_m) < to_beat_s
    hopeful[0] = True
    return sail(situation, offsets_m[hopeful], speeds_mps[hopeful])


def off_the_quay(prediction: Prediction, home_m: Floats) -> Iterator[Floats]:
    """Straight on, and ever more away from a near bank, even where the route turns away at once."""
    situation, passage = prediction.situation, prediction.passage
    fix, line, ship = situation.fix, passage.line, handling_of(passage, situation.fix)
    for near in constraints_of(situation).of(EaseAway):
        along_m = rough_stations(situation, prediction.full_speed)[:-1]
        east, north, _ = line.place(along_m)
        east_m, north_m = east - fix.position.east_m, north - fix.position.north_m
        off_m = east_m * math.cos(fix.heading) - north_m * math.sin(fix.heading)
        lead_m = ship.response_s * ship.cruising_mps + ship.pivot_m
        angle = wrap(fix.heading - line.directions(along_m + lead_m))
        straight_m = passage.tuning.look_ahead_m * angle - off_m
        for share in EASING_SHARES:
            gained_m = near.away_m * np.expm1(
                np.minimum(share * (along_m - near.from_m) / near.growth_m, 20.0)
            )
            yield near.side.sign * np.maximum(near.side.sign * straight_m - gained_m, near.side.sign * home_m)


def afterwards(prediction: Prediction, lanes_m: Floats | Sequence[Floats]) -> Iterator[tuple[Floats, Floats]]:
    """The current plan for a while, then a lane or a stop: a new obstacle must not spoil a swerve."""
    situation, continued = prediction.situation, prediction.continued
    offsets_m, speeds_mps = continued.legs.offset_m[0], continued.speeds_mps[0]
    braking_mps2 = prediction.passage.tuning.braking_share * prediction.passage.vessel.max_decel_mps2
    for step in AFTERWARDS_STEPS:
        for lane_m in lanes_m:
            yield np.where(np.arange(STEPS) < step, offsets_m, lane_m), speeds_mps
        braking_s = np.maximum(situation.times - situation.times[step], 0.0)
        slowed_mps = speeds_mps[step] - braking_mps2 * braking_s
        yield offsets_m, attainable(situation, np.where(braking_s > 0, slowed_mps, speeds_mps))


def edging(prediction: Prediction) -> Iterator[tuple[Floats, Floats]]:
    """Very slowly past what is close ahead. It is as prompt as a stop, and the ship does not get stuck."""
    situation, vessel = prediction.situation, prediction.passage.vessel
    for step, beams in product(EDGING_WAITS_STEPS, EDGING_BEAMS):
        gained_mps = gaining_mps2(situation) * (situation.times - situation.times[step])
        slow_mps = EDGING_SPEED * vessel.speed_mps
        speeds_mps = np.clip(gained_mps, 0.0, slow_mps) if step else np.full(STEPS + 1, slow_mps)
        lane_m = situation.station.cross_track_m + beams * vessel.hull.beam_m
        yield np.full(STEPS, lane_m), attainable(situation, speeds_mps)


def _speeds(prediction: Prediction) -> Floats:
    vessel, situation = prediction.passage.vessel, prediction.situation
    factors, until = np.array((FULL_SPEED, *SLOWINGS)).T[:, :, None]
    slowed = attainable(situation, np.where(factors, factors * np.full(STEPS + 1, vessel.speed_mps), -np.inf))
    turn = np.minimum(np.round(until * STEPS), STEPS).astype(int)
    since_s = situation.times - situation.times[turn]
    regained = np.take_along_axis(slowed, turn, axis=1) + gaining_mps2(situation) * since_s
    return attainable(situation, np.where(since_s >= 0, regained, slowed))


def _sidesteps(prediction: Prediction, home_m: Floats, spans: Sequence[tuple[float, float]]) -> Floats:
    """As [span, lane, step]."""
    room_m = np.sort(prediction.room(prediction.continued.poses.along_m[0]))[:, (STEPS + 1) // 2]
    lanes_m = np.outer(room_m, SHARES_OF_ROOM).reshape(-1, 1)
    steps = np.arange(1, STEPS + 1) - STEPS * np.array(spans).T[:, :, None, None]
    begun, ended = np.clip(steps / SIDESTEP_STEPS, 0.0, 1.0)
    held_m = prediction.steered_for_m + begun * (lanes_m - prediction.steered_for_m)
    return np.asarray(held_m + ended * (home_m - held_m))
