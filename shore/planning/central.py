"""The references: the whole fleet in one MILP, with IRA and with an even split of the risk."""

from vaarweg.nautical.geometry import Floats
from vaarweg.shore.planning import allocation
from vaarweg.shore.planning.checks import checked, whole_fleet
from vaarweg.shore.planning.formulation import Formulation, Paths, Task
from vaarweg.shore.planning.problem import FleetPlan, FleetProblem, NoPlanError


def plan_centrally(problem: FleetProblem, time_limit_s: float) -> FleetPlan:
    """Centralised IRA: every round solves the MILP of all pairs, warm from the round before."""
    fleet = whole_fleet(problem, time_limit_s)

    def solve(split: Floats, warm: Paths | None) -> Paths | None:
        model, margins = Formulation(fleet), allocation.margins_m(fleet, split)
        for hazard in range(len(margins)):
            for moment in range(1, problem.steps + 1):
                model.avoid(hazard, moment, margins[hazard, moment])
        return model.solve(warm)

    split = allocation.uniform(fleet, problem.risk_budget)
    first = solve(split, None)
    return _plan(fleet, first and allocation.iterate(fleet, split, first, solve))


def plan_uniformly(problem: FleetProblem, time_limit_s: float) -> FleetPlan:
    """The best plan for the whole fleet when every constraint gets the same risk."""
    fleet = whole_fleet(problem, time_limit_s)
    return _plan(fleet, allocation.solve_lazily(fleet, allocation.uniform(fleet, problem.risk_budget)))


def replan_uniformly(problem: FleetProblem, plan: FleetPlan, time_limit_s: float) -> FleetPlan:
    """The same, but passing everything on the side that `plan` does, so that only the split differs."""
    fleet = whole_fleet(problem, time_limit_s)
    split = allocation.uniform(fleet, problem.risk_budget)
    sides = Paths(plan.positions_m, plan.velocities_mps, plan.cost)
    return _plan(fleet, allocation.solve_on_same_sides(fleet, split, sides))


def _plan(fleet: Task, paths: Paths | None) -> FleetPlan:
    plan = checked(fleet, paths, (fleet.crafts,)) if paths else None
    if plan is None:
        raise NoPlanError("there is no plan with the risk budget split evenly")
    return plan
