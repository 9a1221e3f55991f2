"""A nonlinear program, and the solver for it."""

from collections.abc import Mapping, Sequence
from typing import Any

import casadi
import numpy as np

from vaarweg.guidance.planners.mpc.compiled import Compiled, Value
from vaarweg.guidance.planning import PlanningError
from vaarweg.nautical.geometry import Floats

SIMPLIFIED = {"common_options": {"final_options": {"cse": True}}}


class Program:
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

    def variable(self, kind: Any) -> Any:
        """A named tuple of new symbols."""
        return kind(*self.new(len(kind._fields), self.variables))

    def parameter(self, kind: Any) -> Any:
        return kind(*self.new(len(kind._fields), self.parameters))

    def add(self, cost: Value = 0, zero: Sequence[Value] = (), bounded: Sequence[Value] = ()) -> None:
        self.cost += cost
        self.constraints += [*zero, *bounded]
        self.equality += [True] * len(zero) + [False] * len(bounded)

    def equate(self, one: Sequence[Value], other: Sequence[Value]) -> None:
        self.add(zero=[a - b for a, b in zip(one, other, strict=True)])

    def nlp(self) -> dict[str, Any]:
        parts = {"x": self.variables, "p": self.parameters, "g": self.constraints}
        return {"f": self.cost, **{name: casadi.vertcat(*each) for name, each in parts.items()}}


class Solver:
    def __init__(
        self, program: Program, name: str, options: Mapping[str, Any], cut_off: bool = False
    ) -> None:
        """With `cut_off`, the last iterate will do when the solver runs out of iterations."""
        shared: dict[str, Any] = {"print_time": False, "calc_lam_p": False, "equality": program.equality}
        self._solver = Compiled(casadi.nlpsol("program", name, program.nlp(), {**shared, **options}))
        self._cut_off = cut_off

    def __call__(self, guess: Floats, parameters: Floats, **bounds: Floats) -> Floats:
        if not (np.isfinite(parameters).all() and np.isfinite(guess).all()):  # Fatrop can hang on these
            raise PlanningError("the problem holds a value that is not a number")
        try:
            solution = self._solver(x0=guess, p=parameters, **bounds)
        except RuntimeError as error:
            raise PlanningError(str(error)) from error
        if not ((self._cut_off or self._solver.stats()["success"]) and np.isfinite(solution).all()):
            raise PlanningError("the solver diverged" if self._cut_off else "the solver did not converge")
        return solution
