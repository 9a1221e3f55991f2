"""A follower's NMPC (equations 21 and 22), on the model of the default planner.

A hard constraint has a slack whose price is far above anything that a ship could gain by it. So it holds
wherever it can, and a ship that noise has put inside a margin still gets the plan that leaves it.
"""

from typing import Any, NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.flocking import flock
from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.compiled import Compiled, Value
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
from vaarweg.guidance.planning import PlanningError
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
        nlp, equality = self._formulate()
        self._least = np.where(equality, 0.0, -np.inf)
        options: dict[str, Any] = {
            "print_time": False,
            "calc_lam_p": False,
            "structure_detection": "auto",
            "equality": equality,
            "fatrop": FATROP,
        }
        self._solver = Compiled(casadi.nlpsol("follower", "fatrop", nlp, options))

    def solve(self, instance: Instance, flocking: Flocking) -> State:
        """When it is cut off, the last iterate."""
        slack = np.zeros((3, STEPS + 1, 1))
        slack[0], slack[2] = 0.01, np.inf
        x0, lbx, ubx = (
            rows.ravel()[: -CHANGES - 1] for rows in np.concatenate((bounds_of(instance), slack), axis=2)
        )
        walls = np.concatenate((instance.slots, flocking.members, flocking.obstacles), axis=1)
        walls = walls[..., : len(SlotWall._fields)].copy()
        walls[~walls.any(axis=2), 0] = -1.0  # no ship
        each_step = np.hstack((np.array((*instance.stages, *flocking.goal)).T, walls.reshape(STEPS, -1)))
        constants = (*instance.agility, *instance.units, *instance.common, *flocking.weights)
        parameters = np.concatenate((constants, x0[:STATES], each_step.ravel()))
        if not (np.isfinite(parameters).all() and np.isfinite(x0).all()):  # Fatrop can hang on these
            raise PlanningError("the problem holds a value that is not a number")
        try:
            solution = self._solver(x0=x0, p=parameters, lbx=lbx, ubx=ubx, lbg=self._least, ubg=np.zeros(1))
        except RuntimeError as error:
            raise PlanningError(str(error)) from error
        if not np.isfinite(solution).all():
            raise PlanningError("the solver diverged")
        return State(*np.append(solution, np.zeros(CHANGES + 1)).reshape(STEPS + 1, -1).T[:STATES])

    def _formulate(self) -> tuple[dict[str, Any], list[bool]]:
        parameters: list[Value] = []
        variables: list[Value] = []
        constraints: list[Value] = []
        equality: list[bool] = []

        def new(kind: Any, into: list[Value]) -> Any:
            into.append(casadi.SX.sym(kind.__name__, len(kind._fields)))
            return kind(*into[-1].elements())

        def require(rows: list[Value], equal: bool) -> None:
            constraints.extend(rows)
            equality.extend([equal] * len(rows))

        agility, units, common, weights, start = (
            new(kind, parameters) for kind in (Agility, Units, Common, flock.FlockWeights, State)
        )
        state, cost = new(State, variables), 0
        hard: list[SlotWall] = []
        for step in range(STEPS):
            stage, goal = new(Stage, parameters), new(flock.Goal, parameters)
            change, slack = new(Change, variables), casadi.SX.sym("slack")
            variables.append(slack)
            following = new(State, variables)
            predicted = next_state(agility, units, state, change, stage)
            require([a - b for a, b in zip(following, predicted, strict=True)], equal=True)
            if step == 0:
                require([a - b for a, b in zip(state, start, strict=True)], equal=True)
            for short, swing in (wall.at(state) for wall in hard):
                require([short + swing - slack, short - swing - slack], equal=False)

            ships, members, hard = (
                [new(SlotWall, parameters) for _ in range(count)] for count in (SHIPS, MEMBERS, self.obstacles)
            )
            (hard if step < HARD_STEPS else ships).extend(members)
            margins = sum(soft_wall(*wall.at(following)) for wall in (*ships, *_banks(common, stage)))
            cost += costs.discount(step + 1) * (margins + PRICE_OF_SLACK * slack)
            cost += flock.DISCOUNTS[step] * flock.flocking(weights, goal, _unscaled(units, following))
            cost += flock.effort(change.offset, change.speed, following.offset - state.cross_track)
            state = following
        x, p, g = (casadi.vertcat(*each) for each in (variables, parameters, constraints))
        return {"x": x, "p": p, "f": cost, "g": g}, equality


def _banks(common: Common, stage: Stage) -> list[SlotWall]:
    beams, swing = common.beams_per_offset, common.beams_per_offset * common.swing_offsets
    return [
        SlotWall(-beams * stage.starboard_limit, 0, beams, 0, swing),
        SlotWall(beams * stage.port_limit, 0, -beams, 0, swing),
    ]


def _unscaled(units: Units, state: State) -> flock.Goal:
    speed_mps = state.speed * units.speed_mps
    return flock.Goal(
        state.along * units.along_m,
        state.cross_track * units.offset_m,
        speed_mps,
        speed_mps * state.deviation * STEEPEST_APPROACH,
    )
