"""A mixed-integer linear program, gathered row by row and handed to HiGHS."""

import math
import time
from collections.abc import Iterable

import highspy
import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.shore.planning.problem import NoPlanError

Terms = list[tuple[int, float]]  # each a column and its factor
GAP = 0.01
# On programs with a few dozen binaries these cost more than the search that they are meant to shorten.
_COSTLY_WHEN_SMALL = (
    "mip_allow_restart",
    "mip_detect_symmetry",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_root_reduced_cost",
)
_SMALL = 400


class OutOfTimeError(NoPlanError):
    def __init__(self) -> None:
        super().__init__("the time ran out before any plan passed the check; allow more time")


class LinearProgram:
    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float]] = []
        self._binaries: list[int] = []
        self._limits: list[tuple[float, float]] = []
        self._starts: list[int] = []
        self._terms: Terms = []

    def column(self, low: float = -math.inf, high: float = math.inf, cost: float = 0.0) -> int:
        self._columns.append((cost, low, high))
        return len(self._columns) - 1

    def binary(self) -> int:
        self._binaries.append(self.column(0.0, 1.0))
        return self._binaries[-1]

    def row(self, terms: Iterable[tuple[int, float]], low: float = -math.inf, high: float = math.inf) -> None:
        self._starts.append(len(self._terms))
        self._terms.extend(terms)
        self._limits.append((low, high))

    def solve(self, deadline_s: float, hint: dict[int, float]) -> tuple[Floats, float] | None:
        """The columns and their cost, the best so far at the deadline, or None if there is no solution."""
        highs = self.loaded()
        if hint and self._binaries:
            highs.setSolution(len(hint), np.array(list(hint), dtype=np.int32), np.array(list(hint.values())))
        return _run(highs, deadline_s)

    def loaded(self) -> highspy.Highs:
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.silent()
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", GAP)
        if len(self._binaries) < _SMALL:
            for option in _COSTLY_WHEN_SMALL:
                highs.setOptionValue(option, False)
        costs, lows, highest = np.array(self._columns).T.copy()
        highs.addVars(len(costs), lows, highest)
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        lows, highest = np.array(self._limits).T.copy()
        columns, factors = np.array(self._terms).T.copy()
        starts = np.array(self._starts, dtype=np.int32)
        highs.addRows(len(lows), lows, highest, len(factors), starts, columns.astype(np.int32), factors)
        binaries = np.array(self._binaries, dtype=np.int32)
        highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), dtype=np.uint8))
        return highs


class Relaxation:
    """An LP that stays in the solver while rows are switched on and off, so that each solve starts hot."""

    def __init__(self, program: LinearProgram) -> None:
        self._highs = program.loaded()
        self._highs.setOptionValue("presolve", "off")
        self._lows: dict[int, float] = {}
        self._on: set[int] = set()

    def switchable_row(self, terms: Terms, low: float) -> int:
        columns, factors = np.array(terms).T.copy()
        row = self._highs.getNumRow()
        self._highs.addRow(-math.inf, math.inf, len(terms), columns.astype(np.int32), factors)
        self._lows[row] = low
        return row

    def solve(self, rows: set[int], deadline_s: float) -> tuple[Floats, float] | None:
        for row in rows ^ self._on:
            self._highs.changeRowBounds(row, self._lows[row] if row in rows else -math.inf, math.inf)
        self._on = rows
        try:
            return _run(self._highs, deadline_s)
        except OutOfTimeError:
            raise
        except NoPlanError:  # a hot start can stall where a cold one does not
            self._highs.clearSolver()
            return _run(self._highs, deadline_s)


def _run(highs: highspy.Highs, deadline_s: float) -> tuple[Floats, float] | None:
    left_s = deadline_s - time.monotonic()
    if left_s <= 0:
        raise OutOfTimeError
    highs.setOptionValue("time_limit", highs.getRunTime() + left_s)  # its clock runs on between solves
    highs.run()
    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return None
    if status == statuses.kOptimal or info.primal_solution_status == highspy.kSolutionStatusFeasible:
        return np.array(highs.getSolution().col_value), info.objective_function_value
    if status == statuses.kTimeLimit:
        raise OutOfTimeError
    raise NoPlanError(f"the solver gave up ({highs.modelStatusToString(status)})")
