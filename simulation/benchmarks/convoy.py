"""Convoys among uncharted obstacles: safety, spread against a histogram follower, and processor time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from pydantic import BaseModel

from vaarweg.guidance.tuning import LEAST_BEAMS
from vaarweg.onboard.events import Source
from vaarweg.simulation.benchmarks.convoy_fields import HULL, FieldOutcome, field, judged
from vaarweg.simulation.benchmarks.convoy_sizes import Sizes, bench_sizes
from vaarweg.simulation.benchmarks.convoy_solves import Solves, bench_solves, marina
from vaarweg.simulation.benchmarks.histogram import follow
from vaarweg.simulation.benchmarks.measuring import Progress, in_processes
from vaarweg.simulation.results.summary import last_rounds
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import simulate

LEAST_GAP_M = LEAST_BEAMS * HULL.beam_m


class Followers(BaseModel):
    """Over all the fields, with their leader."""

    spread_m: float
    contacts: int
    left_behind: int
    least_clearance_m: float
    seeds_within_least_gap: list[int]
    failed_seeds: list[int]

    @classmethod
    def of(cls, outcomes: Sequence[FieldOutcome]) -> "Followers":
        return cls(
            spread_m=round(fmean(each.spread_m for each in outcomes), 2),
            contacts=sum(each.contacts for each in outcomes),
            left_behind=sum(each.left_behind for each in outcomes),
            least_clearance_m=round(min(each.clearance_m for each in outcomes), 2),
            seeds_within_least_gap=[k for k, each in enumerate(outcomes) if each.clearance_m < LEAST_GAP_M],
            failed_seeds=[k for k, each in enumerate(outcomes) if each.contacts or each.left_behind],
        )

    def line(self, name: str) -> str:
        return (
            f"  {name:10} {self.contacts} contacts, {self.left_behind} left behind, "
            f"spread {self.spread_m:.2f} m, least clearance {self.least_clearance_m:.2f} m, "
            f"{len(self.seeds_within_least_gap)} fields under {LEAST_GAP_M:.1f} m"
        )


class ConvoyBenchmark(BaseModel):
    fields: int
    contacts: int
    left_behind: int
    spread_ratio: float
    most_obstacles: int
    grouping_speedup: float
    cycle_ratio: float
    fallback_share: float  # of the followers' cycles
    convoy: Followers
    histogram: Followers
    marina: Solves  # every ray returns
    canal: Solves  # one of the fields, where few returns are not from a charted bank
    sizes: Sizes

    def lines(self) -> list[str]:
        return [
            f"{self.fields} obstacle fields, with a leader and two followers:",
            self.convoy.line("convoy"),
            self.histogram.line("histogram"),
            f"  Spread ratio {self.spread_ratio:.2f}. {self.fallback_share:.1%} of cycles on a fallback.",
            *self.marina.lines("In a marina"),
            *self.canal.lines("In a field"),
            "The paper, on a Raspberry Pi 4: mean 17 to 25 ms, cut off at 95 ms.",
            f"A follower's cycle: {self.sizes.cycle_of_5_ms:.1f} ms in a convoy of 5, "
            f"{self.sizes.cycle_of_20_ms:.1f} ms in one of 20. Ratio {self.cycle_ratio:.2f}.",
        ]


@dataclass(frozen=True)
class ConvoyFigures:
    convoy: FieldOutcome
    histogram: FieldOutcome
    cycles: int
    fallback_cycles: int


def bench_convoy(fields: int, on_progress: Progress) -> ConvoyBenchmark:
    sailings = in_processes(sail, fields, lambda share: on_progress(0.7 * share))
    # Times are measured after those processes have ended.
    in_a_marina = bench_solves(marina(0), lambda share: on_progress(0.7 + 0.15 * share))
    in_a_field = bench_solves(field(0), lambda share: on_progress(0.85 + 0.05 * share))
    sizes = bench_sizes(lambda share: on_progress(0.9 + 0.1 * share))
    convoy = Followers.of([each.convoy for each in sailings])
    histogram = Followers.of([each.histogram for each in sailings])
    fallback_share = sum(each.fallback_cycles for each in sailings) / sum(each.cycles for each in sailings)
    return ConvoyBenchmark(
        fields=fields,
        contacts=convoy.contacts,
        left_behind=convoy.left_behind,
        spread_ratio=round(convoy.spread_m / histogram.spread_m, 3),
        most_obstacles=max(in_a_marina.most_obstacles, in_a_field.most_obstacles),
        grouping_speedup=in_a_marina.speedup,
        cycle_ratio=sizes.ratio,
        fallback_share=round(fallback_share, 4),
        convoy=convoy,
        histogram=histogram,
        marina=in_a_marina,
        canal=in_a_field,
        sizes=sizes,
    )


def sail(seed: int) -> ConvoyFigures:
    """The histogram followers start where the convoy's did, and follow the track that its leader sailed."""
    scenario = scenario_of(field(seed))
    leader, *followers = simulate(scenario).voyages
    convoy = judged([each.track for each in (leader, *followers)], scenario.waterway, scenario.objects)
    histogram = judged([leader.track, *follow(scenario, leader.track)], scenario.waterway, scenario.objects)
    not_arrived = sum(not each.arrived for each in (leader, *followers))
    convoy = replace(convoy, left_behind=max(convoy.left_behind, not_arrived))
    sources = [decision.source for voyage in followers for decision in last_rounds(voyage)]
    return ConvoyFigures(convoy, histogram, len(sources), sources.count(Source.FALLBACK))
