"""Waiting her turn before a narrows, where the other ship can pass."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.scales import BRAKING_SHARE, STAND_ON_BEAMS
from vaarweg.nautical.duties import Role, Side
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.narrows import Stretch

# Before the narrows. The first is the run that she needs to line up from the side.
WAITS_LOOK_AHEADS = 0.5
FURTHEST_LOOK_AHEADS = 4.0
CREEPING_MPS = 0.02


class Wait(NamedTuple):
    speed_mps: float  # over the ground, at most
    for_s: float
    offset_m: float  # at the waiting place
    aside_for_s: float  # until the other is past


@lru_cache(maxsize=1)  # one plan asks many times
def waits(situation: Situation) -> list[Wait]:
    current_mps = float(situation.passage.current(np.array([situation.station.along_m]))[0][0])
    at_a_narrows = (ship for ship in situation.neighbours if ship.duty and ship.duty.one_at_a_time)
    return [wait for ship in at_a_narrows if (wait := _waiting(situation, ship, current_mps))]


def _waiting(situation: Situation, ship: Neighbour, current_mps: float) -> Wait | None:
    """Just in time: the steady speed from which she can still stop short, until the other has come out."""
    passage, along_m = situation.passage, situation.station.along_m
    elapsed_s, hers_m = situation.along_our_route(ship)
    half_m, her_half_m = passage.vessel.hull.length_m / 2, ship.hull.length_m / 2
    speed_mps = max(situation.fix.speed_mps + current_mps, 0.0)
    stops_at_m = along_m + speed_mps**2 / (2 * passage.vessel.max_decel_mps2)
    ahead = (each for each in passage.narrows(ship.hull) if along_m < each.to_m)
    narrows = next(ahead, None) if along_m - half_m - her_half_m < hers_m[0] else None
    if narrows is None or stops_at_m > narrows.from_m:
        return None
    enters_s = _time_to(narrows.to_m - half_m + her_half_m, elapsed_s, hers_m)
    if not _must_wait(situation, ship, narrows, enters_s, current_mps):
        return None

    hold_m = _waiting_place_m(situation, ship, narrows)
    # One who shares her plan is clear once she is out. A silent ship might yet stop in the approach.
    out_m = narrows.from_m if ship.cooperates else hold_m
    clear_s = _time_to(out_m + half_m - her_half_m, elapsed_s, hers_m)
    speeds_mps = np.linspace(0.0, passage.vessel.speed_mps + current_mps, 200)
    braking_m = (np.maximum(speed_mps - speeds_mps, 0.0) ** 2 + speeds_mps**2) / (
        2 * BRAKING_SHARE * passage.vessel.max_decel_mps2
    )
    runs_m = speeds_mps * min(clear_s, passage.scales.horizon_s) + braking_m
    steady_mps = speeds_mps[runs_m <= hold_m - along_m].max(initial=0.0)
    past_s = _time_to(max(along_m, hold_m - 2 * half_m) - half_m - her_half_m, elapsed_s, hers_m)
    offset_m = float(_offset_to_pass_m(situation, ship, np.array([hold_m]))[0])
    return Wait(steady_mps, clear_s, offset_m if offset_m * _other_on(ship).sign < 0 else 0.0, past_s)


def _waiting_place_m(situation: Situation, ship: Neighbour, narrows: Stretch) -> float:
    """The last where the other can pass her, or else where she can still line up."""
    back_m = situation.passage.scales.look_ahead_m * np.linspace(WAITS_LOOK_AHEADS, FURTHEST_LOOK_AHEADS, 30)
    stations_m = narrows.from_m - back_m
    port_m, starboard_m = situation.passage.room(stations_m)
    offsets_m = _offset_to_pass_m(situation, ship, stations_m)
    return float(stations_m[((port_m <= offsets_m) & (offsets_m <= starboard_m)).argmax()])


def _offset_to_pass_m(situation: Situation, ship: Neighbour, along_m: Floats) -> Floats:
    """That leaves the middle of the water to the other."""
    own_m, her_m = situation.passage.vessel.hull.beam_m, ship.hull.beam_m
    aside_m = (own_m + her_m) / 2 + STAND_ON_BEAMS * max(own_m, her_m)
    return np.asarray(np.mean(situation.passage.room(along_m), axis=0) - _other_on(ship).sign * aside_m)


def _other_on(ship: Neighbour) -> Side:
    return ship.duty.other_on if ship.duty and ship.duty.other_on else Side.PORT


def _must_wait(
    situation: Situation, ship: Neighbour, narrows: Stretch, enters_s: float, current_mps: float
) -> bool:
    """Not for a ship that lies waiting herself. And with the right of way, only for one that ignores it."""
    if ship.left_to_her:
        return enters_s == 0
    passage = situation.passage
    run_m = narrows.to_m + passage.scales.look_ahead_m - situation.station.along_m
    speed_mps = max(min(passage.vessel.speed_mps, situation.speed_limit_mps) + current_mps, CREEPING_MPS)
    gathering_s = max(passage.vessel.speed_mps - situation.fix.speed_mps, 0.0) / passage.vessel.max_accel_mps2
    through_s = run_m / speed_mps + gathering_s / 2
    return enters_s < through_s * (1 if ship.duty and ship.duty.role is Role.STAND_ON else 2)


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
