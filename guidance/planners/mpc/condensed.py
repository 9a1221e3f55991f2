"""The same problem as `Problem`, as one real-time iteration in few variables.

The model is linearised about the seed and the states are eliminated. What is left to choose is a change of
the offsets and speeds, linear between a few knots. Every cost is then a function of one or two linear rows,
and Newton's method solves it on a small dense matrix.
"""

from functools import cache
from typing import NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.compiled import Compiled, Value
from vaarweg.guidance.planners.mpc.model import Agility, Pose
from vaarweg.guidance.planners.mpc.problem import (
    STATES,
    Change,
    Instance,
    Slot,
    Stage,
    State,
    Units,
    next_state,
)
from vaarweg.guidance.planning import PlanningError
from vaarweg.guidance.tuning import STEPS
from vaarweg.nautical.geometry import Floats, Indices

OFFSET_KNOTS = (1, 2, 4, 6, 8, 11, 14, 17, 20, 23, 26, 29, 32, 35, 38, STEPS)
SPEED_KNOTS = (1, 2, 4, 6, 8, 10, 12, 14, 16, 19, 22, 25, 28, 31, 34, 37, STEPS)
KNOTS = len(OFFSET_KNOTS) + len(SPEED_KNOTS)
POSE, WATER = len(Pose._fields), 4  # the first fields of a state, and of a stage
MOST_ITERATIONS = 12
NEGLIGIBLE_STEPS = 0.01  # of delay, gained by an iteration. The next would gain about a tenth of that
STIFFNESS = 400.0  # of the limits on speed, which are then met exactly by clipping
TRUST = 0.03  # keeps a step where the linear model holds
TOUCHING = 2e-3  # a limit this near is taken to be active already
OUT_OF_REACH_OFFSETS = 2.5
STRIDES: Floats = 0.6 ** np.arange(14.0)
DISCOUNTS: Floats = costs.discount(np.arange(1.0, STEPS + 1))


class Rows(NamedTuple):
    """Linear in the knots, for each moment: the last column is the value at the seed."""

    along: Floats
    cross_track: Floats
    deviation: Floats
    rate_of_turn: Floats
    speed: Floats
    offset: Floats


class CondensedProblem:
    slots = 3  # the nearest ships at each step; the guard sees them all
    hull_walls = True

    def __init__(self) -> None:
        self._sensitivities, self._sailing = _sensitivities(), _sailing()
        self._trust = np.diag(np.full(KNOTS, TRUST))

    def solve(self, instance: Instance) -> State:
        rows = self._rows(instance)
        filled = np.nonzero(instance.slots.any(axis=2))
        ships, step = Slot(*instance.slots[filled].T[:, :, None]), filled[0]
        limits, stiffness = _limits(instance, rows, ships, step)
        smooth = np.concatenate((*_moves(instance, rows), *_positions(instance, rows, ships, step)))
        if not np.isfinite(limits.sum() + smooth.sum()):
            raise PlanningError("the problem holds a value that is not a number")
        risk = instance.weights.risk * ships.risk[:, 0] * DISCOUNTS[step]
        knots = np.append(np.zeros(KNOTS), 1.0)
        for _ in range(MOST_ITERATIONS):
            gradient, hessian = self._model(instance, smooth, smooth @ knots, risk)
            gradient, hessian = gradient + TRUST * knots[:-1], hessian + self._trust
            change, gain = _newton_step(gradient, hessian, limits, limits @ knots, stiffness)
            knots[:-1] += change
            if gain < NEGLIGIBLE_STEPS:
                break
        return State(*(np.array(rows) @ knots))

    def _rows(self, instance: Instance) -> Rows:
        guess, stages = np.array(instance.guess), instance.stages
        rows = np.zeros((len(guess), STEPS + 1, KNOTS + 1))
        water = np.array(stages[:WATER]).T
        constants = np.array((*instance.agility, *instance.units))
        slopes = self._sensitivities(constants=constants, states=guess.T, water=water)
        rows[:POSE, 1:, :-1] = slopes.reshape(STEPS, POSE, KNOTS).transpose(1, 0, 2)
        rows[POSE:, :, :-1], rows[:, :, -1] = _hats(), guess
        return Rows(*rows)

    def _model(self, instance: Instance, rows: Floats, values: Floats, risk: Floats) -> tuple[Floats, Floats]:
        """The gradient of the smooth costs, and a convex part of their Hessian."""
        units, stages, moves = instance.units, instance.stages, 4 * STEPS
        slopes, curvatures = np.zeros((2, len(values)))
        slopes[:moves], curvatures[:moves] = self._sailing(
            weights=np.array(instance.weights), steps=stages.duration_s / units.step_s, moves=values[:moves]
        ).reshape(2, -1)
        regaining = units.from_rest_s / units.step_s
        slopes[moves], curvatures[moves] = regaining * (values[moves] - 1), regaining
        agreed = slice(moves + 1, moves + 1 + 2 * STEPS)
        multipliers = np.concatenate((stages.multiplier_along, stages.multiplier_cross_track))
        slopes[agreed] = multipliers + instance.common.penalty * values[agreed]
        curvatures[agreed] = instance.common.penalty
        apart = values[agreed.stop :].reshape(2, -1)
        risks = risk * costs.risk(np, *apart)
        slopes[agreed.stop :] = (-risks * apart).ravel()
        curvatures[agreed.stop :] = (risks * apart**2).ravel()
        by_knots = rows[:, :-1]
        return slopes @ by_knots, (by_knots.T * curvatures) @ by_knots


def _newton_step(
    gradient: Floats, hessian: Floats, limits: Floats, beyond: Floats, stiffness: Floats
) -> tuple[Floats, float]:
    """With the limits that are active now. It is cut short where others become active."""
    holding = beyond > -TOUCHING
    rows, weights = limits[holding, :-1], 2 * stiffness[holding]
    change = -np.linalg.solve(
        hessian + (rows.T * weights) @ rows, gradient + (weights * np.maximum(beyond[holding], 0.0)) @ rows
    )
    pressed = limits[:, :-1] @ change
    met = (np.maximum(pressed, 0.0) + beyond > 0).nonzero()
    beyond, stiffness = beyond[met], stiffness[met]
    then = np.maximum(beyond + STRIDES[:, None] * pressed[met], 0.0)
    smooth = STRIDES * (gradient @ change + STRIDES / 2 * (change @ hessian @ change))
    totals = (then * then) @ stiffness + smooth
    best = int(totals.argmin())
    gain = float(np.maximum(beyond, 0.0) ** 2 @ stiffness - totals[best])
    return STRIDES[best] * change * (gain > 0), gain / STRIDES[best]


def _plus(rows: Floats, values: Floats | float) -> Floats:
    rows = rows.copy()
    rows[:, -1] += values
    return rows


def _moves(instance: Instance, rows: Rows) -> tuple[Floats, ...]:
    """The fields of `costs.Move`, and then the last speed."""
    offset, speed = rows.offset, rows.speed
    off_route, mean_speed = _plus(offset[1:], -instance.stages.home), (speed[1:] + speed[:-1]) / 2
    return off_route, offset[1:] - offset[:-1], mean_speed, speed[1:] - speed[:-1], speed[-1:]


def _positions(instance: Instance, rows: Rows, ships: Slot, step: Indices) -> tuple[Floats, ...]:
    """From the shared track, and within each near ship's domain."""
    along, across = rows.along[1:], rows.cross_track[1:]
    ahead = ships.ahead_per_along * along[step] + ships.ahead_per_cross_track * across[step]
    aside = ships.aside_per_along * along[step] + ships.aside_per_cross_track * across[step]
    return (
        _plus(along, -instance.stages.shared_along),
        _plus(across, -instance.stages.shared_cross_track),
        _plus(ahead, ships.ahead[:, 0]),
        _plus(aside, ships.aside[:, 0]),
    )


def _limits(instance: Instance, rows: Rows, ships: Slot, step: Indices) -> tuple[Floats, Floats]:
    """Rows that cost their square once they are above zero, and what each costs."""
    stages, common = instance.stages, instance.common
    along, across, deviation, _, speed, offset = (each[1:] for each in rows)
    short = ships.short_per_along * along[step] + ships.short_per_cross_track * across[step]
    short[:, -1] += ships.short[:, 0]
    swing = ships.swing_per_deviation * deviation[step]
    swing[:, -1] += ships.swing[:, 0]
    outside = np.concatenate((_plus(across, -stages.starboard_limit), _plus(-across, stages.port_limit)))
    banks = np.flatnonzero(outside[:, -1] > -OUT_OF_REACH_OFFSETS)
    outside, bank_swing = outside[banks], common.swing_offsets * deviation[banks % STEPS]
    gained = speed - rows.speed[:-1]
    limits = np.concatenate((
        short + swing, short - swing, outside + bank_swing, outside - bank_swing,
        speed, -speed, gained, -gained, offset, -offset,
    ))  # fmt: skip
    widest = np.full(2 * STEPS, instance.widest_offset)
    bounds = (instance.fastest, -instance.slowest, instance.gaining, instance.braking, widest)
    limits[-6 * STEPS :, -1] -= np.concatenate(bounds)
    # What is too soon to be mended counts less, or the ship would throw its stern about to mend it.
    weights = DISCOUNTS * -np.expm1(-((np.cumsum(stages.duration_s) / (common.settling_s + 1e-6)) ** 2))
    to_ships = costs.INTRUSION * weights[step]
    to_banks = costs.INTRUSION * common.beams_per_offset**2 * weights[banks % STEPS]
    return limits, np.concatenate((to_ships, to_ships, to_banks, to_banks, np.full(6 * STEPS, STIFFNESS)))


@cache
def _hats() -> Floats:
    """What each knot adds to the speed and to the offset, as [those two, moment, knot]."""
    hats, moments = np.zeros((2, STEPS + 1, KNOTS)), np.arange(1, STEPS + 1)
    for row, first, knots in (0, 0, SPEED_KNOTS), (1, len(SPEED_KNOTS), OFFSET_KNOTS):
        for k, unit in enumerate(np.eye(len(knots))):
            hats[row, 1:, first + k] = np.interp(moments, knots, unit)
    return hats


@cache
def _sensitivities() -> Compiled:
    """Of the pose at the end of each step, to each knot."""
    constants = casadi.SX.sym("constants", len(Agility._fields) + len(Units._fields))
    state, change, water = (
        casadi.SX.sym(*each) for each in (("state", STATES), ("change", 2), ("water", WATER))
    )
    numbers, first_unit = constants.elements(), len(Agility._fields)
    agility, units = Agility(*numbers[:first_unit]), Units(*numbers[first_unit:])
    stage = Stage(*water.elements(), *[0] * (len(Stage._fields) - WATER))
    pose = next_state(agility, units, State(*state.elements()), Change(*change.elements()), stage)[:POSE]
    jacobian = casadi.jacobian(casadi.vertcat(*pose), casadi.vertcat(state, change))
    step = casadi.Function("step", [constants, state, change, water], [jacobian], {"cse": True})

    states, waters = casadi.SX.sym("states", STATES, STEPS + 1), casadi.SX.sym("water", WATER, STEPS)
    (speed, offset), rows = _hats(), [casadi.SX(POSE, KNOTS)]
    for k in range(STEPS):
        inputs = np.array((speed[k], offset[k], offset[k + 1] - offset[k], speed[k + 1] - speed[k]))
        changes = states[[POSE + 1, POSE], k + 1] - states[[POSE + 1, POSE], k]
        so_far = casadi.vertcat(rows[-1], casadi.sparsify(casadi.DM(inputs)))
        rows.append(step(constants, states[:, k], changes, waters[:, k]) @ so_far)
    symbols, output = [constants, states, waters], casadi.densify(casadi.vertcat(*rows[1:]).T)
    return Compiled(casadi.Function("rows", symbols, [output], ["constants", "states", "water"], ["rows"]))


@cache
def _sailing() -> Compiled:
    """The slope and curvature of effort and behaviour in each field of each step's move."""
    weights = casadi.SX.sym("weights", len(costs.Weights._fields))
    steps, moves = casadi.SX.sym("steps", STEPS), casadi.SX.sym("moves", STEPS, 4)
    named, move = costs.Weights(*weights.elements()), costs.Move(steps, *casadi.horzsplit(moves))

    def derivatives(cost: Value) -> tuple[Value, Value]:
        slopes = casadi.gradient(casadi.sum1(cost), casadi.vec(moves))
        return slopes, casadi.gradient(casadi.sum1(slopes), casadi.vec(moves))  # each term has one field

    effort = derivatives(costs.effort(casadi, named, move))
    behaviour = derivatives(costs.behaviour(casadi, named, move))
    output = casadi.vertcat(effort[0] + behaviour[0], effort[1] + casadi.fmax(behaviour[1], 0))
    inputs, names = [weights, steps, moves], (["weights", "steps", "moves"], ["derivatives"])
    return Compiled(casadi.Function("sailing", inputs, [casadi.densify(output)], *names, {"cse": True}))
