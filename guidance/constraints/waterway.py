"""What the waterway and the route ask. A traffic sign is one more function in `SOURCES`."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator

import numpy as np

from vaarweg.guidance import los
from vaarweg.guidance.constraints.kinds import Constraint, Corridor, EaseAway, SpeedCap
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.duties import Side
from vaarweg.nautical.geometry import Floats, wrap
from vaarweg.nautical.structures import title_of

STERN_SHARE = 0.6  # of the water beside it, into which the stern may swing


def speed_limits(situation: Situation) -> Iterator[Constraint]:
    if limits := situation.passage.posted_limits:
        where = situation.waters.region or "the route"
        yield _slowed_in_time(situation, *limits, f"A speed limit of {where}.")


def slow_zones(situation: Situation) -> Iterator[Constraint]:
    along_m = situation.station.along_m
    for zone in situation.passage.slow_zones:
        if zone.from_m - 1.5 * situation.passage.reach_m < along_m < zone.to_m:
            stations_m = np.array([min(along_m, zone.from_m) - 1, zone.from_m, zone.to_m])
            yield _slowed_in_time(
                situation, stations_m, np.array([np.inf, zone.most_mps, np.inf]), zone.reason
            )


def marked_openings(situation: Situation) -> Iterator[Constraint]:
    passage, along_m = situation.passage, situation.station.along_m
    for under in passage.underpasses:
        if math.isfinite(under.between_m[0]) and under.touch_m - passage.reach_m < along_m < under.clear_m:
            reason = f"6.24: keep between the signs on {title_of(under.overhead)}."
            yield Corridor(reason, under.clear_m, *under.between_m, under.touch_m)


def _slowed_in_time(situation: Situation, stations_m: Floats, limits_mps: Floats, reason: str) -> SpeedCap:
    """Each limit holds from its station to the next. The ship has slowed to it by where it begins."""
    passage, along_m, current_mps = situation.passage, situation.station.along_m, situation.current_mps
    vessel = passage.vessel
    top_mps, speed_mps = vessel.speed_mps + current_mps, situation.fix.speed_mps + current_mps
    first, last = np.searchsorted(stations_m, (along_m, along_m + 1.5 * passage.reach_m))
    near = slice(max(first - 1, 0), last + 1)
    starts_m, limits, most_mps = stations_m[near].tolist(), limits_mps[near].tolist(), []
    braking_mps2 = passage.tuning.braking_share * vessel.max_decel_mps2
    # Braking for a limit is braking to rest at a place beyond it. The soonest such place ahead decides.
    rests_m = stations_m[near] + limits_mps[near] ** 2 / (2 * braking_mps2)
    soonest_m = [*np.minimum.accumulate(rests_m[::-1])[::-1].tolist(), math.inf]
    for step_s in np.diff(situation.times, append=situation.times[-1]).tolist():
        brakes_m = along_m + speed_mps * vessel.throttle_s
        here = max(bisect_left(starts_m, along_m) - 1, 0)
        ahead = bisect_left(starts_m, brakes_m, here)
        most_mps.append(
            min([math.sqrt(2 * braking_mps2 * (soonest_m[ahead] - brakes_m)), *limits[here:ahead]])
        )
        speed_mps = min(most_mps[-1], top_mps, speed_mps + vessel.max_accel_mps2 * step_s)
        along_m += speed_mps * step_s
    return SpeedCap(reason, np.array(most_mps) - current_mps)


def timetable(situation: Situation) -> Iterator[Constraint]:
    """Its speed, plus what makes up a delay. After the last entry the speed is free."""
    passage = situation.passage
    if passage.timetable is None:
        return
    due_s, stations_m = passage.timetable
    since_s, now_s = situation.times - passage.departure_s, situation.fix.time_s - passage.departure_s
    behind_m = np.interp(now_s, due_s, stations_m) - situation.station.along_m
    closing_s = passage.tuning.catch_up_responses * passage.vessel.throttle_s
    left_m = behind_m * np.exp(-np.maximum(since_s - now_s, 0.0) / closing_s)
    # The least mean speed from a little before to a little after: it slows early, and starts late.
    ahead_s = passage.vessel.throttle_s * np.array([[-1.0], [1.0], [2.0], [3.0]])
    runs_m = np.interp(since_s + ahead_s, due_s, stations_m) - np.interp(since_s, due_s, stations_m)
    speeds_mps = np.maximum((runs_m / ahead_s).min(axis=0) + left_m / closing_s, 0.0)
    speeds_mps = np.where(since_s < 0, 0.0, np.where(since_s < due_s[-1], speeds_mps, np.inf))
    yield SpeedCap("The route's timetable.", speeds_mps - situation.current_mps)


def near_bank(situation: Situation) -> Iterator[Constraint]:
    """Within its margin, as at a quay, the ship turns away no faster than it gains room for its stern."""
    passage, fix, station = situation.passage, situation.fix, situation.station
    here_m, handling = np.array([station.along_m]), los.handling_of(passage, fix)
    port_m, starboard_m = (float(each[0]) for each in passage.room(here_m))
    if port_m <= station.cross_track_m <= starboard_m:
        return
    side, hull = Side.PORT if station.cross_track_m < port_m else Side.STARBOARD, passage.vessel.hull
    # Where the water narrows ahead, the stern still has its room.
    banks_m = passage.banks(station.along_m - hull.length_m * np.array([0.0, 0.75]))[side is Side.STARBOARD]
    bank_m = side.sign * float((side.sign * banks_m).max())
    pivot_m = station.cross_track_m + handling.pivot_m * wrap(los.deviation(passage, fix, station))
    free_m, least_m = side.sign * (bank_m - pivot_m), passage.least_bank_gap_m(here_m)
    gap_m, arm_m = max(free_m - least_m, least_m / 4), (hull.length_m / 2 + handling.pivot_m) / STERN_SHARE
    away_m, growth_m = (
        gap_m * (1 + passage.tuning.look_ahead_m / arm_m),
        arm_m + handling.response_s * handling.cruising_mps,
    )
    yield EaseAway("The bank is near.", side, pivot_m + side.sign * gap_m, away_m, station.along_m, growth_m)


SOURCES: list[Callable[[Situation], Iterator[Constraint]]] = [
    speed_limits,
    slow_zones,
    marked_openings,
    timetable,
    near_bank,
]
