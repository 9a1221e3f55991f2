"""The fastest that she may sail at each moment: for speed limits, to wait her turn, and to stay astern."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from vaarweg.guidance.leeway import way_on_mps
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.scales import BRAKING_SHARE
from vaarweg.guidance.waiting import waits
from vaarweg.nautical.duties import Manner
from vaarweg.nautical.geometry import Floats

ASTERN_LENGTHS = 0.75  # of the longer ship, between the hulls
CATCH_UP_RESPONSES = 3.0  # any quicker, and the lag of her speed would make her overshoot


@lru_cache(maxsize=1)  # one plan asks many times
def speed_range_mps(situation: Situation) -> tuple[Floats, Floats]:
    """Through the water. The slowest stems a current from ahead, and holds her line in a cross wind."""
    passage, count = situation.passage, len(situation.times)
    if (held_mps := situation.held_speed_mps) is not None:
        return np.full(count, held_mps), np.full(count, held_mps)
    along_m, cruising_mps = situation.station.along_m, passage.vessel.speed_mps
    current_mps = float(passage.current(np.array([along_m]))[0][0])
    most_mps = np.full(count, min(cruising_mps, situation.speed_limit_mps))
    for over_the_ground_mps in _ground_limits(situation, current_mps):
        most_mps = np.minimum(most_mps, over_the_ground_mps - current_mps)
    most_mps = np.maximum(most_mps, min(passage.holding_speed_mps(along_m), cruising_mps))
    return np.minimum(max(-current_mps, way_on_mps(passage.vessel, situation.fix)), most_mps), most_mps


def _ground_limits(situation: Situation, current_mps: float) -> Iterator[Floats]:
    if situation.passage.posted_limits:
        yield _posted(situation, *situation.passage.posted_limits, current_mps)
    if situation.passage.timetable is not None:
        yield _on_time(situation, *situation.passage.timetable)
    for wait in waits(situation):
        way_mps = way_on_mps(situation.passage.vessel, situation.fix)
        speed_mps = max(wait.speed_mps, way_mps + current_mps) if way_mps else wait.speed_mps
        yield np.where(situation.times - situation.times[0] <= wait.for_s, speed_mps, np.inf)
    for ship in situation.neighbours:
        if ship.duty and ship.duty.manner is Manner.STAY_ASTERN and ship.duty.overtakes:
            yield _following(situation, ship)


def _posted(situation: Situation, stations_m: Floats, limits_mps: Floats, current_mps: float) -> Floats:
    """She is down to a limit by where it begins."""
    vessel, along_m = situation.passage.vessel, situation.station.along_m
    top_mps, speed_mps = vessel.speed_mps + current_mps, situation.fix.speed_mps + current_mps
    first, last = np.searchsorted(stations_m, (along_m, along_m + 1.5 * situation.passage.reach_m))
    near = slice(max(first - 1, 0), last + 1)
    stations_m, limits_mps, most_mps = stations_m[near], limits_mps[near], []
    for step_s in np.diff(situation.times, append=situation.times[-1]):
        ahead = slice(max(int(np.searchsorted(stations_m, along_m)) - 1, 0), None)
        run_m = np.maximum(stations_m[ahead] - along_m - speed_mps * vessel.response_s, 0.0)
        most_mps.append(
            np.sqrt(limits_mps[ahead] ** 2 + 2 * BRAKING_SHARE * vessel.max_decel_mps2 * run_m).min()
        )
        speed_mps = min(most_mps[-1], top_mps, speed_mps + vessel.max_accel_mps2 * step_s)
        along_m += speed_mps * step_s
    return np.array(most_mps)


def _on_time(situation: Situation, due_s: Floats, stations_m: Floats) -> Floats:
    """The timetable's speed, and what makes up her arrears. After its last entry she is free."""
    passage = situation.passage
    since_s, now_s = situation.times - passage.departure_s, situation.fix.time_s - passage.departure_s
    arrears_m = np.interp(now_s, due_s, stations_m) - situation.station.along_m
    closing_s = CATCH_UP_RESPONSES * passage.vessel.response_s
    left_m = arrears_m * np.exp(-np.maximum(since_s - now_s, 0.0) / closing_s)
    # The least mean speed from a little before to a little after: she slows early, and starts late.
    ahead_s = passage.vessel.response_s * np.array([[-1.0], [1.0], [2.0], [3.0]])
    runs_m = np.interp(since_s + ahead_s, due_s, stations_m) - np.interp(since_s, due_s, stations_m)
    speeds_mps = np.maximum((runs_m / ahead_s).min(axis=0) + left_m / closing_s, 0.0)
    return np.where(since_s < 0, 0.0, np.where(since_s < due_s[-1], speeds_mps, np.inf))


def _following(situation: Situation, ship: Neighbour) -> Floats:
    """Her speed, and what closes the gap to a safe one in half a horizon."""
    own_m, her_m = situation.passage.vessel.hull.length_m, ship.hull.length_m
    elapsed_s, hers_m = situation.along_our_route(ship)
    if hers_m[0] - situation.station.along_m < (own_m + her_m) / 2:  # alongside, it is safest to go on
        return np.full(len(situation.times), np.inf)
    spare_m = hers_m[0] - situation.station.along_m - (own_m + her_m) / 2 - ASTERN_LENGTHS * max(own_m, her_m)
    her_mps = np.interp(
        situation.times - situation.times[0],
        elapsed_s[1:] - elapsed_s[1] / 2,
        np.diff(hers_m) / np.diff(elapsed_s),
    )
    closing_s = situation.passage.scales.last_moment_s
    closing_mps = spare_m / closing_s * np.exp(-(situation.times - situation.times[0]) / closing_s)
    return np.asarray(np.maximum(her_mps + closing_mps, 0.0))
