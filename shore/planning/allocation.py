"""Plans for a given split of the risk, and Ono and Williams's iterative risk allocation (IRA)."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.shore.planning.formulation import Formulation, Paths, Task
from vaarweg.shore.planning.hazards import PADDING_M, sigmas_for
from vaarweg.shore.planning.problem import NoPlanError

AddRow = Callable[[int, int], None]  # for a hazard and a moment
_ROUNDS = 10
_KEPT = 0.3  # of an idle constraint's unused risk, each round
_ACTIVE = 0.95  # of its risk used
_CONVERGED = 0.001
_UNPRICED = 0.01  # of the budget, for all the constraints that are too far off to be given a price


def uniform(task: Task, budget: float) -> Floats:
    """[hazard, moment]. The start is where it is, so its risk is taken off first."""
    split = task.hazards.risks(task.around.positions_m)
    split[:, 1:] = (budget - split[:, 0].sum()) / split[:, 1:].size
    return split


def fitted(task: Task, budget: float, paths: Paths) -> Floats:
    """A split that these paths already keep to, with the rest of the budget spread evenly."""
    split = task.hazards.risks(paths.positions_m, padded=True)
    split[:, 1:] += max(budget - split.sum(), 0.0) / split[:, 1:].size
    return split


def margins_m(task: Task, split: Floats) -> Floats:
    return sigmas_for(np.minimum(split, 0.5)) * task.hazards.sigmas_m


def solve_lazily(task: Task, split: Floats) -> Paths | None:
    """The MILP's optimum, found with only those constraints that a solution on the way has broken."""
    model, margins = Formulation(task), margins_m(task, split)
    return _tighten(task, model, margins, lambda h, t: model.avoid(h, t, margins[h, t]))


def solve_on_same_sides(task: Task, split: Floats, last: Paths) -> Paths | None:
    """An LP: everything is passed on the side where the last plan has most room."""
    model, margins = Formulation(task), margins_m(task, split)
    gaps = task.hazards.gaps_m(last.positions_m)
    sides, near = gaps.argmax(axis=2), gaps.max(axis=2) < 3 * margins
    return _tighten(task, model, margins, lambda h, t: model.avoid(h, t, margins[h, t], sides[h, t]), near)


def solve_for_any_split(task: Task, budget: float) -> Paths | None:
    """With the split left to the solver: slower, but it finds the narrow gate that an even split shuts."""
    even = uniform(task, budget)
    left = float(even[:, 1:].sum())
    if left <= 0:
        return None
    model, priced = Formulation(task), left * (1 - _UNPRICED)
    margins = margins_m(task, even * _UNPRICED)
    return _tighten(task, model, margins, lambda h, t: model.avoid_at_a_price(h, t, priced))


def iterate(task: Task, split: Floats, paths: Paths, solve: Callable[[Floats, Paths], Paths | None]) -> Paths:
    """Move risk from idle constraints to active ones, until the cost settles or the time is up."""
    with suppress(NoPlanError):  # the paths so far still stand
        for _ in range(_ROUNDS):
            used = np.minimum(task.hazards.risks(paths.positions_m, padded=True), split)
            active = used >= _ACTIVE * split
            active[:, 0] = False
            if not active.any():
                break
            kept = np.where(active, split, _KEPT * split + (1 - _KEPT) * used)
            split = kept + active * (split.sum() - kept.sum()) / active.sum()
            better = solve(split, paths)
            if better is None or better.cost >= paths.cost:
                break
            gain, paths = 1 - better.cost / paths.cost, better
            if gain < _CONVERGED:
                break
    return paths


def _tighten(
    task: Task, model: Formulation, margins: Floats, add: AddRow, near: Flags | None = None
) -> Paths | None:
    added = np.zeros(margins.shape, dtype=bool)
    added[:, 0] = True
    wanted = added if near is None else near
    while True:
        for hazard, moment in np.argwhere(wanted & ~added).tolist():
            add(hazard, moment)
        added |= wanted
        paths = model.solve()
        if paths is None:
            return None
        broken = ~added & (task.hazards.gaps_m(paths.positions_m).max(axis=2) < margins - PADDING_M)
        if not broken.any():
            return paths
        # If only one moment were barred, the craft would cut through one step earlier or later.
        wanted = broken.copy()
        for shift in (1, 2):
            wanted[:, shift:] |= broken[:, :-shift]
            wanted[:, :-shift] |= broken[:, shift:]
