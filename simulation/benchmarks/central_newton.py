"""One step of the joint problem: Newton's method on the knots of all ships at once.

Each ship has the knots, limits and costs of `CondensedProblem`. But the margin and the risk between two ships
are functions of both ships' knots here, so each ship also pays for what it costs the other.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.mpc import condensed, costs
from vaarweg.guidance.planners.mpc.condensed import KNOTS, OFFSET_KNOTS, SPEED_KNOTS
from vaarweg.guidance.planners.mpc.linearise import linearise
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres, sail
from vaarweg.guidance.planners.mpc.prediction import DISCOUNTS, Prediction
from vaarweg.guidance.tuning import STEEPEST_APPROACH, STEPS
from vaarweg.nautical.geometry import Floats, Indices, resolve

NUDGE = 1e-4  # for finite differences
STRIDES: Floats = 0.5 ** np.arange(10.0)
_MOMENTS = np.arange(STEPS + 1)
_HATS = [[np.interp(_MOMENTS, k, unit) for unit in np.eye(len(k))] for k in (SPEED_KNOTS, OFFSET_KNOTS)]
_ALL = np.vstack(_HATS).T * (_MOMENTS > 0)[:, None]
_OF_SPEED = np.arange(KNOTS) < len(SPEED_KNOTS)
SPEED, OFFSET = _ALL * _OF_SPEED, _ALL * ~_OF_SPEED  # what each knot adds, as [moment, knot]


class Term(NamedTuple):
    """A cost in seconds, of values that are linear in some of the knots."""

    knots: Indices
    rows: Floats
    at_seed: Floats
    cost: Callable[[Floats], Floats]  # summed over the last axis
    derivatives: Callable[[Floats], tuple[Floats, Floats]]  # each value's slope, and a convex curvature


class Slopes(NamedTuple):
    """Of one ship's track to its knots, as [moment, knot]."""

    knots: Indices
    east: Floats
    north: Floats
    heading: Floats
    cross_track: Floats
    deviation: Floats


def joint_step(
    fleet: Mapping[int, Prediction], seeds: Mapping[int, Manoeuvres]
) -> dict[int, tuple[Floats, Floats]]:
    """The change in each ship's offsets and speeds. In `fleet`, every neighbour is on its seed."""
    slopes = {ship: _slopes(fleet[ship], seeds[ship], k * KNOTS) for k, ship in enumerate(fleet)}
    terms: list[Term] = []
    for ship, prediction in fleet.items():
        terms += _alone(prediction, seeds[ship], slopes[ship])
        terms += _with_others(prediction, seeds[ship], slopes[ship], slopes)
    knots = _minimum(terms, len(fleet) * KNOTS, min(each.passage.tuning.step_s for each in fleet.values()))
    return {ship: _changes(fleet[ship], knots[slopes[ship].knots]) for ship in fleet}


def _minimum(terms: list[Term], count: int, step_s: float) -> Floats:
    knots, trust, strides = np.zeros(count), condensed.TRUST * step_s, np.append(STRIDES, 0.0)[:, None]
    for _ in range(2 * condensed.MOST_ITERATIONS):
        gradient, hessian = trust * knots, trust * np.eye(count)
        values = [term.at_seed + term.rows @ knots[term.knots] for term in terms]
        for term, value in zip(terms, values, strict=True):
            slope, curvature = term.derivatives(value)
            curved = term.rows[curvature > 0]
            gradient[term.knots] += slope @ term.rows
            hessian[np.ix_(term.knots, term.knots)] += (curved.T * curvature[curvature > 0]) @ curved
        change = -np.linalg.solve(hessian, gradient)
        totals = trust / 2 * ((knots + strides * change) ** 2).sum(axis=1)
        for term, value in zip(terms, values, strict=True):
            totals += term.cost(value + strides * (term.rows @ change[term.knots]))
        stride = strides[totals.argmin(), 0]
        knots += stride * change
        if totals[-1] - totals.min() <= stride * condensed.NEGLIGIBLE_STEPS * step_s:
            break
    return knots


def _changes(prediction: Prediction, knots: Floats) -> tuple[Floats, Floats]:
    passage = prediction.passage
    return passage.tuning.offset_m * knots @ OFFSET[1:].T, passage.vessel.speed_mps * knots @ SPEED.T


def _slopes(prediction: Prediction, seed: Manoeuvres, first: int) -> Slopes:
    offsets_m, speeds_mps = _changes(prediction, NUDGE * np.eye(KNOTS + 1, KNOTS))
    nudged = sail(prediction.situation, seed.legs.offset_m + offsets_m, seed.speeds_mps + speeds_mps)
    fields = nudged.east, nudged.north, nudged.heading, nudged.poses.cross_track_m, nudged.poses.deviation
    return Slopes(first + np.arange(KNOTS), *((rows[:-1] - rows[-1]).T / NUDGE for rows in fields))


def _alone(prediction: Prediction, seed: Manoeuvres, own: Slopes) -> Iterator[Term]:
    """Effort and behaviour, the banks, and the limits on speed and offset."""
    problem = linearise(prediction, seed, 0, np.zeros((2, STEPS)), np.zeros((2, STEPS)), 0.0)
    units, stages, common, at = problem.units, problem.stages, problem.common, problem.guess
    speed, offset = np.column_stack((SPEED, at.speed)), np.column_stack((OFFSET, at.offset))
    gained, last = np.diff(speed, axis=0), np.arange(KNOTS + 1) == KNOTS  # the last column is the seed
    off_route = offset[1:] - np.outer(stages.home, last)
    moves = np.vstack((off_route, np.diff(offset, axis=0), speed[1:] - gained / 2, gained))
    ending = np.arange(STEPS) == STEPS - 1

    def rates(values: Floats) -> Floats:
        move = costs.Move(stages.duration_s / units.step_s, *np.split(values, 4, axis=-1))
        sailing = costs.effort(np, problem.weights, move) + costs.behaviour(np, problem.weights, move)
        return np.asarray(units.step_s * sailing)

    def derivatives(values: Floats) -> tuple[Floats, Floats]:
        nudges = NUDGE * np.repeat(np.eye(4), STEPS, axis=1)  # each term has one field of one step
        more, less, same = rates(values + nudges), rates(values - nudges), rates(values)
        return (more - less).ravel() / (2 * NUDGE), np.maximum(more + less - 2 * same, 0).ravel() / NUDGE**2

    yield Term(own.knots, moves[:, :-1], moves[:, -1], lambda values: rates(values).sum(axis=-1), derivatives)

    across = np.column_stack((own.cross_track / units.offset_m, at.cross_track))[1:]
    swing = common.swing_offsets * np.column_stack((own.deviation / STEEPEST_APPROACH, at.deviation))[1:]
    to_banks = costs.INTRUSION * common.beams_per_offset**2 * DISCOUNTS[1:]
    stiff, widest = np.full(STEPS, condensed.STIFFNESS), np.full(STEPS, problem.widest_offset)
    limits = [
        *((across + end * swing, stages.starboard_limit, to_banks) for end in (1, -1)),
        *((end * swing - across, -stages.port_limit, to_banks) for end in (1, -1)),
        *((side * offset[1:], widest, stiff) for side in (1, -1)),
        (speed[1:], problem.fastest, stiff),
        (-speed[1:], -problem.slowest, stiff),
        (gained, problem.gaining, stiff),
        (-gained, problem.braking, stiff),
        (-speed[1:], -np.ones(STEPS), ending * units.from_rest_s / units.step_s / 2),  # regaining speed
    ]
    rows, most, stiffness = (np.concatenate(column) for column in zip(*limits, strict=True))
    yield _walls(own.knots, rows[:, :-1], rows[:, -1] - most, units.step_s * stiffness)


def _with_others(
    prediction: Prediction, seed: Manoeuvres, own: Slopes, slopes: Mapping[int, Slopes]
) -> Iterator[Term]:
    """Margins and risk. A ship outside the fleet has no knots, and keeps to its track."""
    near, ships = prediction.domains.near(seed), prediction.situation.neighbours
    if not len(moment := near.moment):
        return
    knots = np.arange(len(slopes) * KNOTS)
    east, north, turn, its_turn = np.zeros((4, len(moment), len(knots)))
    east[:, own.knots], north[:, own.knots], turn[:, own.knots] = (rows[moment] for rows in own[1:4])
    its_heading, its_half_m = np.zeros((2, len(moment)))
    for index, ship in enumerate(ships):
        cases = np.flatnonzero(near.ship == index)
        its_heading[cases], its_half_m[cases] = ship.track.heading[moment[cases]], ship.hull.length_m / 2
        if other := slopes.get(ship.mmsi):
            block, then = np.ix_(cases, other.knots), moment[cases]
            east[block], north[block] = -other.east[then], -other.north[then]
            its_turn[block] = other.heading[then]

    def towards(per_m_east: Floats, per_m_north: Floats) -> Floats:
        return np.asarray(per_m_east[:, None] * east + per_m_north[:, None] * north)

    weights = prediction.passage.tuning.step_s * DISCOUNTS[moment]
    strip = near.apart.widths_m.argmax(axis=0), np.arange(len(moment))
    axis = near.apart.east[strip], near.apart.north[strip]
    ahead, aside = resolve(*axis, near.own.sin, near.own.cos)
    its_ahead, its_aside = resolve(*axis, np.sin(its_heading), np.cos(its_heading))
    closing = (its_half_m * np.tanh(10 * its_ahead) * its_aside)[:, None] * its_turn - towards(*axis)
    bow_m, bow = near.own.half_length * ahead, (near.own.half_length * aside)[:, None] * turn
    short_m, beam_m = near.beams_short * near.beam_m - abs(bow_m), np.tile(near.beam_m, 2)
    rows = np.vstack((closing + bow, closing - bow)) / beam_m[:, None]
    short = np.concatenate((short_m + bow_m, short_m - bow_m)) / beam_m
    yield _walls(knots, rows, short, np.tile(costs.INTRUSION * weights, 2))

    risks = partial(_risks, prediction.weights.risk * near.risk_weight * weights)

    def derivatives(values: Floats) -> tuple[Floats, Floats]:
        twice = np.tile(risks(values), 2)
        return -twice * values, twice * values**2

    rows = np.vstack((towards(*near.per_m_ahead), towards(*near.per_m_aside)))
    yield Term(knots, rows, np.append(near.ahead, near.aside), lambda v: risks(v).sum(axis=-1), derivatives)


def _risks(weights: Floats, values: Floats) -> Floats:
    return np.asarray(weights * costs.risk(np, *np.split(values, 2, axis=-1)))


def _walls(knots: Indices, rows: Floats, at_seed: Floats, stiffness: Floats) -> Term:
    """Values that cost their square once they are above zero."""

    def derivatives(values: Floats) -> tuple[Floats, Floats]:
        return 2 * stiffness * np.maximum(values, 0.0), 2 * stiffness * (values > -condensed.TOUCHING)

    return Term(knots, rows, at_seed, lambda values: np.maximum(values, 0.0) ** 2 @ stiffness, derivatives)
