"""What every planner begins and ends with: a problem worth solving, and a plan that keeps its bound."""

import time
from dataclasses import replace

import numpy as np

from vaarweg.shore.planning.formulation import Formulation, Paths, Task
from vaarweg.shore.planning.hazards import NOBODY, Hazards, spreads_m
from vaarweg.shore.planning.problem import FleetPlan, FleetProblem, NoPlanError

Groups = tuple[tuple[int, ...], ...]


def whole_fleet(problem: FleetProblem, time_limit_s: float) -> Task:
    """Raises NoPlanError where the starts and goals alone spend the budget."""
    deadline_s = time.monotonic() + time_limit_s
    hazards = Hazards.of(problem)
    starts, goals = (
        np.repeat(np.array(places, dtype=float)[:, None], problem.steps + 1, axis=1)
        for places in ([craft.start for craft in problem.crafts], [craft.goal for craft in problem.crafts])
    )
    risks = np.array([hazards.risks(starts)[:, 0], hazards.risks(goals)[:, -1]])
    if risks.sum() >= problem.risk_budget:
        end, worst = np.unravel_index(risks.argmax(), risks.shape)
        other = hazards.other[worst]
        raise NoPlanError(
            f"there is no plan inside the risk budget: the {('start', 'goal')[end]} of "
            f"{problem.crafts[hazards.craft[worst]].name} is too close to "
            f"{'a wall or an obstacle' if other == NOBODY else 'that of ' + problem.crafts[other].name}"
        )
    at_rest = Paths(starts, np.zeros_like(starts), 0.0)
    return Task(problem, tuple(range(len(problem.crafts))), hazards, at_rest, deadline_s)


def why_no_plan(fleet: Task) -> NoPlanError:
    for index, craft in enumerate(fleet.problem.crafts):
        alone = replace(fleet, crafts=(index,), hazards=fleet.hazards.met_by([index]))
        if Formulation(alone).solve() is None:
            return NoPlanError(
                f"there is no plan inside the risk budget, or any other: {craft.name} cannot reach its goal "
                f"in {fleet.problem.steps * fleet.problem.step_s:g} s even in open water; allow more steps"
            )
    return NoPlanError("there is no plan inside the risk budget; raise it, or allow more steps or more room")


def checked(fleet: Task, paths: Paths, groups: Groups) -> FleetPlan | None:
    """The only maker of plans. It trusts nothing from the solver but computes the bound again."""
    bound = float(fleet.hazards.risks(paths.positions_m).sum())
    if not bound <= fleet.problem.risk_budget:
        return None
    sigmas_m, timed_out = spreads_m(fleet.problem), time.monotonic() >= fleet.deadline_s
    return FleetPlan(paths.positions_m, paths.velocities_mps, sigmas_m, paths.cost, bound, groups, timed_out)
