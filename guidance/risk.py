"""The chance of contact that a plan runs, and the margins that keep it within the budget."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import KeepClear
from vaarweg.guidance.planning import Neighbour, Plan, Situation
from vaarweg.guidance.risk_allocation import allocate, sigmas_for, tail
from vaarweg.nautical.geometry import Floats, Indices, resolve
from vaarweg.nautical.hulls import Separation, Sweeps, separation
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.uncertainty import Spread, spread_of
from vaarweg.nautical.vessel import Vessel

ELLIPSE_EVERY = 5  # steps
FAR_SIGMAS = 9.0  # further off than this, the chance is lost in rounding
MOST_SHOWN = 8  # neighbours
LIDAR_BEAMS = 0.1  # the error in the edge of an obstacle


class Ellipse(NamedTuple):
    """One standard deviation about a place on a track."""

    after_s: float  # from the start of the plan
    east_m: float
    north_m: float
    heading: float
    along_m: float
    across_m: float


@dataclass(frozen=True)
class Spending:
    """Upper bounds on the chance of contact within one plan."""

    budget: float
    ships: float
    banks: float
    own: tuple[Ellipse, ...]
    silent: tuple[Ellipse, ...]  # along the predictions of the ships that cost most

    @property
    def total(self) -> float:
        return min(1.0, self.ships + self.banks)

    @property
    def over(self) -> bool:
        return self.total > self.budget


class Allowance(NamedTuple):
    """What each constraint must keep free."""

    ship_sigmas: Floats  # [ship, moment]
    bank_m: Floats  # [port and starboard, step], beyond the usual margin


def _spread(vessel: Vessel, ship: Neighbour) -> Spread:
    accuracy = ship.doubt or vessel.accuracy
    if ship.obstacle:  # a lidar measures from the own hull, far better than AIS or radar
        speed_mps = 0.0 if ship.fixed else accuracy.speed_mps  # a pier does not drift
        accuracy = replace(accuracy, position_m=LIDAR_BEAMS * vessel.hull.beam_m, speed_mps=speed_mps)
    return spread_of(ship.track, ship.yardstick(vessel.hull), accuracy, ship.age_s, steered=ship.cooperates)


class Exposure:
    """A situation's uncertainty. There is a constraint for each neighbour and each bank at each step."""

    def __init__(self, situation: Situation, budget: float) -> None:
        self._situation, self.budget = situation, budget
        vessel, ships, times = situation.passage.vessel, situation.neighbours, situation.times
        elapsed_s = times - times[0]
        # At cruising speed, so that every plan in one situation has the same spread.
        straight = Track(times, vessel.speed_mps * elapsed_s, 0 * times, 0 * times)
        self.own = spread_of(straight, vessel.hull, vessel.accuracy, steered=True)
        spreads = [_spread(vessel, ship) for ship in ships]
        self.others = Spread(*np.array(spreads).reshape(len(ships), 2, len(times)).transpose(1, 0, 2))
        until_s = np.array([each.budgeted_s for each in constraints_of(situation).of(KeepClear)])
        self.counted = (elapsed_s > 0) & (elapsed_s <= until_s[:, None])
        self._sweeps = Sweeps.of([s.track for s in ships], [s.hull for s in ships]) if ships else None
        self._widest_m: Floats = np.hypot(np.maximum(*self.own), np.maximum(*self.others))
        self._allowances: dict[Plan, Allowance] = {}
        self._chances: dict[Plan, tuple[Floats, Floats]] = {}

    def sigmas_m(
        self, apart: Separation, own: Sweeps, other: Sweeps, ship: Indices, moment: Indices
    ) -> Floats:
        """The standard deviation of the width of each strip of water between two hulls."""
        ours = Spread(self.own.along_m[moment], self.own.across_m[moment])
        theirs = Spread(self.others.along_m[ship, moment], self.others.across_m[ship, moment])
        return np.sqrt(
            ours.variance(*resolve(apart.east, apart.north, own.sin, own.cos))
            + theirs.variance(*resolve(apart.east, apart.north, other.sin, other.cos))
        )

    def reach_m(self, sigmas: Floats | float) -> Floats:
        """From our centre to a neighbour's swept hull: any further is clear by this many deviations."""
        vessel, tuning = self._situation.passage.vessel, self._situation.passage.tuning
        return vessel.hull.length_m + vessel.speed_mps * tuning.step_s + sigmas * self._widest_m

    def on_ships(self, track: Track) -> Floats:
        """By neighbour and moment. Hulls touch only if every strip closes, so the safest strip is a bound."""
        chances = np.zeros(self.counted.shape)
        if not self._sweeps:
            return chances
        apart_m = np.hypot(self._sweeps.east - track.east, self._sweeps.north - track.north)
        ship, moment = np.nonzero(self.counted & (apart_m < self._sweeps.reach + self.reach_m(FAR_SIGMAS)))
        if len(ship):
            own = Sweeps.of([track], [self._situation.passage.vessel.hull]).pick(0 * ship, moment)
            other = self._sweeps.pick(ship, moment)
            apart = separation(own, other)
            sigmas = apart.widths_m / self.sigmas_m(apart, own, other, ship, moment)
            chances[ship, moment] = tail(sigmas.max(axis=0))
        return chances

    def on_banks(self, along_m: Floats, cross_track_m: Floats, deviation: Floats) -> Floats:
        """By side, and then as the arguments are without their first moment."""
        passage, hull = self._situation.passage, self._situation.passage.vessel.hull
        port_m, starboard_m = passage.room(along_m)
        sin, cos = np.sin(deviation), np.cos(deviation)
        # `room` keeps a margin, which in a narrows is twice the room that it leaves.
        margin_m = np.minimum(passage.tuning.bank_beams * hull.beam_m, 2 * (starboard_m - port_m))
        spare_m = margin_m - hull.length_m / 2 * abs(sin)
        gaps_m = np.array((cross_track_m - port_m, starboard_m - cross_track_m)) + spare_m
        chances = tail(gaps_m / np.sqrt(self.own.variance(sin, cos))) * (along_m <= passage.line.length_m)
        return np.asarray(chances[..., 1:])

    def allowance(self, seed: Plan) -> Allowance:
        """The constraints that the seed leans on get the most risk, and so the least margin."""
        if seed not in self._allowances:
            self._allowances[seed] = self._allocate(seed)
        return self._allowances[seed]

    def _allocate(self, seed: Plan) -> Allowance:
        on_ships, on_banks = self.chances(seed)
        sigmas = sigmas_for(allocate(self.budget, np.append(on_banks, on_ships[self.counted])))
        ship_sigmas = np.zeros(self.counted.shape)
        ship_sigmas[self.counted] = sigmas[on_banks.size :]
        bank_m = sigmas[: on_banks.size].reshape(on_banks.shape) * self.own.across_m[1:]
        usual_m = self._situation.passage.tuning.bank_beams * self._situation.passage.vessel.hull.beam_m
        return Allowance(ship_sigmas, np.maximum(bank_m - usual_m, 0.0))

    def spending(self, plan: Plan) -> Spending:
        on_ships, on_banks = self.chances(plan)
        ships = self._situation.neighbours
        riskiest = [k for k in np.argsort(-on_ships.sum(axis=1), kind="stable") if not ships[k].cooperates]
        silent = (
            ellipse
            for k in riskiest[:MOST_SHOWN]
            for ellipse in _ellipses(ships[k].track, Spread(self.others.along_m[k], self.others.across_m[k]))
        )
        own = _ellipses(plan.track.at(self._situation.times), self.own)
        return Spending(self.budget, float(on_ships.sum()), float(on_banks.sum()), own, tuple(silent))

    def chances(self, plan: Plan) -> tuple[Floats, Floats]:
        """Of contact with ships, and with banks."""
        if plan not in self._chances:
            self._chances[plan] = self._assess(plan)
        return self._chances[plan]

    def _assess(self, plan: Plan) -> tuple[Floats, Floats]:
        times = self._situation.times
        track = plan.track.at(times)
        along_m, cross_track_m = (
            np.interp(times, plan.track.times, values) for values in (plan.along_m, plan.cross_track_m)
        )
        direction = self._situation.passage.line.place(along_m, cross_track_m)[2]
        return self.on_ships(track), self.on_banks(along_m, cross_track_m, track.heading - direction)


@lru_cache(maxsize=1)  # a cycle asks several times
def exposure_of(situation: Situation) -> Exposure | None:
    budget = situation.passage.vessel.risk_budget
    return None if budget is None else Exposure(situation, budget)


def spending(situation: Situation, plan: Plan) -> Spending | None:
    """None when the ship has no budget."""
    exposure = exposure_of(situation)
    return exposure.spending(plan) if exposure else None


def within_budget(situation: Situation, plan: Plan) -> bool:
    exposure = exposure_of(situation)
    return exposure is None or sum(each.sum() for each in exposure.chances(plan)) <= exposure.budget


def worth_another_plan(situation: Situation, plan: Plan) -> bool:
    """It overspends, and not already in its first step, which no manoeuvre can change.

    A plan of thrusts is kept, since the other plans are steered by heading and speed.
    """
    exposure = exposure_of(situation)
    if exposure is None or plan.thrusts or within_budget(situation, plan):
        return False
    return bool(exposure.chances(plan)[0][:, 1].sum() <= exposure.budget)


def _ellipses(track: Track, spread: Spread) -> tuple[Ellipse, ...]:
    rows = np.column_stack((track.times - track.times[0], track.east, track.north, track.heading, *spread))
    return tuple(Ellipse(*row) for row in rows[::ELLIPSE_EVERY].tolist())
