"""Several vessels' problems as one, on IPOPT: the reference against which negotiation is measured."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import NOTHING, BoatPose, StageTerms, VesselProgram
from vaarweg.guidance.planners.close.problem import WARM, ThrustSolver
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.planners.mpc.program import Program
from vaarweg.nautical.geometry import Floats


class Coupling(NamedTuple):
    """As an Addition, but of all the vessels' poses at one step."""

    terms: Callable[[Sequence[BoatPose], list[Value], list[Value]], StageTerms]
    parameters: int = 0
    variables: int = 0


class Joint(NamedTuple):
    trajectories: list[Trajectory]
    cost: float
    variables: Floats  # the Coupling's, as [step, variable]


class Central:
    def __init__(self, vessels: int, steps: int, coupling: Coupling, **ipopt: float) -> None:
        program, self._shape = Program(), (steps, coupling.variables)
        self._sailings = [VesselProgram(program, steps, NOTHING) for _ in range(vessels)]
        for poses in zip(*(each.poses for each in self._sailings), strict=True):
            variables = program.new(coupling.variables, program.variables)
            parameters = program.new(coupling.parameters, program.parameters)
            program.add(*coupling.terms(poses, variables, parameters))
        most = np.concatenate([*(each.most for each in self._sailings), np.full(self._shape, np.inf).ravel()])
        options = {"ipopt": {**WARM, "max_iter": 300, "sb": "yes", **ipopt}}
        self._solver = ThrustSolver(program, "ipopt", options, most)

    def solve(
        self, courses: Sequence[Course], parameters: Floats | None = None, variables: Floats | None = None
    ) -> Joint:
        """The courses' seeds must share their times. Raises PlanningError."""
        pairs = list(zip(self._sailings, courses, strict=True))
        guesses = [sailing.guess(course) for sailing, course in pairs]
        numbers = [sailing.parameters(course) for sailing, course in pairs]
        solution, cost = self._solver(
            np.concatenate([*guesses, (np.zeros(self._shape) if variables is None else variables).ravel()]),
            np.concatenate([*numbers, *([] if parameters is None else [parameters.ravel()])]),
        )
        *parts, coupled = np.split(solution, np.cumsum([len(each) for each in guesses]))
        trajectories = [
            sailing.solved(course, part, cost).trajectory
            for (sailing, course), part in zip(pairs, parts, strict=True)
        ]
        return Joint(trajectories, cost, coupled.reshape(self._shape))
