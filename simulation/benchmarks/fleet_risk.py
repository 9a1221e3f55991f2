"""Whether the fleet planner keeps its risk bound, and how much time it saves on centralised IRA."""

import time
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean

from pydantic import BaseModel

from vaarweg.shore.planning.central import plan_centrally, plan_uniformly, replan_uniformly
from vaarweg.shore.planning.problem import NoPlanError
from vaarweg.shore.planning.sampling import contact_rate
from vaarweg.shore.planning.solve import plan_fleet
from vaarweg.simulation.benchmarks.fleet_risk_problems import seeded_problem
from vaarweg.simulation.benchmarks.measuring import Progress, tracked

SAMPLES = 100_000
_TIME_LIMIT_S = 120.0
_SAME_COST = 1e-4


@dataclass(frozen=True)
class Scope:
    seeds: int
    uniform_limit_s: float
    central_limit_s: float
    best_uniform_up_to: int = 8
    sizes: range = range(2, 9)  # the last is compared with centralised IRA
    large: int = 30


class FleetTrial(BaseModel):
    """A reference's cost is None where it was not run or found no plan."""

    vessels: int
    seed: int
    time_s: float
    cost: float
    risk_budget: float
    risk_bound: float
    contact_rate: float
    largest_group: int
    uniform_cost: float | None = None  # passing on the same sides
    best_uniform_cost: float | None = None  # on any sides; None unless proved the best in time
    central_cost: float | None = None
    central_time_s: float | None = None
    central_timed_out: bool = False


class FleetRisk(BaseModel):
    trials: list[FleetTrial]
    bound_violations: int
    dearer_than_uniform: int
    cost_over_uniform: float | None
    dearer_than_best_uniform: int
    cost_over_best_uniform: float | None
    vessels: int
    time_s: float
    speedup: float
    speedup_is_lower_bound: bool
    cost_over_central: float | None
    large_vessels: int
    large_time_s: float
    growth: float

    def lines(self) -> list[str]:
        def ratio(value: float | None) -> str:
            return "unknown (the reference found no plan)" if value is None else f"{value:.3f} times"

        at_least = "at least " if self.speedup_is_lower_bound else ""
        return [
            f"Fleet plans above their bound: {self.bound_violations} of {len(self.trials)}, with {SAMPLES:,} "
            f"samples each (highest rate of contact {max(trial.contact_rate for trial in self.trials):.4f}, "
            f"budget {self.trials[0].risk_budget:g})",
            f"Cost against uniform allocation on the same sides: {ratio(self.cost_over_uniform)}, "
            f"higher in {self.dearer_than_uniform} of "
            f"{sum(bool(trial.uniform_cost) for trial in self.trials)}",
            f"Cost against the best uniform plan, where found in time: {ratio(self.cost_over_best_uniform)}, "
            f"higher in {self.dearer_than_best_uniform} of "
            f"{sum(bool(trial.best_uniform_cost) for trial in self.trials)}",
            f"{self.vessels} vessels: {self.time_s:.2f} s, a mean speedup of {at_least}{self.speedup:.0f} "
            f"over centralised IRA{', which hit its time limit' if at_least else ''}",
            f"Cost against centralised IRA{' as far as it got' if at_least else ''}: "
            f"{ratio(self.cost_over_central)}",
            f"{self.large_vessels} vessels: {self.large_time_s:.1f} s, {self.growth:.1f} times as long",
        ]


def measure(scope: Scope, on_progress: Progress) -> FleetRisk:
    cases = [(vessels, seed) for seed in range(scope.seeds) for vessels in (*scope.sizes, scope.large)]
    trials = [_trial(vessels, seed, scope) for vessels, seed in tracked(cases, on_progress)]
    return summarise(trials, scope.sizes[-1], scope.large)


def summarise(trials: list[FleetTrial], vessels: int, large: int) -> FleetRisk:
    compared = [trial for trial in trials if trial.vessels == vessels]
    uniform = [trial.cost / trial.uniform_cost for trial in trials if trial.uniform_cost]
    best = [trial.cost / trial.best_uniform_cost for trial in trials if trial.best_uniform_cost]
    central = [trial.cost / trial.central_cost for trial in compared if trial.central_cost]
    time_s = fmean(trial.time_s for trial in compared)
    large_time_s = fmean(trial.time_s for trial in trials if trial.vessels == large)
    return FleetRisk(
        trials=trials,
        bound_violations=sum(max(each.contact_rate, each.risk_bound) > each.risk_budget for each in trials),
        dearer_than_uniform=sum(ratio > 1 + _SAME_COST for ratio in uniform),
        cost_over_uniform=fmean(uniform) if uniform else None,
        dearer_than_best_uniform=sum(ratio > 1 + _SAME_COST for ratio in best),
        cost_over_best_uniform=fmean(best) if best else None,
        vessels=vessels,
        time_s=time_s,
        speedup=fmean(trial.central_time_s / trial.time_s for trial in compared if trial.central_time_s),
        speedup_is_lower_bound=any(trial.central_timed_out for trial in compared),
        cost_over_central=fmean(central) if central else None,
        large_vessels=large,
        large_time_s=large_time_s,
        growth=large_time_s / time_s,
    )


def _trial(vessels: int, seed: int, scope: Scope) -> FleetTrial:
    problem = seeded_problem(vessels, seed)
    began_s = time.monotonic()
    plan = plan_fleet(problem, _TIME_LIMIT_S)
    trial = FleetTrial(
        vessels=vessels,
        seed=seed,
        time_s=time.monotonic() - began_s,
        cost=plan.cost,
        risk_budget=problem.risk_budget,
        risk_bound=plan.risk_bound,
        contact_rate=contact_rate(problem, plan, SAMPLES, seed),
        largest_group=max(len(group) for group in plan.groups),
    )
    if vessels in scope.sizes:
        with suppress(NoPlanError):
            trial.uniform_cost = replan_uniformly(problem, plan, _TIME_LIMIT_S).cost
    if vessels in scope.sizes and vessels <= scope.best_uniform_up_to:
        with suppress(NoPlanError):
            best = plan_uniformly(problem, scope.uniform_limit_s)
            trial.best_uniform_cost = None if best.timed_out else best.cost
    if vessels == scope.sizes[-1]:
        began_s = time.monotonic()
        with suppress(NoPlanError):
            trial.central_cost = plan_centrally(problem, scope.central_limit_s).cost
        trial.central_time_s = time.monotonic() - began_s
        trial.central_timed_out = trial.central_time_s >= scope.central_limit_s
    return trial
