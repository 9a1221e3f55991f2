"""A follower's NMPC (equations 21 and 22), on the model of the default planner.

A hard constraint has a slack whose price is far above anything that a ship could gain by it. So it holds
wherever it can, and a ship that noise has put inside a margin still gets the plan that leaves it.
"""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.flocking import flock
from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planners.mpc.model import Agility
from vaarweg.guidance.planners.mpc.problem import (
    CHANGES,
    STATES,
    Change,
    Common,
    Instance,
    Stage,
    State,
    Units,
    bounds_of,
    next_state,
    soft_wall,
)
from vaarweg.guidance.planners.mpc.program import Program, Solver
from vaarweg.guidance.tuning import HARD_STEPS, STEEPEST_APPROACH, STEPS
from vaarweg.nautical.geometry import Floats

SHIPS, MEMBERS = 2, 4  # the nearest at each step
PRICE_OF_SLACK = 20.0  # per beam
CUT_OFF = 25  # iterations and not seconds, so that a replay gives the same plan
FATROP = {"print_level": 0, "max_iter": CUT_OFF, "tol": 1e-2, "mu_init": 1e-2, "max_soc": 0}


class SlotWall(NamedTuple):
    """The part of a `Slot` that keeps our hull off another."""

    short: Value
    short_per_along: Value
    short_per_cross_track: Value
    swing: Value
    swing_per_deviation: Value

    def at(self, state: State) -> tuple[Value, Value]:
        short = self.short + self.short_per_along * state.along
        short += self.short_per_cross_track * state.cross_track
        return short, self.swing + self.swing_per_deviation * state.deviation


class Flocking(NamedTuple):
    goal: flock.Goal  # with stations counted from our own
    weights: flock.FlockWeights
    members: Floats  # [step, slot, field of Slot]
    obstacles: Floats


class FollowerProblem:
    def __init__(self, obstacles: int) -> None:
        self.obstacles = obstacles
        program = self._formulate()
        self._least = np.where(program.equality, 0.0, -np.inf)
        options = {"structure_detection": "auto", "fatrop": FATROP}
        self._solver = Solver(program, "fatrop", options, cut_off=True)

    def solve(self, instance: Instance, flocking: Flocking) -> State:
        """When it is cut off, the last iterate."""
        slack = np.zeros((3, STEPS + 1, 1))
        slack[0], slack[2] = 0.01, np.inf
        bounds = np.concatenate((bounds_of(instance), slack), axis=2)
        x0, lbx, ubx = (rows.ravel()[: -CHANGES - 1] for rows in bounds)
        walls = np.concatenate((instance.slots, flocking.members, flocking.obstacles), axis=1)
        walls = walls[..., : len(SlotWall._fields)].copy()
        walls[~walls.any(axis=2), 0] = -1.0  # no ship
        each_step = np.hstack((np.array((*instance.stages, *flocking.goal)).T, walls.reshape(STEPS, -1)))
        constants = (*instance.agility, *instance.units, *instance.common, *flocking.weights)
        parameters = np.concatenate((constants, x0[:STATES], each_step.ravel()))
        solution = self._solver(x0, parameters, lbx=lbx, ubx=ubx, lbg=self._least, ubg=np.zeros(1))
        return State(*np.append(solution, np.zeros(CHANGES + 1)).reshape(STEPS + 1, -1).T[:STATES])

    def _formulate(self) -> Program:
        program, counts = Program(), (SHIPS, MEMBERS, self.obstacles)
        agility, units, common, weights = map(program.parameter, (Agility, Units, Common, flock.FlockWeights))
        start, state, cost = program.parameter(State), program.variable(State), 0
        hard: list[SlotWall] = []
        for step in range(STEPS):
            stage, goal = program.parameter(Stage), program.parameter(flock.Goal)
            change, (slack,) = program.variable(Change), program.new(1, program.variables)
            following = program.variable(State)
            program.equate(following, next_state(agility, units, state, change, stage))
            if step == 0:
                program.equate(state, start)
            for short, swing in (wall.at(state) for wall in hard):
                program.add(bounded=[short + swing - slack, short - swing - slack])

            ships, members, hard = ([program.parameter(SlotWall) for _ in range(count)] for count in counts)
            (hard if step < HARD_STEPS else ships).extend(members)
            margins = sum(soft_wall(*wall.at(following)) for wall in (*ships, *_banks(common, stage)))
            cost += costs.discount(step + 1) * (margins + PRICE_OF_SLACK * slack)
            cost += flock.DISCOUNTS[step] * flock.flocking(weights, goal, _unscaled(units, following))
            cost += flock.effort(change.offset, change.speed, following.offset - state.cross_track)
            state = following
        program.cost = cost
        return program


def _banks(common: Common, stage: Stage) -> list[SlotWall]:
    beams, swing = common.beams_per_offset, common.beams_per_offset * common.swing_offsets
    return [
        SlotWall(-beams * stage.starboard_limit, 0, beams, 0, swing),
        SlotWall(beams * stage.port_limit, 0, -beams, 0, swing),
    ]


def _unscaled(units: Units, state: State) -> flock.Goal:
    speed_mps = state.speed * units.speed_mps
    aside_mps = speed_mps * state.deviation * STEEPEST_APPROACH
    return flock.Goal(state.along * units.along_m, state.cross_track * units.offset_m, speed_mps, aside_mps)
