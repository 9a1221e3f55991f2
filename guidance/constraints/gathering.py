"""All the constraints of one situation, and the speeds that they leave."""

from functools import lru_cache

import numpy as np

from vaarweg.guidance.constraints import duties, stopping, waterway
from vaarweg.guidance.constraints.kinds import Constraints, SpeedCap, StopBefore
from vaarweg.guidance.leeway import least_speed_mps
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.geometry import Floats


@lru_cache(maxsize=2)  # the planner and the guard both ask, many times
def constraints_of(situation: Situation) -> Constraints:
    sources = (
        duties.asked,
        stopping.ships_ahead,
        stopping.end_of_the_route,
        stopping.barriers,
        *waterway.SOURCES,
    )
    return Constraints((*situation.limits, *(each for source in sources for each in source(situation))))


@lru_cache(maxsize=1)
def speed_range_mps(situation: Situation) -> tuple[Floats, Floats]:
    """Through the water. The slowest holds its place in a current, and its line in a cross wind."""
    passage, count, constraints = situation.passage, len(situation.times), constraints_of(situation)
    if (held_mps := situation.held_speed_mps) is not None:
        return np.full(count, held_mps), np.full(count, held_mps)
    cruising_mps = passage.vessel.speed_mps
    most_mps = np.full(count, min(cruising_mps, situation.speed_limit_mps))
    for cap in constraints.of(SpeedCap):
        most_mps = np.minimum(most_mps, cap.most_mps)
    for stop in constraints.of(StopBefore):
        most_mps = np.minimum(most_mps, _just_in_time_mps(situation, stop))
    most_mps = np.maximum(most_mps, min(passage.holding_speed_mps(situation.station.along_m), cruising_mps))
    least_mps = max(
        -situation.current_mps,
        least_speed_mps(passage.vessel, situation.fix) or -passage.vessel.max_astern_mps,
    )
    return np.minimum(least_mps, most_mps), most_mps


def _just_in_time_mps(situation: Situation, stop: StopBefore) -> Floats:
    """The steady speed from which the ship can still stop short, for as long as it must."""
    vessel, tuning, current_mps = situation.passage.vessel, situation.passage.tuning, situation.current_mps
    speeds_mps = np.linspace(0.0, vessel.speed_mps + current_mps, 200)
    slowing_mps = np.maximum(max(situation.fix.speed_mps + current_mps, 0.0) - speeds_mps, 0.0)
    braking_m = (slowing_mps**2 + speeds_mps**2) / (2 * tuning.braking_share * vessel.max_decel_mps2)
    runs_m = speeds_mps * min(stop.for_s, tuning.horizon_s) + braking_m
    steady_mps = speeds_mps[runs_m <= stop.along_m - situation.station.along_m].max(initial=0.0)
    if least_mps := least_speed_mps(vessel, situation.fix):
        steady_mps = max(steady_mps, least_mps + current_mps)
    return np.where(situation.times - situation.times[0] <= stop.for_s, steady_mps - current_mps, np.inf)
