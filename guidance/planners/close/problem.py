"""One vessel's problem on Fatrop. It has a fixed shape, and is built once for every vessel."""

from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np

from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import NOTHING, Addition, Solved, VesselProgram
from vaarweg.guidance.planners.mpc.compiled import Compiled
from vaarweg.guidance.planners.mpc.program import SIMPLIFIED, Program, Solver
from vaarweg.nautical.geometry import Floats

# The seed is nearly right, so start close to it.
WARM = {"print_level": 0, "max_iter": 60, "tol": 1e-2, "mu_init": 1e-3, "bound_push": 1e-3}


class ThrustSolver:
    def __init__(self, program: Program, name: str, options: Mapping[str, Any], most: Floats) -> None:
        nlp = program.nlp()
        self._solver = Solver(program, name, {**SIMPLIFIED, **options})
        self._cost = Compiled(casadi.Function("cost", [nlp["x"], nlp["p"]], [nlp["f"]], ["x", "p"], ["f"]))
        self._bounds = {
            "lbx": -most,
            "ubx": most,
            "lbg": np.zeros(1),
            "ubg": np.where(program.equality, 0.0, np.inf),
        }

    def __call__(self, guess: Floats, parameters: Floats) -> tuple[Floats, float]:
        solution = self._solver(guess, parameters, **self._bounds)
        return solution, float(self._cost(x=solution, p=parameters)[0])


class ThrustProblem:
    def __init__(self, steps: int, addition: Addition = NOTHING, **fatrop: float) -> None:
        program = Program()
        self._sailing = VesselProgram(program, steps, addition)
        options = {"structure_detection": "auto", "fatrop": {**WARM, "max_soc": 0, **fatrop}}
        self._solver = ThrustSolver(program, "fatrop", options, self._sailing.most)

    def solve(
        self, course: Course, parameters: Floats | None = None, variables: Floats | None = None
    ) -> Solved:
        """With the Addition's parameters and a guess at its variables, by step. Raises PlanningError."""
        sailing = self._sailing
        guess = sailing.guess(course, variables)
        return sailing.solved(course, *self._solver(guess, sailing.parameters(course, parameters)))
