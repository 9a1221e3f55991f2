"""True hulls against ships, banks and barriers, whatever made the plan."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import Barrier, ComeToRest, KeepClear
from vaarweg.guidance.guard.geometry import gaps_m
from vaarweg.guidance.guard.stopping import cannot_stop
from vaarweg.guidance.leeway import least_speed_mps
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.routing.passage import STEERAGE_RESERVE
from vaarweg.nautical.geometry import Flags, Floats, Indices, interpolate
from vaarweg.nautical.tracks import Track

GRAZING = 0.1  # of the danger of touching


@dataclass(frozen=True)
class Verdict:
    too_close: frozenset[int] = frozenset()  # the neighbours' ids
    aground: bool = False
    danger: float = 0.0  # ranks the plans that fail: deeper, faster and sooner is worse
    in_s: float = math.inf  # until it first fails
    too_fast: bool = False  # to stop short of a ship ahead, a barrier, or the end of the water
    strikes: Barrier | None = None

    @property
    def passed(self) -> bool:
        return not (self.too_close or self.aground or self.too_fast or self.strikes)


@lru_cache(maxsize=2)  # in one process, the worker and then the core ask about the same plan
def check(situation: Situation, plan: Plan) -> Verdict:
    passage, now_s = situation.passage, situation.times[0]
    vessel, tuning = passage.vessel, passage.tuning
    samples_per_step = max(2, math.ceil(1.5 * vessel.speed_mps * tuning.step_s / vessel.hull.length_m))
    samples = samples_per_step * (len(situation.times) - 1)
    times = now_s + (situation.times[-1] - now_s) / samples * np.arange(1.0, samples + 1)
    track = plan.track.at(times)
    intrusions = _intrusions(situation, track)
    hull, poses = (
        vessel.hull.grown(passage.least_bank_gap_m(plan.along_m)),
        (track.east, track.north, track.heading),
    )
    if (aground := ~passage.waterway.afloat(hull, *poses)).any():
        on_route = interpolate(times, plan.track.times, plan.along_m) <= passage.line.length_m
        aground &= on_route & ~_holds_by_then(situation, times)
    strikes, struck = _strikes(situation, plan, track)
    too_fast = cannot_stop(situation, plan)
    if not (intrusions.any() or aground.any() or strikes or too_fast):
        return Verdict()

    too_close = (ship.mmsi for ship, row in zip(situation.neighbours, intrusions, strict=True) if row.any())
    factors, shares = plan.speeds_at(times) / vessel.speed_mps, (times - now_s) / tuning.horizon_s
    harm, each_ship = severity(factors, shares), np.arange(len(intrusions))[:, None]
    danger = (intrusions * severity_with(situation, each_ship, factors, shares)).max(axis=1).sum()
    if aground.any():  # a hull that brakes hardly steers, so it must not brake just to keep the last margin
        touches = aground & ~passage.waterway.afloat(vessel.hull, *poses)
        at_any_speed = severity(np.ones(samples), shares)
        windy = least_speed_mps(vessel, situation.fix) > 0  # then slowing only sets it further on to the bank
        depth = np.maximum(GRAZING * aground * at_any_speed, touches * (at_any_speed if windy else harm))
        danger += depth.max() + depth.mean()  # or a ship would do best to stay by the bank
    danger += (struck * harm).max()
    in_s = times[aground | struck | intrusions.any(axis=0)].min(initial=math.inf) - now_s
    danger += too_fast * harm[-1]
    return Verdict(frozenset(too_close), bool(aground.any()), float(danger), float(in_s), too_fast, strikes)


def severity(speed_factor: Floats, share_of_horizon: Floats) -> Floats:
    """A contact matters more at speed, and less while there is time for things to change."""
    return (0.25 + speed_factor**2) / (0.25 + share_of_horizon)


def severity_with(situation: Situation, ship: Indices, speed_factor: Floats, share: Floats) -> Floats:
    """Of a contact with the neighbours at these indices. Where slowing does not help, it earns nothing."""
    helps = np.array([each.slowing_helps for each in constraints_of(situation).of(KeepClear)], bool)
    return severity(np.where(helps[ship], speed_factor, 1.0), share)


def _holds_by_then(situation: Situation, times: Floats) -> Flags:
    """A plan lets a ship at rest drift, but the ship will hold its place. That is checked once it is near."""
    passage, holds = situation.passage, np.zeros(len(times), bool)
    for rest in constraints_of(situation).of(ComeToRest):
        ground_mps = interpolate(times, situation.times, np.asarray(rest.most_mps)) + situation.current_mps
        holds |= ground_mps < STEERAGE_RESERVE * passage.vessel.steerage_mps
    return np.asarray(holds & (times - situation.times[0] > passage.tuning.last_moment_s / 2))


def _strikes(situation: Situation, plan: Plan, track: Track) -> tuple[Barrier | None, Flags]:
    """A route may have crossed the same bridge before, so only the moments near it count."""
    hull = situation.passage.vessel.hull
    for barrier in constraints_of(situation).of(Barrier):
        struck = np.interp(track.times, plan.track.times, plan.along_m) > barrier.touch_m - hull.length_m
        poses = (row[struck] for row in (track.east, track.north, track.heading))
        struck[struck] = shapely.intersects(barrier.shape, hull.outlines(*poses))
        if struck.any():
            return barrier, struck
    return None, np.zeros(len(track.times), bool)


def _intrusions(situation: Situation, track: Track) -> Floats:
    """For each neighbour and moment: 0 outside the least gap, 1 at contact, and up to 2 beyond."""
    ships, times = situation.neighbours, track.times
    if not ships:
        return np.zeros((0, len(times)))
    limits = constraints_of(situation).of(KeepClear)
    least_m, guarded_s = np.array([(each.least_m, each.guarded_s) for each in limits]).T[..., None]
    tracks = [track, *(ship.track.at(times) for ship in ships)]
    gap_m = gaps_m(tracks, [situation.passage.vessel.hull, *(ship.hull for ship in ships)], least_m)
    if (gap_m >= least_m).all():
        return np.zeros(gap_m.shape)
    gap_m[np.isnan(gap_m)] = 0.0  # not known is not clear
    depth = np.minimum(np.maximum(1 - gap_m / least_m, 0.0), 2.0)
    return np.asarray(depth * (times - situation.times[0] <= guarded_s))
