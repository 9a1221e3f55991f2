"""Plan a fleet: a fast pass, IRA on each coupled group, and a check that merges groups which meet."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from vaarweg.shore.planning import allocation
from vaarweg.shore.planning.branching import branch
from vaarweg.shore.planning.checks import Groups, checked, whole_fleet, why_no_plan
from vaarweg.shore.planning.fast_pass import fast_pass
from vaarweg.shore.planning.formulation import Paths, Task
from vaarweg.shore.planning.hazards import NOBODY
from vaarweg.shore.planning.problem import FleetPlan, FleetProblem, NoPlanError

_COUPLED = 0.1  # of an even share of the budget
_BETWEEN_GROUPS = 0.05  # of the unspent budget
_MOST_TO_REORDER = 3  # a larger group keeps the sides of the fast pass, as its MILP grows exponentially


def plan_fleet(problem: FleetProblem, time_limit_s: float) -> FleetPlan:
    """The cheapest plan found whose joint bound is inside the budget. Raises NoPlanError."""
    fleet = whole_fleet(problem, time_limit_s)
    draft = fast_pass(fleet) or allocation.solve_for_any_split(fleet, problem.risk_budget)
    if draft is None:
        raise why_no_plan(fleet)
    groups = _couplings(fleet, draft)
    planned: dict[tuple[int, ...], Paths] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        while True:
            fresh = sorted((group for group in groups if group not in planned), key=len, reverse=True)
            planned.update(zip(fresh, pool.map(partial(_plan_group, fleet, draft), fresh), strict=True))
            paths = _combined(draft, {group: planned[group] for group in groups})
            if plan := checked(fleet, paths, groups):
                return plan
            # Past the deadline a merged group falls back on the draft, so this still ends with a sound plan.
            merged = _joined(groups, _conflicts(fleet, paths, groups))
            if merged == groups:
                break
            groups = merged
    if plan := checked(fleet, draft, groups):
        return plan
    raise why_no_plan(fleet)


def _couplings(fleet: Task, draft: Paths) -> Groups:
    hazards = fleet.hazards
    risks = hazards.risks(draft.positions_m)
    least = _COUPLED * fleet.problem.risk_budget / risks.size
    coupled = (hazards.other != NOBODY) & (risks.max(axis=1) > least)
    alone = tuple((craft,) for craft in fleet.crafts)
    return _joined(alone, zip(hazards.craft[coupled], hazards.other[coupled], strict=True))


def _plan_group(fleet: Task, draft: Paths, group: tuple[int, ...]) -> Paths:
    """A group may spend what it spent in the draft, and its share of what nobody did."""
    task = replace(fleet, crafts=group, hazards=fleet.hazards.met_by(group))
    spare = fleet.problem.risk_budget - fleet.hazards.risks(draft.positions_m).sum()
    share = (1 - _BETWEEN_GROUPS) * len(group) / len(fleet.crafts)
    budget = float(task.hazards.risks(draft.positions_m).sum() + share * spare)
    paths = replace(draft, cost=_effort(draft, group))
    split = allocation.fitted(task, budget, paths)
    with suppress(NoPlanError):  # the paths so far still stand
        paths = allocation.solve_on_same_sides(task, split, paths) or paths
        even = allocation.uniform(task, budget)
        if 1 < len(group) <= _MOST_TO_REORDER and even.min() >= 0:
            reordered = branch(task, even, paths.cost)
            if reordered:
                paths, split = reordered, even
    return allocation.iterate(task, split, paths, partial(allocation.solve_on_same_sides, task))


def _effort(paths: Paths, group: tuple[int, ...]) -> float:
    """The changes of velocity, in the octagonal norm that the MILP pays for them."""
    changes = np.abs(np.diff(paths.velocities_mps[list(group)], axis=1))
    return float(np.sum(changes.max(axis=2) + (np.sqrt(2) - 1) * changes.min(axis=2)))


def _combined(draft: Paths, planned: dict[tuple[int, ...], Paths]) -> Paths:
    positions, velocities = draft.positions_m.copy(), draft.velocities_mps.copy()
    for group, paths in planned.items():
        crafts = list(group)
        positions[crafts], velocities[crafts] = paths.positions_m[crafts], paths.velocities_mps[crafts]
    return Paths(positions, velocities, sum(paths.cost for paths in planned.values()))


def _conflicts(fleet: Task, paths: Paths, groups: Groups) -> list[tuple[int, int]]:
    """The riskiest pairs from different groups, as many as it takes to account for the overspend."""
    hazards = fleet.hazards
    risks = hazards.risks(paths.positions_m).sum(axis=1)
    excess = risks.sum() - fleet.problem.risk_budget
    homes = {craft: group for group in groups for craft in group}
    pairs = []
    for hazard in np.argsort(-risks):
        craft, other = int(hazards.craft[hazard]), int(hazards.other[hazard])
        if excess > 0 and other != NOBODY and other not in homes[craft]:
            pairs.append((craft, other))
            excess -= risks[hazard]
    return pairs


def _joined(groups: Groups, pairs: Iterable[tuple[int, int]]) -> Groups:
    homes = {craft: group for group in groups for craft in group}
    for one, other in pairs:
        both = tuple(sorted({*homes[one], *homes[other]}))
        homes |= dict.fromkeys(both, both)
    return tuple(sorted(set(homes.values())))
