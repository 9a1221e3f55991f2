"""One vessel's problem on Fatrop. It has a fixed shape, and is built once for every vessel."""

from collections.abc import Mapping
from typing import Any

import casadi
import numpy as np

from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import NOTHING, Addition, Program, Solved, VesselProgram
from vaarweg.guidance.planners.mpc.compiled import Compiled
from vaarweg.guidance.planning import PlanningError
from vaarweg.nautical.geometry import Floats

# The seed is nearly right, so start close to it.
WARM = {"print_level": 0, "max_iter": 60, "tol": 1e-2, "mu_init": 1e-3, "bound_push": 1e-3}


class Solver:
    def __init__(self, program: Program, name: str, options: Mapping[str, Any], most: Floats) -> None:
        nlp = program.nlp()
        shared: dict[str, Any] = {
            "print_time": False,
            "common_options": {"final_options": {"cse": True}},
            "calc_lam_p": False,
            "equality": program.equality,
        }
        self._solver = Compiled(casadi.nlpsol("close", name, nlp, {**shared, **options}))
        self._cost = Compiled(casadi.Function("cost", [nlp["x"], nlp["p"]], [nlp["f"]], ["x", "p"], ["f"]))
        self._bounds = {"lbx": -most, "ubx": most, "lbg": np.zeros(1), "ubg": program.upper_bounds}

    def __call__(self, guess: Floats, parameters: Floats) -> tuple[Floats, float]:
        if not (np.isfinite(parameters).all() and np.isfinite(guess).all()):  # Fatrop can hang on these
            raise PlanningError("the problem holds a value that is not a number")
        try:
            solution = self._solver(x0=guess, p=parameters, **self._bounds)
        except RuntimeError as error:
            raise PlanningError(str(error)) from error
        if not (self._solver.stats()["success"] and np.isfinite(solution).all()):
            raise PlanningError("the solver did not converge")
        return solution, float(self._cost(x=solution, p=parameters)[0])


class ThrustProblem:
    def __init__(self, steps: int, addition: Addition = NOTHING, **fatrop: float) -> None:
        program = Program()
        self._sailing = VesselProgram(program, steps, addition)
        options = {"structure_detection": "auto", "fatrop": {**WARM, "max_soc": 0, **fatrop}}
        self._solver = Solver(program, "fatrop", options, self._sailing.most)

    def solve(
        self, course: Course, parameters: Floats | None = None, variables: Floats | None = None
    ) -> Solved:
        """With the Addition's parameters and a guess at its variables, by step. Raises PlanningError."""
        sailing = self._sailing
        guess = sailing.guess(course, variables)
        return sailing.solved(course, *self._solver(guess, sailing.parameters(course, parameters)))
