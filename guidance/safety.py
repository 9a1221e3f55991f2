"""The safety check: true hulls against ships and banks, whatever made the plan."""

import math
from dataclasses import dataclass

import numpy as np

from vaarweg.guidance.planning import Neighbour, Plan, Situation
from vaarweg.guidance.scales import HARD_STEPS, LEAST_BANK_BEAMS, least_gap_m
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Sweeps, separation
from vaarweg.nautical.tracks import Track


@dataclass(frozen=True)
class Verdict:
    too_close: frozenset[int] = frozenset()  # MMSIs
    aground: bool = False
    danger: float = 0.0  # ranks the plans that fail: deeper, faster and sooner is worse

    @property
    def passed(self) -> bool:
        return not self.too_close and not self.aground


def check(situation: Situation, plan: Plan) -> Verdict:
    """A ship that is to give way to us counts only up to our last moment to act."""
    vessel, scales = situation.passage.vessel, situation.passage.scales
    samples_per_step = max(2, math.ceil(1.5 * vessel.speed_mps * scales.step_s / vessel.hull.length_m))
    samples, span_s = samples_per_step * (len(situation.times) - 1), situation.times[-1] - situation.times[0]
    times = situation.times[0] + span_s / samples * np.arange(1.0, samples + 1)
    track = plan.track.at(times)
    harm = severity(plan.speeds_at(times) / vessel.speed_mps, (times - situation.times[0]) / scales.horizon_s)

    intrusions = _intrusions(situation, track)
    too_close = frozenset(
        ship.mmsi for ship, row in zip(situation.neighbours, intrusions, strict=True) if row.any()
    )
    on_route = np.interp(times, plan.track.times, plan.along_m) <= situation.passage.line.length_m
    hull = vessel.hull.grown(LEAST_BANK_BEAMS * vessel.hull.beam_m)
    aground = on_route & ~situation.passage.waterway.afloat(hull, track.east, track.north, track.heading)
    danger = (intrusions * harm).max(axis=1).sum() + (aground * harm).max()
    if situation.fix.leeway_mps:  # or a ship that is being set on the bank would do best to stop there
        danger += aground.mean() / 2
    return Verdict(too_close, bool(aground.any()), float(danger))


def severity(speed_factor: Floats, share_of_horizon: Floats) -> Floats:
    """A contact matters more at speed, and less while there is time for things to change."""
    return (0.25 + speed_factor**2) / (0.25 + share_of_horizon)


def _intrusions(situation: Situation, track: Track) -> Floats:
    """For each neighbour and moment: 0 outside the least gap, 1 at contact, and up to 2 beyond."""
    hull, ships, times = situation.passage.vessel.hull, situation.neighbours, track.times
    intrusions = np.zeros((len(ships), len(times)))
    if not ships:
        return intrusions
    own = Sweeps.along(track.east[None], track.north[None], track.heading[None], hull.length_m, hull.beam_m)
    others = Sweeps.of([ship.track.at(times) for ship in ships], [ship.hull for ship in ships])
    least_m = np.array([least_gap_m(situation.passage.vessel, ship.yardstick(hull)) for ship in ships])
    least_m *= [ship.mate.share if ship.mate else 1.0 for ship in ships]
    near = (
        np.hypot(own.east - others.east, own.north - others.north)
        < own.reach + others.reach + least_m[:, None]
    )
    near &= times - situation.times[0] <= np.array([[_checked_s(situation, ship)] for ship in ships])
    ship, moment = np.nonzero(near)
    if not len(ship):
        return intrusions
    gap_m = separation(own.pick(0 * ship, moment), others.pick(ship, moment)).gap_m
    intrusions[ship, moment] = np.clip(1 - gap_m / least_m[ship], 0.0, 2.0)
    return intrusions


def _checked_s(situation: Situation, ship: Neighbour) -> float:
    scales = situation.passage.scales
    if ship.mate:
        return min(ship.mate.heeded_s, HARD_STEPS * scales.step_s)
    return scales.last_moment_s if ship.left_to_her else math.inf
