"""Where the solver starts. It finds the nearest optimum, so the seed decides who passes where."""

import math

import numpy as np

from vaarweg.guidance.constraints.gathering import speed_range_mps
from vaarweg.guidance.planners.close.model import Boat, BoatState, BoatStep, Control, advance
from vaarweg.guidance.planners.close.traffic import NearShip, wrong_sides
from vaarweg.guidance.planners.close.trajectory import Trajectory, times_of
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.geometry import Floats, clamp, resolve
from vaarweg.nautical.tracks import Track

EXPLORE_EVERY = 4  # cycles
SIDESTEP_BEAMS = 2.2
STALLED = 0.2  # of cruising speed
HELD_UP = 0.6  # of the speed that is allowed, at the end of the plan


def continued(situation: Situation, steps: int, last: Trajectory | None) -> Trajectory:
    """The last solution moved up to now. Without one, the plan being sailed, or else the line."""
    times, plan = times_of(situation, steps), situation.previous
    if last is not None:
        return last if last.times[0] == times[0] else _moved_up(situation, times, last)
    if plan is not None:
        return _along(situation, times, plan.track, plan.speeds_mps, plan.along_m)
    speeds_mps = np.full(len(times), situation.fix.speed_mps)
    along_m = situation.station.along_m + speeds_mps * (times - times[0])
    track = Track(times, *situation.passage.line.place(along_m, situation.station.cross_track_m))
    return _along(situation, times, track, speeds_mps, along_m)


def lawful(situation: Situation, steps: int) -> Trajectory:
    """The best of the default planner's lattice, which knows the sides and when to wait. It is slow."""
    prediction = Prediction(situation)
    choices = lattice(prediction)
    best = int(prediction.score(choices).total.argmin())
    track = Track(situation.times, choices.east[best], choices.north[best], choices.heading[best])
    times = times_of(situation, steps)
    return _along(situation, times, track, choices.speeds_mps[best], choices.poses.along_m[best])


def sidesteps(situation: Situation, steps: int) -> list[Trajectory]:
    """To starboard and to port, and only then ahead. The lattice has no turn on the spot."""
    passage, station, times = situation.passage, situation.station, times_of(situation, steps)
    shares = (times - times[0]) / passage.tuning.horizon_s
    speeds_mps = speed_range_mps(situation)[1][0] * np.interp(shares, (0.0, 0.2, 0.5), (0.0, 0.0, 0.7))
    along_m = station.along_m + np.cumsum(speeds_mps * np.gradient(times) * (shares > 0.4))
    own = passage.vessel.hull
    beam_m = max([own.beam_m, *(ship.yardstick(own).beam_m for ship in situation.neighbours)])
    found = []
    for side in (1, -1):
        aside_m = side * SIDESTEP_BEAMS * beam_m * np.interp(shares, (0.2, 0.5), (0.0, 1.0))
        east, north, direction = passage.line.place(along_m, station.cross_track_m + aside_m)
        heading = direction + side * np.interp(shares, (0.0, 0.25, 0.35, 0.6), (0.0, 1.0, 1.0, 0.0))
        found.append(_along(situation, times, Track(times, east, north, heading), speeds_mps, along_m))
    return found


def stopping(situation: Situation, steps: int) -> Trajectory:
    """Full astern until the boat has stopped. Unlike other seeds, this can be sailed as it is."""
    passage, fix, times = situation.passage, situation.fix, times_of(situation, steps)
    boat, durations_s = Boat.of(passage.vessel), np.diff(times)
    current = passage.waterway.current_at(fix.position)
    held = passage.holding_speed_mps(situation.station.along_m) / boat.speed_mps
    surge, turn = fix.speed_mps / boat.speed_mps, fix.rate_of_turn / boat.turn_radps
    state = BoatState(0.0, 0.0, fix.heading, surge, turn, 0.0)
    states, thrusts = [state], []
    for duration_s in durations_s:
        step = BoatStep.of(boat, duration_s, (current.east_m, current.north_m, 0.0))
        steady = (held - state.surge * step.surge_left) / (1 - step.surge_left)
        thrusts.append(clamp(steady / (2 * boat.surge_gain), -1.0, 1.0))
        states.append(state := advance(boat, state, Control(thrusts[-1], thrusts[-1]), step))
    rows, thrust = BoatState(*np.array(states).T), np.array([*thrusts, thrusts[-1]])
    east_m, north_m = boat.length_m * rows.east, boat.length_m * rows.north
    direction = situation.station.direction
    ahead_m, _ = resolve(east_m, north_m, np.sin(direction), np.cos(direction))
    return Trajectory(
        times,
        fix.position.east_m + east_m,
        fix.position.north_m + north_m,
        rows.heading,
        rows.surge * boat.speed_mps,
        rows.turn * boat.turn_radps,
        situation.station.along_m + ahead_m,
        thrust,
        thrust,
    )


def is_stalled(situation: Situation) -> bool:
    return situation.fix.speed_mps < STALLED * situation.passage.vessel.speed_mps


def is_our_turn(situation: Situation, every: int = EXPLORE_EVERY) -> bool:
    """Once in so many cycles. Ships take turns to try other seeds, which breaks a symmetry."""
    passage = situation.passage
    cycle = math.floor(float(situation.times[0]) / passage.tuning.period_s)
    return (cycle + passage.vessel.mmsi) % every == 0


def worth_exploring(situation: Situation, seed: Trajectory, ships: list[NearShip]) -> bool:
    """On the wrong side, and now and then while held up."""
    held_up = bool(ships) and seed.surge_mps[-1] < HELD_UP * speed_range_mps(situation)[1][-1]
    return bool((held_up and is_our_turn(situation)) or wrong_sides(situation, seed.track, ships))


def _along(
    situation: Situation, times: Floats, track: Track, speeds_mps: Floats, along_m: Floats
) -> Trajectory:
    """With the thrust that would sail it."""
    boat = Boat.of(situation.passage.vessel)
    turn_radps = np.gradient(track.heading, track.times)
    surge = (speeds_mps + boat.surge_lag_s * np.gradient(speeds_mps, track.times)) / boat.speed_mps
    ahead, apart = surge / boat.surge_gain, turn_radps / boat.turn_radps / boat.yaw_gain
    port, starboard = (np.clip((ahead + sign * apart) / 2, -1.0, 1.0) for sign in (1, -1))
    rows = track.east, track.north, track.heading, speeds_mps, turn_radps, along_m, port, starboard
    return _moved_up(situation, times, Trajectory(track.times, *rows))


def _moved_up(situation: Situation, times: Floats, last: Trajectory) -> Trajectory:
    """It starts at the fix, and past its old end runs on beside the line."""
    rows = last.east, last.north, last.heading, last.surge_mps, last.turn_radps, last.along_m
    east, north, heading, surge_mps, turn_radps, along_m, port, starboard = (
        np.interp(times, last.times, row) for row in (*rows, last.port, last.starboard)
    )
    beyond = times > last.times[-1]
    if beyond.any():
        last_mps = (last.along_m[-1] - last.along_m[-2]) / (last.times[-1] - last.times[-2])
        stations_m = last.along_m[-1] + last_mps * np.append(0.0, times[beyond] - last.times[-1])
        line_east, line_north, direction = situation.passage.line.place(stations_m)
        sin, cos = np.sin(direction), np.cos(direction)
        ahead_m, aside_m = resolve(east[-1] - line_east[0], north[-1] - line_north[0], sin[0], cos[0])
        east[beyond] = (line_east + ahead_m * sin + aside_m * cos)[1:]
        north[beyond] = (line_north + ahead_m * cos - aside_m * sin)[1:]
        heading[beyond] += direction[1:] - direction[0]
        along_m[beyond] = stations_m[1:]
    fix = situation.fix
    heading += math.tau * round((fix.heading - heading[0]) / math.tau)
    east[0], north[0], heading[0], along_m[0] = *fix.position, fix.heading, situation.station.along_m
    surge_mps[0], turn_radps[0] = fix.speed_mps, fix.rate_of_turn
    return Trajectory(times, east, north, heading, surge_mps, turn_radps, along_m, port, starboard)
