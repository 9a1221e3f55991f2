"""The two planners that order thrust: compared with their centralised problems, and in seeded encounters."""

from pydantic import BaseModel

from vaarweg.simulation.benchmarks.close_crossing import CrossingResult, bench_crossing
from vaarweg.simulation.benchmarks.close_encounters import Encounters, bench_encounters
from vaarweg.simulation.benchmarks.close_junctions import JunctionResults, bench_junctions
from vaarweg.simulation.benchmarks.measuring import Progress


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

    def lines(self) -> list[str]:
        crossing, junctions, sailed = self.crossing, self.junctions, self.encounters
        lines = [f"The crossing, with a horizon of {crossing.horizon} and {crossing.rounds} rounds:"]
        for name, times in (crossing.vessels | {"centralised": crossing.central}).items():
            lines.append(f"  {name:20} mean {times.mean_s:.3f} s, worst {times.worst_s:.3f} s")
        lines.append(f"  {'the paper':20} mean 0.8 s, worst 1.2 s")
        lines.append(f"  Speedup {crossing.speedup:.1f}, least clearance {crossing.least_clearance_m:.2f} m.")
        for title, methods in ("The merge", junctions.merge), ("The T-junction", junctions.t_junction):
            lines.append(f"{title}:")
            lines += [
                f"  {name:20} cost ratio {each.cost_ratio:.3f}, {each.mean_ms:.0f} ms a cycle, "
                f"clearance {each.clearance_over_dmin:.2f} d_min"
                for name, each in methods.items()
            ]
        lines.append(
            f"{sailed.count} encounters: {sailed.contacts} contacts, {sailed.groundings} groundings, "
            f"{sailed.stand_offs} stand-offs, least clearance {sailed.least_clearance_m:.2f} m."
        )
        return lines


def bench_close_quarters(count: int, on_progress: Progress) -> CloseQuartersBenchmark:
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
