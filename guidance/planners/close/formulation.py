"""One vessel's optimal control problem in symbols. It runs stage by stage, as Fatrop wants it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.close import costs
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.model import Boat, BoatState, BoatStep, Control, advance
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planners.mpc.compiled import Value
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


class Program:
    """A nonlinear program as it is being written."""

    def __init__(self) -> None:
        self.variables: list[Value] = []
        self.parameters: list[Value] = []
        self.constraints: list[Value] = []
        self.equality: list[bool] = []
        self.cost: Value = 0

    def new(self, count: int, into: list[Value]) -> list[Value]:
        symbols: list[Value] = casadi.SX.sym("s", count).elements()
        into += symbols
        return symbols

    def add(self, terms: StageTerms) -> None:
        self.cost += terms.cost
        self.constraints += [*terms.zero, *terms.positive]
        self.equality += [True] * len(terms.zero) + [False] * len(terms.positive)

    def nlp(self) -> dict[str, Any]:
        parts = {"x": self.variables, "p": self.parameters, "g": self.constraints}
        return {"f": self.cost, **{name: casadi.vertcat(*each) for name, each in parts.items()}}

    @property
    def upper_bounds(self) -> Floats:
        return np.where(self.equality, 0.0, np.inf)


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
        def new(kind: Any, into: list[Value]) -> Any:
            return kind(*program.new(len(kind._fields), into))

        def equal(one: BoatState, other: BoatState) -> StageTerms:
            return StageTerms(zero=[a - b for a, b in zip(one, other, strict=True)])

        boat, origin, start = (new(kind, program.parameters) for kind in (Boat, Point, BoatState))
        state, control = new(BoatState, program.variables), new(Control, program.variables)
        poses, waiting = [], equal(state, start)
        for k in range(1, self._steps + 1):
            step, line = new(BoatStep, program.parameters), new(costs.Reference, program.parameters)
            following = new(BoatState, program.variables)
            program.add(equal(following, advance(boat, state, control, step)))
            program.add(waiting)  # Fatrop wants a stage's constraints after its dynamics
            program.cost += costs.effort(boat, state, control) + costs.sailing(boat, following, line)
            state = following
            if k < self._steps:
                control = new(Control, program.variables)
            east_m, north_m = (at + boat.length_m * run for at, run in zip(origin, state[:2], strict=True))
            poses.append(BoatPose(east_m, north_m, state.heading, boat))
            waiting = self._addition.terms(
                poses[-1],
                program.new(self._addition.variables, program.variables),
                program.new(self._addition.parameters, program.parameters),
            )
        program.add(waiting)
        return poses
