"""RADMPC's fast pass: each craft plans alone, on a share of a risk pool, around the crafts before it."""

from dataclasses import replace

import numpy as np

from vaarweg.shore.planning.allocation import solve_for_any_split, uniform
from vaarweg.shore.planning.branching import branch
from vaarweg.shore.planning.formulation import Paths, Task

_ORDERS = 4
_MOST_OF_POOL = 0.8


def fast_pass(fleet: Task) -> Paths | None:
    """Paths for everyone inside the budget, or None if no order that was tried lets everyone through."""
    order = [int(craft) for craft in np.random.default_rng(0).permutation(fleet.crafts)]
    for _ in range(_ORDERS):
        outcome = _sweep(fleet, order)
        if isinstance(outcome, Paths):
            return outcome
        if outcome == order[0]:
            break
        order.remove(outcome)
        order.insert(0, outcome)
    return None


def _sweep(fleet: Task, order: list[int]) -> Paths | int:
    """The paths, or the craft that found no way."""
    paths, cost, pool = fleet.around, 0.0, fleet.problem.risk_budget
    for turn, craft in enumerate(order):
        hazards = fleet.hazards.met_by([craft], among=order[:turn])
        task = replace(fleet, crafts=(craft,), hazards=hazards, around=paths)
        share = pool / (len(order) - turn)
        split = uniform(task, share)
        found = branch(task, split) if split.min() >= 0 else None
        found = found or solve_for_any_split(task, share)
        if found is None and share < _MOST_OF_POOL * pool:
            found = solve_for_any_split(task, _MOST_OF_POOL * pool)
        if found is None:
            return craft
        paths, cost = found, cost + found.cost
        pool -= float(hazards.risks(paths.positions_m).sum())
    return replace(paths, cost=cost)
