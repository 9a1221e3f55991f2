"""Offsets and speeds over the horizon, and the tracks that they lead to."""

from dataclasses import dataclass

import numpy as np

from guidance import los
from guidance.mpc.model import Agility, Leg, Pose, roll_out
from guidance.planning import Plan, Situation
from guidance.scales import POWER_SHARE
from nautical.geometry import Floats, wrap
from nautical.tracks import Track


@dataclass(frozen=True, eq=False)
class Manoeuvres:
    """Arrays are indexed [manoeuvre, step] or [manoeuvre, moment]."""

    times: Floats
    speeds_mps: Floats
    legs: Leg
    poses: Pose
    east: Floats
    north: Floats
    direction: Floats  # of the guiding line
    heading: Floats

    def plan(self, index: int = 0) -> Plan:
        track = Track(self.times, self.east[index], self.north[index], self.heading[index])
        along_m, cross_track_m = self.poses.along_m[index], self.poses.cross_track_m[index]
        return Plan(self.legs.offset_m[index], self.speeds_mps[index], along_m, cross_track_m, track)


def attainable(situation: Situation, speeds_mps: Floats) -> Floats:
    """The nearest speeds that she can have reached at each moment."""
    vessel, elapsed_s = situation.passage.vessel, situation.times - situation.times[0]
    now_mps = min(max(situation.fix.speed_mps, 0.0), vessel.speed_mps)
    slowest = now_mps - POWER_SHARE * vessel.max_decel_mps2 * elapsed_s
    fastest = now_mps + POWER_SHARE * vessel.max_accel_mps2 * elapsed_s
    return np.minimum(np.maximum(speeds_mps, slowest), fastest)


def rough_stations(situation: Situation, speeds_mps: Floats) -> Floats:
    """How far along she is at each moment if she keeps to the guiding line."""
    passage, durations_s = situation.passage, np.diff(situation.times)
    along_m = np.full(speeds_mps.shape, situation.station.along_m)
    along_m[..., 1:] += np.cumsum(_step_means(speeds_mps) * durations_s, axis=-1)
    drift_m = np.zeros(speeds_mps.shape)
    for _ in range(2 if passage.has_current else 0):
        drift_m[..., 1:] = np.cumsum(passage.current(along_m + drift_m)[0][..., :-1] * durations_s, axis=-1)
    return along_m + drift_m


def sail(situation: Situation, offsets_m: Floats, speeds_mps: Floats) -> Manoeuvres:
    passage, fix, station = situation.passage, situation.fix, situation.station
    stations_m = rough_stations(situation, speeds_mps)
    run_m = np.diff(stations_m)
    fields = np.zeros((*offsets_m.shape, len(Leg._fields)))
    legs = Leg(*fields.transpose(2, 0, 1))
    legs.offset_m[:], legs.speed_mps[:], legs.duration_s[:] = (
        offsets_m,
        _step_means(speeds_mps),
        np.diff(situation.times),
    )
    np.divide(
        np.diff(passage.line.directions(stations_m)), run_m, out=legs.curvature, where=abs(run_m) > 1e-6
    )
    crab: Floats | float = 0.0
    if passage.has_current:
        along_mps, across_mps = passage.current(stations_m)
        legs.current_mps[:] = along_mps[:, :-1]
        crab = los.crab(passage, across_mps, speeds_mps)

    start = Pose(station.along_m, station.cross_track_m, wrap(los.deviation(passage, fix, station)))
    poses = roll_out(Agility.of(passage), start, fields)
    east, north, direction = passage.line.place(poses.along_m, poses.cross_track_m)
    return Manoeuvres(
        situation.times, speeds_mps, legs, poses, east, north, direction, direction + poses.deviation + crab
    )


def carried_over(situation: Situation, plan: Plan) -> tuple[Floats, Floats]:
    """An earlier plan's offsets and speeds, at this situation's times."""
    return plan.offsets_at(_step_means(situation.times)), attainable(
        situation, plan.speeds_at(situation.times)
    )


def _step_means(values: Floats) -> Floats:
    return (values[..., 1:] + values[..., :-1]) / 2
