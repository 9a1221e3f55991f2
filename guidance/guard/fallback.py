"""The guard's own manoeuvres and its own plain model of the ship, for when no planner offers any."""

from itertools import product

import numpy as np

from vaarweg.guidance import los
from vaarweg.guidance.constraints.gathering import constraints_of, speed_range_mps
from vaarweg.guidance.constraints.kinds import EaseAway
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.nautical.tracks import Track

SPEED_SHARES = 1.0, 0.7, 0.4, 0.0
ROOM_SHARES = 0.0, 0.3, 0.6, 1.0, -0.3, -0.6, -1.0  # of the room to starboard, or to port


def stop(situation: Situation) -> Plan:
    """On the present line. It needs no constraint and no geometry, so it is left when those fail."""
    fix, station, passage, times = situation.fix, situation.station, situation.passage, situation.times
    speeds_mps = _reached(situation, np.full(len(times), passage.holding_speed_mps(station.along_m)))
    ground_mps = (speeds_mps[1:] + speeds_mps[:-1]) / 2 + situation.current_mps + fix.drift_mps
    along_m = station.along_m + np.append(0.0, np.cumsum(ground_mps * np.diff(times)))
    across_m = np.full(len(times), station.cross_track_m)
    return Plan(
        across_m[1:], speeds_mps, along_m, across_m, Track(times, *passage.line.place(along_m, across_m))
    )


def manoeuvres(situation: Situation) -> list[Plan]:
    """The best first: the plan being sailed, and then ever larger sidesteps and slowings."""
    passage, station, times = situation.passage, situation.station, situation.times
    least_mps, most_mps = speed_range_mps(situation)
    others_on = sum(each.side.sign * each.cost for each in constraints_of(situation).sides().values())
    room_m = np.abs(passage.room(np.array([station.along_m + passage.tuning.look_ahead_m])))[:, 0]

    def cost(choice: tuple[float, float]) -> float:
        speed, room = choice
        return 1 - speed + abs(room) / 5 + 2 * (room * others_on > 0)

    choices = [
        (np.full(len(times) - 1, room * room_m[int(room > 0)]), speed * most_mps if speed else least_mps)
        for speed, room in sorted(product(SPEED_SHARES, ROOM_SHARES), key=cost)
    ]
    hard_over_m = (np.full(len(times) - 1, side * passage.tuning.widest_offset_m) for side in (1, -1))
    choices += ((offsets_m, least_mps) for offsets_m in hard_over_m)
    if previous := situation.previous:
        choices.insert(0, (previous.offsets_at((times[1:] + times[:-1]) / 2), previous.speeds_at(times)))
    offsets_m, speeds_mps = (np.array(column) for column in zip(*choices, strict=True))
    return _sailed(situation, offsets_m, _reached(situation, np.clip(speeds_mps, least_mps, most_mps)))


def _reached(situation: Situation, wanted_mps: Floats) -> Floats:
    vessel, speeds_mps = situation.passage.vessel, wanted_mps.T.copy()
    speeds_mps[0] = max(situation.fix.speed_mps, -vessel.max_astern_mps)
    for k, step_s in enumerate(situation.passage.tuning.power_share * np.diff(situation.times)):
        least_mps, most_mps = -vessel.max_decel_mps2 * step_s, vessel.max_accel_mps2 * step_s
        speeds_mps[k + 1] = speeds_mps[k] + np.clip(speeds_mps[k + 1] - speeds_mps[k], least_mps, most_mps)
    return speeds_mps.T


def _sailed(situation: Situation, offsets_m: Floats, speeds_mps: Floats) -> list[Plan]:
    """LOS guidance, with a lag, a turning circle and a pivot. Arrays are [manoeuvre, step or moment]."""
    passage, fix, station, times = situation.passage, situation.fix, situation.station, situation.times
    vessel, tuning, line = passage.vessel, passage.tuning, passage.line
    handling, limits = los.handling_of(passage, fix), constraints_of(situation).of(EaseAway)
    skid = line.direction_at(station.along_m + handling.pivot_m) - station.direction
    fix_angle = los.deviation(passage, fix, station) - skid
    start = station.along_m, station.cross_track_m, wrap(fix_angle)
    along_m, across_m, angle = (np.full(speeds_mps.shape, each) for each in start)
    stops = speeds_mps[:, -1] <= passage.holding_speed_mps(station.along_m)
    for k, step_s in enumerate(np.diff(times)):
        # A ship that stops gets only a part of the way, so it may steer for the bank itself.
        offsets_m[:, k] = np.where(stops, offsets_m[:, k], passage.fitted(offsets_m[:, k], along_m[:, k]))
        for limit in limits:
            offsets_m[:, k] = limit.allowed_m(offsets_m[:, k], along_m[:, k])
        speed_mps = speeds_mps[:, k : k + 2].mean(axis=1)
        run_m, way = speed_mps * step_s, los.way(passage, speed_mps)
        off_m = offsets_m[:, k] - across_m[:, k] - (run_m / 2 + handling.pivot_m) * angle[:, k]
        turn = way * tuning.steepest * np.tanh(off_m / tuning.offset_m) - angle[:, k]
        most = np.maximum(abs(run_m), vessel.steerage_mps * step_s) / vessel.min_turn_radius_m
        turn = np.clip(turn * (1 - np.exp(-step_s / handling.response_at(speed_mps))), -most, most)
        angle[:, k + 1], mean = angle[:, k] + turn, angle[:, k] + turn / 2
        across_m[:, k + 1] = across_m[:, k] + run_m * np.sin(mean) - handling.pivot_m * turn
        then_m = (
            along_m[:, k]
            + run_m * np.cos(mean)
            + (passage.current(along_m[:, k])[0] + fix.drift_mps) * step_s
        )
        # The inside of a bend is shorter than the line.
        along_m[:, k + 1] = then_m + across_m[:, k] * (
            line.directions(then_m) - line.directions(along_m[:, k])
        )
    east, north, _ = line.place(along_m, across_m)
    direction = line.directions(along_m + handling.pivot_m)  # in a bend the hull skids
    heading = direction + angle + los.crab(passage, passage.current(along_m)[1] + fix.leeway_mps, speeds_mps)
    tracks = (Track(times, *pose) for pose in zip(east, north, heading, strict=True))
    return list(map(Plan, offsets_m, speeds_mps, along_m, across_m, tracks))
