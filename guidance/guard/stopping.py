"""Safety rule 9: when the next plan is due, the ship can still stop short of what is ahead."""

import math

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import Barrier, StopShort
from vaarweg.guidance.guard.geometry import gaps_m
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track

BRAKING_SHARE = 0.85  # of the stated braking, since a real engine takes time to reverse
BRAKES_HARD = 0.5
PLACES = 24


def cannot_stop(situation: Situation, plan: Plan) -> bool:
    """A plan that brakes hard or stops is never refused: a ship that cuts in leaves no better one."""
    passage, vessel, ahead = (
        situation.passage,
        situation.passage.vessel,
        constraints_of(situation).of(StopShort),
    )
    water_ends_m = passage.ends.water_ends_m if passage.ends_at_rest else math.inf
    water_ends_m = min([water_ends_m, *(each.touch_m for each in constraints_of(situation).of(Barrier))])
    if not ahead and water_ends_m == math.inf:
        return False
    times = situation.times[0] + np.array([0.0, passage.tuning.period_s, passage.tuning.step_s / 4])
    now_mps, then_mps, soon_mps = plan.speeds_at(times)
    braking = now_mps - soon_mps >= BRAKES_HARD * vessel.max_decel_mps2 * (times[2] - times[0])
    if braking or then_mps <= passage.holding_speed_mps(situation.station.along_m) + vessel.steerage_mps:
        return False
    from_m = float(np.interp(times[1], plan.track.times, plan.along_m))
    to_m = from_m + _stopping_run_m(situation, then_mps)
    return to_m > water_ends_m or _meets(situation, plan, np.linspace(from_m, to_m, PLACES), ahead)


def _stopping_run_m(situation: Situation, speed_mps: float) -> float:
    """Over the ground. Where the current is more than the ship can stem astern, until it only drifts."""
    vessel, carried_mps = situation.passage.vessel, situation.current_mps + situation.fix.drift_mps
    ground_mps, left_mps = max(speed_mps + carried_mps, 0.0), max(carried_mps - vessel.max_astern_mps, 0.0)
    braking_m = max(ground_mps**2 - left_mps**2, 0.0) / (2 * BRAKING_SHARE * vessel.max_decel_mps2)
    return ground_mps * vessel.throttle_s / 2 + braking_m


def _meets(situation: Situation, plan: Plan, stations_m: Floats, ahead: list[StopShort]) -> bool:
    """The ship brakes along the path of its plan, and the others stand where they could have stopped."""
    if not ahead:
        return False
    along_m, ones = np.maximum.accumulate(plan.along_m), np.ones(len(stations_m))
    poses = (
        np.interp(stations_m, along_m, row) for row in (plan.track.east, plan.track.north, plan.track.heading)
    )
    ships, tracks = [situation.neighbours[each.neighbour] for each in ahead], [Track(stations_m, *poses)]
    for ship, each in zip(ships, ahead, strict=True):
        heading = float(ship.track.heading[0])
        east_m, north_m = ship.track.position(0).moved(heading, each.stops_m)
        tracks.append(Track(stations_m, east_m * ones, north_m * ones, heading * ones))
    hulls = [situation.passage.vessel.hull, *(ship.hull for ship in ships)]
    return bool((gaps_m(tracks, hulls, np.zeros(1)) <= 0).any())
