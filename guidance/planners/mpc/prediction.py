"""One situation made ready for planning: the undisturbed plan, and what any manoeuvre costs."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from vaarweg.guidance import leeway
from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import (
    Corridor,
    EaseAway,
    Evasion,
    KeepClear,
    PassOn,
    PreferSlowing,
    StepAside,
    StopBefore,
)
from vaarweg.guidance.guard.check import severity, severity_with
from vaarweg.guidance.planners.flocking.leader import leader_offsets_m
from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.domains import ClosePasses, Domains
from vaarweg.guidance.planners.mpc.manoeuvres import (
    Manoeuvres,
    attainable,
    continued,
    rough_stations,
    sail,
)
from vaarweg.guidance.planning import Situation
from vaarweg.guidance.risk import exposure_of
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.duties import Side
from vaarweg.nautical.geometry import Floats, clip

BANK_STIFFNESS = 2.0  # the bank's margin gives before a ship's only when that is twice as far gone
STEPS_ASIDE_LOOK_AHEADS = 2.0  # before a waiting place. Any sooner would only be longer near the bank
DISCOUNTS: Floats = costs.discount(np.arange(STEPS + 1.0))


@dataclass(frozen=True, eq=False)
class Scores:
    """In seconds of delay, for each manoeuvre."""

    sailing: Floats  # effort and behaviour
    risk: Floats
    margins: Floats  # given up to ships
    banks: Floats
    breaches: Floats  # of the passing side and the least gaps, and the chance of being cornered
    close_passes: ClosePasses

    @property
    def hazards(self) -> Floats:
        return self.risk + self.margins + self.banks + self.breaches

    @property
    def total(self) -> Floats:
        return self.sailing + self.hazards


class Prediction:
    def __init__(self, situation: Situation, prefers_slowing: bool = False) -> None:
        self.situation = situation
        self.passage = situation.passage
        self.domains = Domains(situation)
        self.durations_s = situation.times[1:] - situation.times[:-1]
        self.full_speed = attainable(situation, np.full(STEPS + 1, np.inf))
        constraints = constraints_of(situation)
        self.weights = _weights(situation, prefers_slowing or bool(constraints.of(PreferSlowing)))
        self._stops, self._corridors = constraints.of(StopBefore), constraints.of(Corridor)
        self._preferred_m = leader_offsets_m(situation)
        for step in constraints.of(StepAside):
            before_m = self._preferred_m[: step.steps]
            before_m[:] = step.side.sign * np.maximum(step.by_m, abs(before_m))
        aside_for_s = max((stop.aside_for_s for stop in self._stops), default=0.0)
        self._waiting = situation.times[:-1] - situation.times[0] < aside_for_s
        previous = situation.previous
        self.steered_for_m = float(previous.offsets_at(situation.times[:1])[0]) if previous else 0.0
        self.exposure = exposure_of(situation)
        self._off_banks_m: Floats | None = None
        if self.exposure:
            allowance = self.exposure.allowance(previous or self.undisturbed.plan())
            self.domains.widen(self.exposure, allowance.ship_sigmas)
            self._off_banks_m = allowance.bank_m

    def home_m(self, along_m: Floats) -> Floats:
        """The offsets that cost nothing, for a ship at these stations."""
        along_m = along_m[..., :-1]
        plain = not (self._stops or self.situation.fix.leeway_mps)  # then what is at ease fits already
        home_m = self._preferred_m if plain else self.fitted(self._preferred_m, along_m)
        home_m = self.passage.at_ease(home_m, along_m)
        for stop in self._stops:
            aside_m = np.mean(self.passage.room(along_m), axis=0) + stop.aside_m
            near = along_m > stop.along_m - STEPS_ASIDE_LOOK_AHEADS * self.passage.tuning.look_ahead_m
            aside_m = self.fitted(aside_m * (aside_m * stop.aside_m > 0), along_m)
            sheltered_m = leeway.ready_to_crab(self.passage, self.situation.fix, home_m, along_m)
            home_m = np.where(self._waiting, np.where(near, aside_m, sheltered_m), home_m)
        return home_m

    def fitted(self, offsets_m: Floats, along_m: Floats) -> Floats:
        """While the ship waits, the narrows ahead does not draw it into the middle yet."""
        in_time_m = self.passage.fitted(offsets_m, along_m)
        if self.situation.fix.leeway_mps:
            lane_m = (self.passage.fitted(np.array(side), along_m) for side in (-np.inf, np.inf))
            in_time_m = np.clip(offsets_m, *leeway.narrowed(self.passage, self.situation.fix, *lane_m))
        if not self._stops:
            return in_time_m
        return np.where(self._waiting, np.clip(offsets_m, *self._between_banks(along_m)), in_time_m)

    def _between_banks(self, along_m: Floats) -> tuple[Floats, Floats]:
        return leeway.narrowed(self.passage, self.situation.fix, *self.passage.room(along_m))

    def room(self, along_m: Floats) -> tuple[Floats, Floats]:
        """Between the banks, and within the corridors."""
        port_m, starboard_m = self._between_banks(along_m)
        for corridor in self._corridors:
            within = (corridor.from_m < along_m) & (along_m < corridor.until_m)
            port_m = np.where(within, np.maximum(port_m, corridor.port_m), port_m)
            starboard_m = np.where(within, np.minimum(starboard_m, corridor.starboard_m), starboard_m)
        return port_m, starboard_m

    def budgeted_room(self, along_m: Floats) -> tuple[Floats, Floats]:
        """At the end of each step, less what the risk budget asks. In a narrows that leaves the middle."""
        port_m, starboard_m = self.room(along_m)
        if self._off_banks_m is None:
            return port_m, starboard_m
        half_m = np.maximum(starboard_m - port_m, 0.0) / 2
        off_port_m, off_starboard_m = self._off_banks_m
        return port_m + np.minimum(off_port_m, half_m), starboard_m - np.minimum(off_starboard_m, half_m)

    @cached_property
    def undisturbed(self) -> Manoeuvres:
        home_m = self.home_m(rough_stations(self.situation, self.full_speed))
        return sail(self.situation, home_m[None], self.full_speed[None])

    @cached_property
    def continued(self) -> Manoeuvres:
        """The current plan, from where the ship is now."""
        return continued(self.situation) if self.situation.previous else self.undisturbed

    def sailing_s(self, offsets_m: Floats, speeds_mps: Floats, along_m: Floats) -> Floats:
        """What manoeuvres cost with nothing in their way, which is the least that they can."""
        vessel, tuning = self.passage.vessel, self.passage.tuning
        factors, offsets = speeds_mps / vessel.speed_mps, offsets_m / tuning.offset_m
        changes = offsets - self.steered_for_m / tuning.offset_m
        changes[:, 1:] = offsets[:, 1:] - offsets[:, :-1]
        move = costs.Move(
            steps=self.durations_s / tuning.step_s,
            off_route=offsets - self.home_m(along_m) / tuning.offset_m,
            offset_change=changes,
            speed_factor=(factors[:, 1:] + factors[:, :-1]) / 2,
            speed_change=factors[:, 1:] - factors[:, :-1],
        )
        rates = costs.effort(np, self.weights, move) + costs.behaviour(np, self.weights, move)
        regaining_s = costs.regaining_s(factors[:, -1], vessel.speed_mps / vessel.max_accel_mps2)
        return np.asarray(tuning.step_s * rates.sum(axis=1) + regaining_s)

    def score(self, manoeuvres: Manoeuvres) -> Scores:
        sailing = self.sailing_s(manoeuvres.legs.offset_m, manoeuvres.speeds_mps, manoeuvres.poses.along_m)
        return Scores(sailing, *self._hazards(manoeuvres), self.domains.near(manoeuvres))

    def hazards_s(self, manoeuvres: Manoeuvres) -> Floats:
        """That part of the score alone."""
        risk, margins, banks, breaches = self._hazards(manoeuvres)
        return risk + margins + banks + breaches

    def _hazards(self, manoeuvres: Manoeuvres) -> tuple[Floats, Floats, Floats, Floats]:
        """Risk, margins, banks and breaches, as in `Scores`."""
        tuning, count = self.passage.tuning, len(manoeuvres.east)
        near, beams_short = self.domains.near(manoeuvres), self._beams_short_of_banks(manoeuvres)

        def summed(rate: Floats) -> Floats:
            steps = np.bincount(near.manoeuvre, rate * DISCOUNTS[near.moment], count)
            return np.asarray(tuning.step_s * steps, float)

        risk, margins, banks = np.zeros((3, count))
        if len(near.ship):
            risk = summed(self.weights.risk * near.risk_weight * costs.risk(np, near.ahead, near.aside))
            margins = summed(costs.intrusion(np, near.beams_short))
        if not (beams_short.max() <= 0 or self._leaves_a_quay):
            banks = tuning.step_s * costs.intrusion(np, BANK_STIFFNESS * beams_short) @ DISCOUNTS[1:]
        return risk, margins, banks, tuning.horizon_s * self._breaches(manoeuvres, near, beams_short)

    def _breaches(self, manoeuvres: Manoeuvres, near: ClosePasses, beams_short: Floats) -> Floats:
        """In horizons of delay."""
        situation, vessel, tuning = self.situation, self.passage.vessel, self.passage.tuning
        count, factors = len(manoeuvres.east), manoeuvres.speeds_mps / vessel.speed_mps
        shares = (situation.times - situation.times[0]) / tuning.horizon_s
        breaches, too_near = np.zeros(count), self._too_near_banks(manoeuvres, beams_short)
        if too_near.any():
            slowing_helps = not (vessel.handling.settling_m or situation.fix.leeway_mps)
            harm = severity(factors if slowing_helps else np.ones(factors.shape), shares)
            breaches += 4 * (too_near * harm[:, 1:]).max(axis=1)
        if near.too_close.any() or near.wrong_side_cost.any() or near.cornered.any():
            worst, cases = np.zeros((2, count, len(situation.neighbours))), (near.manoeuvre, near.ship)
            harm = severity_with(
                situation, near.ship, factors[near.manoeuvre, near.moment], shares[near.moment]
            )
            np.maximum.at(worst[0], cases, near.too_close * harm)
            np.maximum.at(worst[1], cases, near.wrong_side_cost + near.cornered)
            breaches += 4 * worst[0].sum(axis=1) + worst[1].sum(axis=1)
        if any(ship.fixed for ship in situation.neighbours):
            breaches += tuning.blocked_horizons * self._blocked(near, factors[:, -1])
        if self.exposure and near.chance is not None:
            spent = self.exposure.on_banks(*manoeuvres.poses[:3]).sum(axis=(0, 2))
            spent += np.bincount(near.manoeuvre, near.chance, count)
            budgets = np.maximum(np.minimum(spent, 1.0) / self.exposure.budget, 1.0)
            breaches += tuning.overspending_horizons * np.log10(budgets)
        return breaches

    def _blocked(self, near: ClosePasses, last_factors: Floats) -> Floats:
        """Whether the ship ends up stopped before something fixed, where waiting solves nothing."""
        fixed = np.array([ship.fixed for ship in self.situation.neighbours], bool)
        close = near.beams_short > -self.passage.tuning.blocked_beams
        before = (near.moment == STEPS) & fixed[near.ship] & close
        slow: Floats = np.maximum(1 - 2 * last_factors, 0.0)
        return np.where(np.bincount(near.manoeuvre, before, len(slow)) > 0, slow, 0.0)

    @cached_property
    def _leaves_a_quay(self) -> bool:
        """Then the margin to the bank is given up already, and staying must not seem cheaper than leaving."""
        margin_m = self.passage.ends.leaving_margin_m(self.situation.station.along_m)
        return (
            bool(constraints_of(self.situation).of(EaseAway))
            and margin_m < self.passage.vessel.hull.beam_m / 4
        )

    def _too_near_banks(self, manoeuvres: Manoeuvres, beams_short: Floats) -> Floats:
        """From 0 where the guard would pass it, to 1. Beside a quay only the true outline is exact enough."""
        passage, hull = self.passage, self.passage.vessel.hull
        least_m = passage.least_bank_gap_m(manoeuvres.poses.along_m[0])
        if self._leaves_a_quay:
            poses = (rows[:, 1:].ravel() for rows in (manoeuvres.east, manoeuvres.north, manoeuvres.heading))
            return np.where(passage.waterway.afloat(hull.grown(least_m), *poses), 0.0, 1.0).reshape(
                beams_short.shape
            )
        return clip((beams_short + least_m / hull.beam_m) / passage.tuning.bank_beams - 1, 0.0, 1.0)

    def _beams_short_of_banks(self, manoeuvres: Manoeuvres) -> Floats:
        hull = self.passage.vessel.hull
        along_m, cross_track_m, deviation = (values[:, 1:] for values in manoeuvres.poses[:3])
        port_m, starboard_m = self.budgeted_room(along_m)
        swing_m = hull.length_m / 2 * abs(deviation)
        short: Floats = np.maximum(cross_track_m - starboard_m, port_m - cross_track_m) + swing_m
        return short / hull.beam_m


@lru_cache(maxsize=1)
def prediction_of(situation: Situation) -> Prediction:
    """The route is tried first, and the solver then starts from the same. Nobody may change it."""
    return Prediction(situation)


def _weights(situation: Situation, prefers_slowing: bool) -> costs.Weights:
    tuning, constraints = situation.passage.tuning, constraints_of(situation)
    risk, steering, off_route = tuning.risk_weight, tuning.steering_weight, tuning.off_route_weight
    if {each.evasion for each in constraints.of(KeepClear)} - {Evasion.NOT_OURS} == {Evasion.CROSSING}:
        if prefers_slowing:
            steering, off_route = tuning.slowing_steering_weight, tuning.slowing_off_route_weight
        else:
            risk, steering = tuning.crossing_risk_weight, tuning.crossing_steering_weight
    vessel = situation.passage.vessel
    steering += tuning.rudder_weight * vessel.handling.settling_m / vessel.hull.length_m
    to_starboard = any(each.side is Side.STARBOARD for each in constraints.of(PassOn))
    return costs.Weights(risk, steering, off_route, 0.0 if to_starboard else tuning.to_port_weight)
