"""The water that each neighbour is owed. This is where duties become numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planning import Neighbour, Situation
from vaarweg.guidance.risk import Exposure
from vaarweg.guidance.risk_allocation import tail
from vaarweg.guidance.scales import GIVE_WAY_BEAMS, LEAST_BEAMS, MATE_BEAMS, STAND_ON_BEAMS
from vaarweg.nautical.duties import Approach, Manner, Role
from vaarweg.nautical.geometry import Floats, Indices, resolve
from vaarweg.nautical.hulls import Separation, Sweeps, separation

AHEAD_OF_HER_LENGTHS = 0.5  # a give-way ship avoids crossing close ahead (BPR 6.03(4))
AHEAD_OF_HER_BERTHS = 3.0
DOUBT_PER_M = 0.04  # how far a silent ship may stray from her prediction, for each metre that she runs
MOST_DOUBT_BEAMS = 1.5
WIDEST_BERTH = 0.7  # of the widest offset that she can steer
TRUSTING_BEAMS = 0.7  # while a cooperating ship crosses astern of us, keeping the whole margin herself
HELPING = 0.5  # of the risk that the ship who manoeuvres counts
PARALLEL = 0.8  # the cosine of the angle between two ships that pass side by side
DOMAIN_REACH = 3.5  # standard deviations: further off, the risk is nothing


class Terms(NamedTuple):
    """What we owe one neighbour."""

    beam_m: float  # of the wider ship: the unit of margins
    margin_m: float
    ahead_m: float  # kept free before her bow, beyond the margin
    heeded_s: float
    risk: float
    side: float  # 1 to keep her to starboard, -1 to port, 0 either
    wrong_side_cost: float  # in horizons


def terms(situation: Situation, ship: Neighbour) -> Terms:
    scales, duty = situation.passage.scales, ship.duty
    own = situation.passage.vessel.hull
    beam_m = max(own.beam_m, ship.yardstick(own).beam_m)
    if ship.mate:
        beams = MATE_BEAMS if ship.mate.goes_before else (LEAST_BEAMS + MATE_BEAMS) / 2
        beam_m *= ship.mate.share
        return Terms(beam_m, beams * beam_m, 0.0, ship.mate.heeded_s, 0.0, 0.0, 0.0)
    if ship.fixed:
        return Terms(beam_m, STAND_ON_BEAMS * beam_m, 0.0, np.inf, 1.0, 0.0, 0.0)
    berth_m = min(duty.berth_m, WIDEST_BERTH * scales.widest_offset_m) if duty else 0.0
    standing_m = max(STAND_ON_BEAMS * beam_m, STAND_ON_BEAMS / GIVE_WAY_BEAMS * berth_m)
    if ship.left_to_her:
        # Each samples the plans at her own moments. If that made us yield, she would take the room.
        agreed = ship.cooperates and duty is not None and duty.approach is Approach.CROSSING
        beams = TRUSTING_BEAMS if agreed else STAND_ON_BEAMS
        return Terms(beam_m, beams * beam_m, 0.0, scales.last_moment_s, 0.0, 0.0, 0.0)
    crossing = duty is not None and duty.approach is Approach.CROSSING
    side = duty.other_on.sign if duty and duty.other_on else 0.0
    if duty and duty.role is Role.STAND_ON:
        if ship.cooperates:
            takes_path, helps = duty.manner is Manner.LEAVE_WAY, duty.manner is Manner.COOPERATE
            return Terms(beam_m, standing_m, 0.0, np.inf, HELPING * helps, side * takes_path, 1.0)
        side *= not crossing  # whether she passes ahead or astern is hers to choose
    ahead_m = AHEAD_OF_HER_LENGTHS * ship.hull.length_m if crossing else 0.0
    if duty and duty.role is Role.GIVE_WAY:
        ahead_m = max(ahead_m, AHEAD_OF_HER_BERTHS * berth_m)
    # A silent oncoming ship has agreed to nothing, and may leave no room on the lawful side.
    unagreed = not ship.cooperates and duty is not None and duty.approach is Approach.HEAD_ON and not berth_m
    margin_m = max(GIVE_WAY_BEAMS * beam_m, berth_m)
    return Terms(beam_m, margin_m, ahead_m, np.inf, 1.0, side, 0.03 if unagreed else 1.0)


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
    too_close: Floats  # as the safety check would see it: 0 outside the least gap, 1 at contact
    risk_weight: Floats
    per_m_ahead: tuple[Floats, Floats]  # east and north, in her domain's standard deviations
    per_m_aside: tuple[Floats, Floats]
    ahead: Floats
    aside: Floats
    wrong_side_cost: Floats
    cornered: Floats  # roughly the chance that she strays so far our way that we have no water left
    chance: Floats | None  # of contact, with a risk budget


class Domains:
    def __init__(self, situation: Situation) -> None:
        self._passage, hull = situation.passage, situation.passage.vessel.hull
        self._budgeted: tuple[Exposure, Floats] | None = None
        self._found: dict[Manoeuvres, ClosePasses] = {}
        ships = situation.neighbours
        owed = np.array([terms(situation, ship) for ship in ships]).reshape(len(ships), len(Terms._fields))
        self._beam_m, margin_m, ahead_m, heeded_s, self._risk, self._side, self._wrong_side_cost = owed.T
        elapsed_s = situation.times - situation.times[0]
        self._heeded = (elapsed_s > 0) & (elapsed_s <= heeded_s[:, None])

        shape = (len(ships), len(elapsed_s))
        east, north, heading, self._shared_east, self._shared_north = (
            np.array([_rows(ship) for ship in ships]).reshape(len(ships), 5, shape[1]).transpose(1, 0, 2)
        )
        length_m, beam_m, age_s, silent = (
            np.array(
                [(ship.hull.length_m, ship.hull.beam_m, ship.age_s, not ship.cooperates) for ship in ships]
            )
            .reshape(len(ships), 4, 1)
            .transpose(1, 0, 2)
        )
        shift_m = ahead_m[:, None] / 2
        self._others = Sweeps.along(
            east + shift_m * np.sin(heading),
            north + shift_m * np.cos(heading),
            heading,
            length_m + 2 * shift_m,
            beam_m,
        )
        speed_mps = np.hypot(east[:, 2:3] - east[:, 1:2], north[:, 2:3] - north[:, 1:2]) / (
            elapsed_s[2] - elapsed_s[1]
        )
        doubt_m = silent * np.minimum(
            DOUBT_PER_M * speed_mps * (elapsed_s + age_s), MOST_DOUBT_BEAMS * self._beam_m[:, None]
        )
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
        manoeuvre, ship, moment = np.nonzero((east * east + north * north < self._reach_m**2) & self._heeded)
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

        # Her domain is aligned with her, and takes in our own hull as it lies to her.
        sigma_ahead_m = (
            other.half_length + own.extent(other.sin, other.cos) + self._wide_m[ship, moment]
        ) / 2
        sigma_ahead_m += (
            np.hypot(own.half_run_east - other.half_run_east, own.half_run_north - other.half_run_north) / 2
        )
        sigma_aside_m = (other.half_beam + own.extent(other.cos, -other.sin) + self._wide_m[ship, moment]) / 2
        from_shared = own.east - self._shared_east[ship, moment], own.north - self._shared_north[ship, moment]
        ahead_m, aside_m = resolve(*from_shared, other.sin, other.cos)

        she_is_ahead_m, she_is_aside_m = resolve(
            other.east - own.east, other.north - own.north, own.sin, own.cos
        )
        abreast = abs(she_is_ahead_m) < sigma_ahead_m
        wrong_side = abreast & (she_is_aside_m * self._side[ship] < 0)

        cornered = np.zeros(len(ship))
        if self._doubts:
            doubt_m, poses = self._doubt_m[ship, moment], manoeuvres.poses
            port_m, starboard_m = self._passage.room(poses.along_m[manoeuvre, moment])
            cross_track_m = poses.cross_track_m[manoeuvre, moment]
            retreat_m = np.where(she_is_aside_m < 0, starboard_m - cross_track_m, cross_track_m - port_m)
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
            too_close=np.clip(1 - gap_m / (LEAST_BEAMS * beam_m), 0.0, 2.0),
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
