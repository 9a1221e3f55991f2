"""The risk budget: for a whole fleet ashore, and for one ship's margins aboard."""

from pydantic import BaseModel

from vaarweg.simulation.benchmarks.aboard_risk import AboardRisk, bench_aboard
from vaarweg.simulation.benchmarks.fleet_risk import FleetRisk, Scope, measure
from vaarweg.simulation.benchmarks.measuring import Progress


class RiskBenchmark(BaseModel):
    bound_violations: int
    speedup: float
    fleet: FleetRisk
    aboard: AboardRisk


def bench_risk(full: bool, on_progress: Progress) -> RiskBenchmark:
    scope = Scope(10, 60.0, 600.0) if full else Scope(2, 2.0, 40.0, best_uniform_up_to=5)
    fleet = measure(scope, lambda share: on_progress(0.7 * share))
    aboard = bench_aboard(lambda share: on_progress(0.7 + 0.3 * share))
    violations = fleet.bound_violations
    return RiskBenchmark(bound_violations=violations, speedup=fleet.speedup, fleet=fleet, aboard=aboard)
