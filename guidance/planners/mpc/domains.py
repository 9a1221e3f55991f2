"""The room to keep around each neighbour."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from vaarweg.guidance.constraints.gathering import constraints_of
from vaarweg.guidance.constraints.kinds import KeepClear
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.risk import Exposure
from vaarweg.guidance.risk_allocation import tail
from vaarweg.guidance.tuning import LEAST_BEAMS
from vaarweg.nautical.geometry import Floats, Indices, clip, resolve
from vaarweg.nautical.hulls import Separation, Sweeps, separation

PARALLEL = 0.8  # the cosine of the angle between two ships that pass side by side
DOMAIN_REACH = 3.5  # standard deviations: further off, the risk is nothing


@dataclass(frozen=True, eq=False)
class ClosePasses:
    """Each case of a manoeuvre that is near a neighbour at some moment, as flat arrays."""

    manoeuvre: Indices
    ship: Indices
    moment: Indices
    own: Sweeps
    apart: Separation
    beam_m: Floats
    margin_m: Floats  # with a risk budget, one for each strip of `apart`
    beams_short: Floats  # of the margin: negative while it is kept
    too_close: Floats  # as the guard would see it: 0 outside the least gap, 1 at contact
    risk_weight: Floats
    per_m_ahead: tuple[Floats, Floats]  # east and north, in the domain's standard deviations
    per_m_aside: tuple[Floats, Floats]
    ahead: Floats
    aside: Floats
    wrong_side_cost: Floats
    cornered: Floats  # roughly the chance that the other ship comes so far our way that we have no room left
    chance: Floats | None  # of contact, with a risk budget


def _no_passes() -> ClosePasses:
    none, index = np.zeros(0), np.zeros(0, np.intp)
    parts: dict[str, Any] = {field.name: none for field in fields(ClosePasses)}
    parts.update(manoeuvre=index, ship=index, moment=index)
    parts.update(per_m_ahead=(none, none), per_m_aside=(none, none))
    parts.update(own=Sweeps(np.zeros((8, 0))), apart=Separation(*np.zeros((3, 5, 0))))
    return ClosePasses(**parts)


NO_PASSES = _no_passes()


class Domains:
    def __init__(self, situation: Situation) -> None:
        self._passage, hull = situation.passage, situation.passage.vessel.hull
        self._budgeted: tuple[Exposure, Floats] | None = None
        self._found: dict[Manoeuvres, ClosePasses] = {}
        ships = situation.neighbours
        constraints, tuning = constraints_of(situation), situation.passage.tuning
        kept = constraints.of(KeepClear)
        owed = [(c.beam_m, c.margin_m, c.ahead_m, c.astern_m, c.planned_s, c.risk) for c in kept]
        self._beam_m, margin_m, ahead_m, astern_m, planned_s, self._risk = np.array(owed).reshape(-1, 6).T
        self._side, self._wrong_side_cost = np.zeros((2, len(ships)))
        for index, passing in constraints.sides().items():
            self._side[index], self._wrong_side_cost[index] = passing.side.sign, passing.cost
        elapsed_s = situation.times - situation.times[0]
        self._counted = (elapsed_s > 0) & (elapsed_s <= planned_s[:, None])

        shape = (len(ships), len(elapsed_s))
        east, north, heading, self._shared_east, self._shared_north = (
            np.array([_rows(ship) for ship in ships]).reshape(len(ships), 5, shape[1]).transpose(1, 0, 2)
        )
        facts = [(ship.hull.length_m, ship.hull.beam_m, ship.age_s, not ship.cooperates) for ship in ships]
        length_m, beam_m, age_s, silent = np.array(facts).reshape(len(ships), 4, 1).transpose(1, 0, 2)
        shift_m, longer_m = (ahead_m - astern_m)[:, None] / 2, (ahead_m + astern_m)[:, None]
        centres = east + shift_m * np.sin(heading), north + shift_m * np.cos(heading)
        self._others = Sweeps.along(*centres, heading, length_m + longer_m, beam_m)
        run_m = np.hypot(east[:, 2:3] - east[:, 1:2], north[:, 2:3] - north[:, 1:2])
        speed_mps = run_m / (elapsed_s[2] - elapsed_s[1])
        most_m = tuning.most_doubt_beams * self._beam_m[:, None]
        doubt_m = silent * np.minimum(tuning.doubt_per_m * speed_mps * (elapsed_s + age_s), most_m)
        self._doubt_m, self._doubts = doubt_m, bool(silent.any())
        self._margin_m = margin_m[:, None] + doubt_m / 4
        self._wide_m = margin_m[:, None] + 2 * doubt_m
        self._reach_m = DOMAIN_REACH / 2 * (self._others.reach + hull.length_m / 2 + self._wide_m)

    def widen(self, exposure: Exposure, sigmas: Floats) -> None:
        """Keep this many standard deviations from each ship at each moment, where that is more."""
        self._budgeted, self._found = (exposure, sigmas), {}
        self._reach_m = np.maximum(self._reach_m, self._others.reach + exposure.reach_m(sigmas))

    def near(self, manoeuvres: Manoeuvres) -> ClosePasses:
        """The answers are kept, because a seed is first scored and then linearised."""
        if manoeuvres not in self._found:
            self._found[manoeuvres] = self._find(manoeuvres)
        return self._found[manoeuvres]

    def _find(self, manoeuvres: Manoeuvres) -> ClosePasses:
        hull, others = self._passage.vessel.hull, self._others
        east, north = manoeuvres.east[:, None] - others.east, manoeuvres.north[:, None] - others.north
        manoeuvre, ship, moment = np.nonzero((east * east + north * north < self._reach_m**2) & self._counted)
        if not len(ship):
            return NO_PASSES
        own = Sweeps.along(manoeuvres.east, manoeuvres.north, manoeuvres.heading, hull.length_m, hull.beam_m)
        own, other = own.pick(manoeuvre, moment), others.pick(ship, moment)
        apart, beam_m = separation(own, other), self._beam_m[ship]
        gap_m, margin_m = apart.gap_m, self._margin_m[ship, moment]
        short_m, chance = margin_m - gap_m, None
        if self._budgeted:
            exposure, sigmas = self._budgeted
            sigmas_m = exposure.sigmas_m(apart, own, other, ship, moment)
            margin_m = np.maximum(margin_m, sigmas[ship, moment] * sigmas_m)
            short_m = (margin_m - apart.widths_m).min(axis=0)
            chance = tail((apart.widths_m / sigmas_m).max(axis=0))

        # The domain is aligned with the other ship, and includes our own hull as seen from there.
        wide_m = self._wide_m[ship, moment]
        run_m = np.hypot(own.half_run_east - other.half_run_east, own.half_run_north - other.half_run_north)
        sigma_ahead_m = (other.half_length + own.extent(other.sin, other.cos) + wide_m) / 2 + run_m / 2
        sigma_aside_m = (other.half_beam + own.extent(other.cos, -other.sin) + wide_m) / 2
        from_shared = own.east - self._shared_east[ship, moment], own.north - self._shared_north[ship, moment]
        ahead_m, aside_m = resolve(*from_shared, other.sin, other.cos)

        to_other = other.east - own.east, other.north - own.north
        other_ahead_m, other_aside_m = resolve(*to_other, own.sin, own.cos)
        abreast = abs(other_ahead_m) < sigma_ahead_m
        wrong_side = abreast & (other_aside_m * self._side[ship] < 0)

        cornered = np.zeros(len(ship))
        if self._doubts:
            doubt_m, poses = self._doubt_m[ship, moment], manoeuvres.poses
            port_m, starboard_m = self._passage.room(poses.along_m[manoeuvre, moment])
            cross_track_m = poses.cross_track_m[manoeuvre, moment]
            retreat_m = np.where(other_aside_m < 0, starboard_m - cross_track_m, cross_track_m - port_m)
            slack_m = np.maximum(gap_m + retreat_m - LEAST_BEAMS * beam_m, 0.0)
            beside = abreast & (abs(own.sin * other.sin + own.cos * other.cos) > PARALLEL) & (doubt_m > 0)
            cornered = beside * np.exp(-((slack_m / np.maximum(doubt_m, 1e-6)) ** 2) / 2) / 2
        return ClosePasses(
            manoeuvre,
            ship,
            moment,
            own,
            apart,
            beam_m,
            margin_m,
            beams_short=short_m / beam_m,
            too_close=clip(1 - gap_m / (LEAST_BEAMS * beam_m), 0.0, 2.0),
            risk_weight=self._risk[ship],
            per_m_ahead=(other.sin / sigma_ahead_m, other.cos / sigma_ahead_m),
            per_m_aside=(other.cos / sigma_aside_m, -other.sin / sigma_aside_m),
            ahead=ahead_m / sigma_ahead_m,
            aside=aside_m / sigma_aside_m,
            wrong_side_cost=wrong_side * self._wrong_side_cost[ship],
            cornered=cornered,
            chance=chance,
        )


def _rows(ship: Neighbour) -> tuple[Floats, ...]:
    shared = ship.proposal or ship.track
    return ship.track.east, ship.track.north, ship.track.heading, shared.east, shared.north
