"""The two planners that order thrust: beside their centralised problems, and in seeded encounters."""

from collections.abc import Callable

from pydantic import BaseModel

from simulation.benchmarks.close_crossing import CrossingResult, bench_crossing
from simulation.benchmarks.close_encounters import Encounters, bench_encounters
from simulation.benchmarks.close_junctions import JunctionResults, bench_junctions


class CloseQuartersBenchmark(BaseModel):
    speedup: float
    merge_cost_ratio: float
    junction_cost_ratio: float
    least_clearance_over_dmin: float
    contacts: int
    stand_offs: int
    crossing: CrossingResult
    junctions: JunctionResults
    encounters: Encounters


def bench_close_quarters(count: int, on_progress: Callable[[float], None]) -> CloseQuartersBenchmark:
    crossing = bench_crossing(lambda share: on_progress(0.15 * share))
    junctions = bench_junctions(lambda share: on_progress(0.15 + 0.15 * share))
    encounters = bench_encounters(count, lambda share: on_progress(0.3 + 0.7 * share))
    return CloseQuartersBenchmark(
        speedup=crossing.speedup,
        merge_cost_ratio=junctions.merge_cost_ratio,
        junction_cost_ratio=junctions.junction_cost_ratio,
        least_clearance_over_dmin=junctions.least_clearance_over_dmin,
        contacts=crossing.contacts + encounters.contacts,
        stand_offs=encounters.stand_offs,
        crossing=crossing,
        junctions=junctions,
        encounters=encounters,
    )
