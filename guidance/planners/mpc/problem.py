"""One ship's optimal control problem (equation 9), of fixed shape and built once for every vessel.

The map from the route's frame to the world is linearised about a seed, which turns each bank and each near
hull into a straight wall.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planners.mpc.model import Agility, ControlStep, Pose, advance
from vaarweg.guidance.planners.mpc.program import SIMPLIFIED, Program, Solver
from vaarweg.guidance.tuning import STEEPEST_APPROACH, STEPS
from vaarweg.nautical.geometry import Floats


class State(NamedTuple):
    """Scaled to about one, see `Units`."""

    along: Value
    cross_track: Value
    deviation: Value
    rate_of_turn: Value
    speed: Value
    offset: Value


class Change(NamedTuple):
    offset: Value
    speed: Value


class Units(NamedTuple):
    along_m: Value
    offset_m: Value
    speed_mps: Value
    step_s: Value
    from_rest_s: Value


class Stage(NamedTuple):
    """A step's water, and what is asked of the state that ends it."""

    duration_s: Value
    curvature: Value
    current_mps: Value
    lead: Value
    home: Value
    port_limit: Value
    starboard_limit: Value
    shared_along: Value
    shared_cross_track: Value
    multiplier_along: Value
    multiplier_cross_track: Value


class Common(NamedTuple):
    beams_per_offset: Value
    swing_offsets: Value  # how far bow and stern swing out, per unit of deviation
    penalty: Value  # NADMM's beta
    settling_s: Value  # until a turn moves the whole hull the right way


class Slot(NamedTuple):
    """A near ship at one stage, as functions that are linear in the state. All zero is no ship."""

    short: Value  # beams short of the margin, at the nearer of our bow and stern
    short_per_along: Value
    short_per_cross_track: Value
    swing: Value
    swing_per_deviation: Value
    risk: Value
    ahead: Value
    ahead_per_along: Value
    ahead_per_cross_track: Value
    aside: Value
    aside_per_along: Value
    aside_per_cross_track: Value


class Instance(NamedTuple):
    """The numbers for one solve. The fields of `stages`, `slots` and `guess` are arrays over the horizon."""

    agility: Agility
    units: Units
    weights: costs.Weights
    common: Common
    stages: Stage
    slots: Floats  # [step, slot, field]
    guess: State
    slowest: Floats  # speed factor
    fastest: Floats
    braking: Floats  # the most speed factor that a step can lose
    gaining: Floats
    widest_offset: float


STATES, CHANGES = len(State._fields), len(Change._fields)


class Problem:
    """In full, with the paper's soft risk and no walls between hulls."""

    hull_walls = False

    def __init__(self, solver: str, options: Mapping[str, Any], slots: int) -> None:
        self.slots = slots
        self._solver = Solver(self._formulate(), solver, {**SIMPLIFIED, **options})

    def solve(self, instance: Instance) -> State:
        guess, low, high = bounds_of(instance)
        each_step = np.hstack((np.array(instance.stages).T, instance.slots.reshape(STEPS, -1)))
        constants = (*instance.agility, *instance.units, *instance.weights, *instance.common)
        parameters = np.concatenate((constants, guess[0, :STATES], each_step.ravel()))
        x0, lbx, ubx = (array.ravel()[:-CHANGES] for array in (guess, low, high))
        solution = self._solver(x0, parameters, lbx=lbx, ubx=ubx, lbg=np.zeros(1), ubg=np.zeros(1))
        return _split(np.append(solution, np.zeros(CHANGES)).reshape(STEPS + 1, -1))[0]

    def _formulate(self) -> Program:
        program = Program()
        agility, units, weights, common = map(program.parameter, (Agility, Units, costs.Weights, Common))
        start, state, cost = program.parameter(State), program.variable(State), 0
        for step in range(STEPS):
            stage, slots = program.parameter(Stage), [program.parameter(Slot) for _ in range(self.slots)]
            change, following = program.variable(Change), program.variable(State)
            program.equate(following, next_state(agility, units, state, change, stage))
            if step == 0:
                program.equate(state, start)
            move = costs.Move(
                steps=stage.duration_s / units.step_s,
                off_route=state.offset + change.offset - stage.home,
                offset_change=change.offset,
                speed_factor=state.speed + change.speed / 2,
                speed_change=change.speed,
            )
            cost += costs.effort(casadi, weights, move) + costs.behaviour(casadi, weights, move)
            cost += costs.discount(step + 1) * _hazards(weights, common, following, stage, slots)
            cost += _consensus(common, following, stage)
            state = following
        program.cost = cost + costs.regaining_s(state.speed, units.from_rest_s) / units.step_s
        return program


def _hazards(weights: costs.Weights, common: Common, state: State, stage: Stage, slots: list[Slot]) -> Value:
    along, across, beams = state.along, state.cross_track, common.beams_per_offset
    cost = 0
    for outside in (across - stage.starboard_limit, stage.port_limit - across):
        cost += soft_wall(beams * outside, beams * common.swing_offsets * state.deviation)
    for ship in slots:
        ahead = ship.ahead + ship.ahead_per_along * along + ship.ahead_per_cross_track * across
        aside = ship.aside + ship.aside_per_along * along + ship.aside_per_cross_track * across
        cost += weights.risk * ship.risk * costs.risk(casadi, ahead, aside)
    return cost


def bounds_of(instance: Instance) -> Floats:
    """The guess, the least and the most, each indexed [moment, state and then change]."""
    rows = np.zeros((3, STEPS + 1, STATES + CHANGES))
    rows[0, :, :STATES], rows[1], rows[2] = np.array(instance.guess).T, -np.inf, np.inf
    (guessed, guessed_change), (least, least_change), (most, most_change) = map(_split, rows)
    guessed_change.offset[:-1], guessed_change.speed[:-1] = np.diff(guessed.offset), np.diff(guessed.speed)
    least.speed[1:], most.speed[1:] = instance.slowest, instance.fastest
    least_change.speed[:-1], most_change.speed[:-1] = -instance.braking, instance.gaining
    least.offset[1:], most.offset[1:] = -instance.widest_offset, instance.widest_offset
    return rows


def _split(rows: Floats) -> tuple[State, Change]:
    return State(*rows.T[:STATES]), Change(*rows.T[STATES:])


def next_state(agility: Agility, units: Units, state: State, change: Change, stage: Stage) -> State:
    offset, speed = state.offset + change.offset, state.speed + change.speed
    scales = units.along_m, units.offset_m, STEEPEST_APPROACH, STEEPEST_APPROACH / units.step_s
    pose = Pose(*(value * scale for value, scale in zip(state[: len(scales)], scales, strict=True)))
    mean_mps = (state.speed + speed) / 2 * units.speed_mps
    water = stage.duration_s, stage.curvature, stage.current_mps, stage.lead
    following = advance(agility, pose, ControlStep(offset * units.offset_m, mean_mps, *water))
    return State._make(
        (*(value / scale for value, scale in zip(following, scales, strict=True)), speed, offset)
    )


def soft_wall(short: Value, swing: Value) -> Value:
    """Bow and stern each keep their margin."""
    return costs.intrusion(casadi, short + swing) + costs.intrusion(casadi, short - swing)


def _consensus(common: Common, state: State, stage: Stage) -> Value:
    """The augmented Lagrangian's terms (equation 12b)."""
    along, across = state.along - stage.shared_along, state.cross_track - stage.shared_cross_track
    linear = stage.multiplier_along * along + stage.multiplier_cross_track * across
    return linear + common.penalty / 2 * (along**2 + across**2)
