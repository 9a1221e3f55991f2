"""True hulls against ships and banks, whatever made the plan."""

import math
from dataclasses import dataclass

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import KeepClear
from vaarweg.guidance.guard.geometry import gaps_m, swept
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.tuning import LEAST_BANK_BEAMS
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track


@dataclass(frozen=True)
class Verdict:
    too_close: frozenset[int] = frozenset()  # the neighbours' ids
    aground: bool = False
    danger: float = 0.0  # ranks the plans that fail: deeper, faster and sooner is worse
    in_s: float = math.inf  # until it first fails

    @property
    def passed(self) -> bool:
        return not self.too_close and not self.aground


def check(situation: Situation, plan: Plan) -> Verdict:
    passage, now_s = situation.passage, situation.times[0]
    vessel, tuning = passage.vessel, passage.tuning
    samples_per_step = max(2, math.ceil(1.5 * vessel.speed_mps * tuning.step_s / vessel.hull.length_m))
    samples = samples_per_step * (len(situation.times) - 1)
    times = now_s + (situation.times[-1] - now_s) / samples * np.arange(1.0, samples + 1)
    track = plan.track.at(times)
    harm = severity(plan.speeds_at(times) / vessel.speed_mps, (times - now_s) / tuning.horizon_s)

    intrusions = _intrusions(situation, track)
    too_close = (ship.mmsi for ship, row in zip(situation.neighbours, intrusions, strict=True) if row.any())
    on_route = np.interp(times, plan.track.times, plan.along_m) <= passage.line.length_m
    hull = vessel.hull.grown(LEAST_BANK_BEAMS * vessel.hull.beam_m)
    aground = on_route & ~passage.waterway.afloat(hull, track.east, track.north, track.heading)
    danger = (intrusions * harm).max(axis=1).sum() + (aground * harm).max()
    if situation.fix.leeway_mps:  # or a ship that drifts on to the bank would do best to stop there
        danger += aground.mean() / 2
    in_s = times[aground | intrusions.any(axis=0)].min(initial=math.inf) - now_s
    return Verdict(frozenset(too_close), bool(aground.any()), float(danger), float(in_s))


def severity(speed_factor: Floats, share_of_horizon: Floats) -> Floats:
    """A contact matters more at speed, and less while there is time for things to change."""
    return (0.25 + speed_factor**2) / (0.25 + share_of_horizon)


def _intrusions(situation: Situation, track: Track) -> Floats:
    """For each neighbour and moment: 0 outside the least gap, 1 at contact, and up to 2 beyond."""
    ships, times = situation.neighbours, track.times
    if not ships:
        return np.zeros((0, len(times)))
    limits = constraints_of(situation).of(KeepClear)
    least_m, guarded_s = np.array([(each.least_m, each.guarded_s) for each in limits]).T[..., None]
    own = swept([track], [situation.passage.vessel.hull])
    others = swept([ship.track.at(times) for ship in ships], [ship.hull for ship in ships])
    gap_m = np.nan_to_num(gaps_m(own, others, least_m), nan=0.0, posinf=math.inf)  # not known is not clear
    return np.asarray(np.clip(1 - gap_m / least_m, 0.0, 2.0) * (times - situation.times[0] <= guarded_s))
