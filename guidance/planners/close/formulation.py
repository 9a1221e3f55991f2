"""One vessel's optimal control problem in symbols. It runs stage by stage, as Fatrop wants it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.close import costs
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.model import Boat, BoatState, BoatStep, Control, advance
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planners.mpc.program import Program
from vaarweg.nautical.geometry import Floats, Point

STATES, CONTROLS = len(BoatState._fields), len(Control._fields)


class BoatPose(NamedTuple):
    east_m: Value
    north_m: Value
    heading: Value
    boat: Boat


class StageTerms(NamedTuple):
    cost: Value = 0
    zero: Sequence[Value] = ()
    positive: Sequence[Value] = ()  # hard, so they can leave the ship without a plan


class Addition(NamedTuple):
    """A planner's own part of every stage. Its variables have no bounds but those in its terms."""

    terms: Callable[[BoatPose, list[Value], list[Value]], StageTerms]  # of the pose, variables and parameters
    parameters: int = 0
    variables: int = 0


NOTHING = Addition(lambda pose, variables, parameters: StageTerms())


class Solved(NamedTuple):
    trajectory: Trajectory
    cost: float  # with the Addition's
    variables: Floats  # the Addition's, as [step, variable]


class VesselProgram:
    """Writes a vessel into a program, and moves its numbers in and out of it."""

    def __init__(self, program: Program, steps: int, addition: Addition) -> None:
        self._steps, self._addition = steps, addition
        self.poses = self._write(program)
        # Of [moment, field]: now has none of the Addition's variables, and the last moment has no thrust.
        self._used = np.ones((steps + 1, STATES + CONTROLS + addition.variables), dtype=bool)
        self._used[0, STATES + CONTROLS :] = self._used[-1, STATES : STATES + CONTROLS] = False
        most = np.full(self._used.shape, np.inf)
        most[:, STATES : STATES + CONTROLS] = 1.0
        self.most: Floats = most[self._used]  # and the least is its negative

    def guess(self, course: Course, variables: Floats | None = None) -> Floats:
        rows = np.zeros(self._used.shape)
        rows[:, : STATES + CONTROLS] = course.guess
        if variables is not None:
            rows[1:, STATES + CONTROLS :] = variables
        return rows[self._used]

    def parameters(self, course: Course, added: Floats | None = None) -> Floats:
        stages = course.stages
        if added is not None:
            stages = np.hstack((stages, added.reshape(self._steps, self._addition.parameters)))
        return np.concatenate((course.constants, stages.ravel()))

    def solved(self, course: Course, solution: Floats, cost: float) -> Solved:
        rows = np.empty(self._used.shape)
        rows[self._used] = solution
        rows[-1, STATES : STATES + CONTROLS] = rows[-2, STATES : STATES + CONTROLS]
        return Solved(course.trajectory(rows[:, : STATES + CONTROLS]), cost, rows[1:, STATES + CONTROLS :])

    def _write(self, program: Program) -> list[BoatPose]:
        boat, origin, start = map(program.parameter, (Boat, Point, BoatState))
        state, control = program.variable(BoatState), program.variable(Control)
        poses, waiting = [], StageTerms(zero=[a - b for a, b in zip(state, start, strict=True)])
        for k in range(1, self._steps + 1):
            step, line = program.parameter(BoatStep), program.parameter(costs.Reference)
            following = program.variable(BoatState)
            program.equate(following, advance(boat, state, control, step))
            program.add(*waiting)  # Fatrop wants a stage's constraints after its dynamics
            program.cost += costs.effort(boat, state, control) + costs.sailing(boat, following, line)
            state = following
            if k < self._steps:
                control = program.variable(Control)
            east_m, north_m = (at + boat.length_m * run for at, run in zip(origin, state[:2], strict=True))
            poses.append(BoatPose(east_m, north_m, state.heading, boat))
            variables = program.new(self._addition.variables, program.variables)
            parameters = program.new(self._addition.parameters, program.parameters)
            waiting = self._addition.terms(poses[-1], variables, parameters)
        program.add(*waiting)
        return poses
