"""Plain ways to follow a convoy: each lane beside the goal, at each distance astern of it."""

from itertools import product

import numpy as np

from vaarweg.guidance.planners.flocking.flock import Flock
from vaarweg.guidance.planners.mpc.lattice import afterwards, edging
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres, attainable, rough_stations, sail
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats

LANES_BEAMS = (-5.5, -3.7, -1.9, 1.9, 3.7, 5.5)
ASTERN_SPACINGS = (0.0, 1.0, 3.0)
CLOSING_STEPS = 3.0
SIDESTEP_STEPS = 3  # from dead astern a ship must move aside before it can come alongside


def seeds(prediction: Prediction, flock: Flock) -> Manoeuvres:
    """The first is the current plan."""
    situation, continued = prediction.situation, prediction.continued
    beam_m, here_m = prediction.passage.vessel.hull.beam_m, np.full(STEPS, situation.station.cross_track_m)
    astern_m = np.outer(np.ones(STEPS), flock.spacing_m * np.array([*ASTERN_SPACINGS, 0.0]))
    as_now_m = flock.next_ahead.along_m[1:] - flock.next_ahead.along_m[0] + situation.station.along_m
    astern_m[:SIDESTEP_STEPS, -1] = (flock.goal.along_m - as_now_m)[:SIDESTEP_STEPS]
    speeds_mps = _keeping_astern(prediction, flock, astern_m)
    look_ahead_m = prediction.passage.tuning.look_ahead_m
    stop_mps = attainable(situation, np.zeros(STEPS + 1))
    pairs = [(continued.legs.offset_m[0], continued.speeds_mps[0]), (here_m, stop_mps)]
    for speeds, stations_m in zip(speeds_mps, rough_stations(situation, speeds_mps)[:, :-1], strict=True):
        # A ship steers for an offset well before it gets there.
        ahead_m = stations_m + look_ahead_m
        beside_m = (flock.foremost.wake_m(ahead_m) + beam_m * lane for lane in LANES_BEAMS)
        lanes_m = [flock.next_ahead.wake_m(ahead_m), here_m, pairs[0][0], *beside_m]
        pairs += product(prediction.fitted(np.array(lanes_m), stations_m), [speeds])
    if any(ship.obstacle for ship in situation.neighbours):
        wake_m = flock.foremost.wake_m(continued.poses.along_m[0, :-1] + look_ahead_m)
        pairs += afterwards(prediction, [wake_m + beam_m * lane for lane in (0.0, *LANES_BEAMS)])
        pairs += edging(prediction)
    return sail(situation, *(np.array(column) for column in zip(*pairs, strict=True)))


def _keeping_astern(prediction: Prediction, flock: Flock, astern_m: Floats) -> Floats:
    """The speeds for distances astern of the goal, which are indexed [step, manoeuvre]."""
    situation, vessel, goal = prediction.situation, prediction.passage.vessel, flock.goal
    closing_s = max(CLOSING_STEPS * prediction.passage.tuning.step_s, vessel.stopping_s / 2)
    speeds_mps = [np.full(astern_m.shape[1], max(situation.fix.speed_mps, 0.0))]
    along_m = np.full(astern_m.shape[1], situation.station.along_m)
    drift_mps = prediction.passage.current(goal.along_m)[0] + situation.fix.drift_mps
    for step, duration_s in enumerate(prediction.durations_s):
        last_mps, share_s = speeds_mps[-1], situation.passage.tuning.power_share * duration_s
        short_m = goal.along_m[step] - astern_m[step] - along_m - (last_mps + drift_mps[step]) * duration_s
        wanted_mps = np.clip(goal.ahead_mps[step] + short_m / closing_s, 0.0, prediction.full_speed[step + 1])
        limits_mps = -vessel.max_decel_mps2 * share_s, vessel.max_accel_mps2 * share_s
        change_mps = np.clip(wanted_mps - last_mps, *limits_mps)
        speeds_mps.append(last_mps + change_mps)
        along_m += (last_mps + change_mps / 2 + drift_mps[step]) * duration_s
    return attainable(situation, np.array(speeds_mps).T)
