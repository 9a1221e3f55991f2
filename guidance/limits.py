"""The fastest that she may sail at each moment: for speed limits, to wait her turn, and to stay astern."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from guidance.planning import Neighbour, Situation
from nautical.duties import Manner, Role
from nautical.geometry import Floats
from nautical.narrows import Stretch

BRAKING_SHARE = 0.7  # of her best, so that she can mend a late start
WAITS_LOOK_AHEADS = 0.75  # before the narrows: the run that she needs to line up from the side
ASTERN_LENGTHS = 0.75  # of the longer ship, between the hulls
CREEPING_MPS = 0.02
SAMPLES = 5  # of a neighbour's track


@lru_cache(maxsize=1)  # one plan asks many times
def speed_range_mps(situation: Situation) -> tuple[Floats, Floats]:
    """Through the water. Against a current the slowest is to stem it."""
    passage, count = situation.passage, len(situation.times)
    if (held_mps := situation.held_speed_mps) is not None:
        return np.full(count, held_mps), np.full(count, held_mps)
    along_m, cruising_mps = situation.station.along_m, passage.vessel.speed_mps
    current_mps = float(passage.current(np.array([along_m]))[0][0])
    most_mps = np.full(count, min(cruising_mps, situation.speed_limit_mps))
    for over_the_ground_mps in _ground_limits(situation, current_mps):
        most_mps = np.minimum(most_mps, over_the_ground_mps - current_mps)
    most_mps = np.maximum(most_mps, min(passage.holding_speed_mps(along_m), cruising_mps))
    return np.minimum(max(0.0, -current_mps), most_mps), most_mps


def _ground_limits(situation: Situation, current_mps: float) -> Iterator[Floats]:
    if situation.passage.posted_limits:
        yield _posted(situation, *situation.passage.posted_limits, current_mps)
    for ship in situation.neighbours:
        if ship.duty and ship.duty.one_at_a_time:
            yield _waiting(situation, ship, current_mps)
        elif ship.duty and ship.duty.manner is Manner.STAY_ASTERN and ship.duty.role is Role.GIVE_WAY:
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
        most_mps.append(np.sqrt(limits_mps[ahead] ** 2 + 2 * _braking_mps2(situation) * run_m).min())
        speed_mps = min(most_mps[-1], top_mps, speed_mps + vessel.max_accel_mps2 * step_s)
        along_m += speed_mps * step_s
    return np.array(most_mps)


def _waiting(situation: Situation, ship: Neighbour, current_mps: float) -> Floats:
    """Just in time: the steady speed from which she can still stop short, until the other has come out."""
    passage, along_m = situation.passage, situation.station.along_m
    free = np.full(len(situation.times), np.inf)
    elapsed_s, hers_m = _along_our_route(situation, ship)
    half_m, her_half_m = passage.vessel.hull.length_m / 2, ship.hull.length_m / 2
    speed_mps = max(situation.fix.speed_mps + current_mps, 0.0)
    stops_at_m = along_m + speed_mps**2 / (2 * passage.vessel.max_decel_mps2)
    between = (
        each
        for each in passage.narrows(ship.hull)
        if along_m < each.to_m and each.from_m < hers_m[0] + half_m
    )
    narrows = next(between, None)
    if narrows is None or stops_at_m > narrows.from_m:
        return free
    line_up_m = WAITS_LOOK_AHEADS * passage.scales.look_ahead_m
    enters_s = _time_to(narrows.to_m - half_m + her_half_m, elapsed_s, hers_m)
    if not _must_wait(situation, ship, narrows, enters_s, current_mps):
        return free

    clear_s = _time_to(narrows.from_m + half_m - her_half_m - line_up_m, elapsed_s, hers_m)
    speeds_mps = np.linspace(0.0, passage.vessel.speed_mps + current_mps, 200)
    braking_m = (np.maximum(speed_mps - speeds_mps, 0.0) ** 2 + speeds_mps**2) / (
        2 * _braking_mps2(situation)
    )
    runs_m = speeds_mps * min(clear_s, passage.scales.horizon_s) + braking_m
    steady_mps = speeds_mps[runs_m <= narrows.from_m - line_up_m - along_m].max(initial=0.0)
    return np.where(situation.times - situation.times[0] <= clear_s, steady_mps, free)


def _must_wait(
    situation: Situation, ship: Neighbour, narrows: Stretch, enters_s: float, current_mps: float
) -> bool:
    """Not for a ship that lies waiting herself. And with the right of way, only for one that ignores it."""
    if ship.left_to_her and ship.cooperates:
        return enters_s == 0
    passage = situation.passage
    run_m = narrows.to_m + passage.scales.look_ahead_m - situation.station.along_m
    speed_mps = max(min(passage.vessel.speed_mps, situation.speed_limit_mps) + current_mps, CREEPING_MPS)
    gathering_s = max(passage.vessel.speed_mps - situation.fix.speed_mps, 0.0) / passage.vessel.max_accel_mps2
    through_s = run_m / speed_mps + gathering_s / 2
    return enters_s < through_s * (1 if ship.left_to_her else 2)


def _following(situation: Situation, ship: Neighbour) -> Floats:
    """Her speed, and what closes the gap to a safe one in half a horizon."""
    own_m, her_m = situation.passage.vessel.hull.length_m, ship.hull.length_m
    elapsed_s, hers_m = _along_our_route(situation, ship)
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


def _along_our_route(situation: Situation, ship: Neighbour) -> tuple[Floats, Floats]:
    passage, along_m = situation.passage, situation.station.along_m
    moments = np.linspace(0, len(situation.times) - 1, SAMPLES).astype(int)
    away_m = math.dist(situation.fix.position, ship.track.position(0))
    window = along_m - passage.reach_m, along_m + 2 * away_m + passage.reach_m
    stations_m = [passage.line.locate(ship.track.position(k), window).along_m for k in moments]
    return situation.times[moments] - situation.times[0], np.array(stations_m)


def _time_to(station_m: float, elapsed_s: Floats, oncoming_m: Floats) -> float:
    """Beyond her track she is taken to hold its last speed."""
    if oncoming_m[-1] <= station_m:
        return float(np.interp(-station_m, -oncoming_m, elapsed_s)) if oncoming_m[0] > station_m else 0.0
    last_mps = (oncoming_m[-2] - oncoming_m[-1]) / (elapsed_s[-1] - elapsed_s[-2])
    return (
        float(elapsed_s[-1] + (oncoming_m[-1] - station_m) / last_mps)
        if last_mps > CREEPING_MPS
        else math.inf
    )


def _braking_mps2(situation: Situation) -> float:
    return BRAKING_SHARE * situation.passage.vessel.max_decel_mps2
