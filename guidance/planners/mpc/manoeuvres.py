"""Offsets and speeds over the horizon, and the tracks that they lead to."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from vaarweg.guidance import leeway, los
from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import EaseAway
from vaarweg.guidance.planners.mpc.model import Agility, ControlStep, Pose
from vaarweg.guidance.planners.mpc.rollout import roll_out
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.nautical.tracks import Track


@dataclass(frozen=True, eq=False)
class Manoeuvres:
    """Arrays are indexed [manoeuvre, step] or [manoeuvre, moment]."""

    times: Floats
    speeds_mps: Floats
    legs: ControlStep
    poses: Pose
    east: Floats
    north: Floats
    direction: Floats  # of the guiding line
    heading: Floats

    def pick(self, index: int) -> "Manoeuvres":
        one = slice(index, index + 1)
        legs = ControlStep(*(rows if rows.ndim == 1 else rows[one] for rows in self.legs))
        places = (rows[one] for rows in (self.east, self.north, self.direction, self.heading))
        poses = Pose(*(rows[one] for rows in self.poses))
        return Manoeuvres(self.times, self.speeds_mps[one], legs, poses, *places)

    def plan(self, index: int = 0) -> Plan:
        track = Track(self.times, self.east[index], self.north[index], self.heading[index])
        along_m, cross_track_m = self.poses.along_m[index], self.poses.cross_track_m[index]
        return Plan(self.legs.offset_m[index], self.speeds_mps[index], along_m, cross_track_m, track)


def gaining_mps2(situation: Situation) -> float:
    return situation.passage.tuning.power_share * situation.passage.vessel.max_accel_mps2


def attainable(situation: Situation, speeds_mps: Floats) -> Floats:
    """The nearest speeds that the ship may sail, and can have reached at each moment."""
    vessel, elapsed_s = situation.passage.vessel, situation.times - situation.times[0]
    now_mps = max(situation.fix.speed_mps, -vessel.max_astern_mps)
    braking_mps2 = situation.passage.tuning.power_share * vessel.max_decel_mps2
    least_mps, most_mps = speed_range_mps(situation)
    speeds_mps = np.minimum(np.maximum(speeds_mps, least_mps), most_mps)
    if (most_mps[1:] > most_mps[:-1]).any():  # where a limit ends, the ship needs time to speed up
        gained_mps = gaining_mps2(situation) * elapsed_s
        floor_mps = np.maximum(most_mps, now_mps - braking_mps2 * elapsed_s)
        speeds_mps = np.minimum(speeds_mps, gained_mps + np.minimum.accumulate(floor_mps - gained_mps))
    slowest = now_mps - braking_mps2 * elapsed_s
    fastest = now_mps + gaining_mps2(situation) * elapsed_s
    return np.asarray(np.minimum(np.maximum(speeds_mps, slowest), fastest))


def within_power(situation: Situation, speeds_mps: Floats) -> Floats:
    """With no step that gains or loses more speed than the ship can."""
    vessel, share = situation.passage.vessel, situation.passage.tuning.power_share
    elapsed_s = share * (situation.times - situation.times[0])
    gained_mps, lost_mps = vessel.max_accel_mps2 * elapsed_s, vessel.max_decel_mps2 * elapsed_s
    speeds_mps = np.minimum.accumulate(speeds_mps - gained_mps, axis=-1) + gained_mps
    return np.asarray(np.maximum.accumulate(speeds_mps + lost_mps, axis=-1) - lost_mps)


def rough_stations(situation: Situation, speeds_mps: Floats) -> Floats:
    """How far along the ship is at each moment if it keeps to the guiding line."""
    passage, durations_s = situation.passage, situation.times[1:] - situation.times[:-1]
    along_m = np.full(speeds_mps.shape, situation.station.along_m)
    along_m[..., 1:] += ((_step_means(speeds_mps) + situation.fix.drift_mps) * durations_s).cumsum(axis=-1)
    if not passage.fastest_current_mps:
        return along_m
    drift_m = np.zeros(speeds_mps.shape)
    for _ in range(2):
        drift_m[..., 1:] = np.cumsum(passage.current(along_m + drift_m)[0][..., :-1] * durations_s, axis=-1)
    return np.asarray(along_m + drift_m)


def sail(situation: Situation, offsets_m: Floats, speeds_mps: Floats) -> Manoeuvres:
    passage, fix, station = situation.passage, situation.fix, situation.station
    start = Pose(
        station.along_m, station.cross_track_m, wrap(los.deviation(passage, fix, station)), fix.rate_of_turn
    )
    durations_s = situation.times[1:] - situation.times[:-1]
    for limit in constraints_of(situation).of(EaseAway):
        offsets_m = limit.allowed_m(offsets_m, rough_stations(situation, speeds_mps)[:, :-1])
    poses, legs = roll_out(
        passage, Agility.of(situation), start, offsets_m, _step_means(speeds_mps), durations_s, fix.drift_mps
    )
    leeway_mps = leeway.foreseen_mps(passage.vessel, fix, speeds_mps) if fix.leeway_mps else 0 * speeds_mps
    if fix.leeway_mps:
        drift_m = leeway.drift_m(passage, leeway_mps, speeds_mps, durations_s)
        poses = poses._replace(cross_track_m=poses.cross_track_m + drift_m)
    east, north, direction = passage.line.place(poses.along_m, poses.cross_track_m)
    heading = direction + poses.deviation
    if passage.fastest_current_mps or fix.leeway_mps:
        across_mps = passage.current(poses.along_m)[1] + leeway.corrected_mps(leeway_mps, speeds_mps)
        heading += los.crab(passage, across_mps, speeds_mps)
    return Manoeuvres(situation.times, speeds_mps, legs, poses, east, north, direction, heading)


@lru_cache(maxsize=1)  # if it cannot be kept, the solver starts from it
def continued(situation: Situation) -> Manoeuvres:
    """The plan being sailed, from where the ship is now."""
    assert situation.previous
    offsets_m, speeds_mps = carried_over(situation, situation.previous)
    return sail(situation, offsets_m[None], speeds_mps[None])


def carried_over(situation: Situation, plan: Plan) -> tuple[Floats, Floats]:
    """An earlier plan's offsets and speeds, at this situation's times."""
    times = situation.times
    return plan.offsets_at(_step_means(times)), attainable(situation, plan.speeds_at(times))


def _step_means(values: Floats) -> Floats:
    return (values[..., 1:] + values[..., :-1]) / 2
