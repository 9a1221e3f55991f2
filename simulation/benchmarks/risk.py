"""The risk budget: for a whole fleet ashore, and for one ship's margins aboard."""

from collections.abc import Callable

from pydantic import BaseModel

from vaarweg.simulation.benchmarks.aboard_risk import AboardRisk, bench_aboard
from vaarweg.simulation.benchmarks.fleet_risk import FleetRisk, bench_fleet


class RiskBenchmark(BaseModel):
    bound_violations: int
    speedup: float
    fleet: FleetRisk
    aboard: AboardRisk


def bench_risk(full: bool, on_progress: Callable[[float], None]) -> RiskBenchmark:
    fleet = bench_fleet(full, lambda share: on_progress(0.7 * share))
    aboard = bench_aboard(lambda share: on_progress(0.7 + 0.3 * share))
    return RiskBenchmark(
        bound_violations=fleet.bound_violations, speedup=fleet.speedup, fleet=fleet, aboard=aboard
    )
