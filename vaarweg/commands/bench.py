"""The benchmarks."""

from enum import StrEnum
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from simulation.benchmarks.daemon import SECONDS, DaemonBenchmark, bench_daemon
from simulation.benchmarks.planner import SEEDS, PlannerBenchmark, bench_planner
from vaarweg import terminal


class Suite(StrEnum):
    PLANNER = "planner"
    DAEMON = "daemon"


def bench(
    suite: Annotated[Suite, typer.Argument(help="What to measure.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    seeds: Annotated[int, typer.Option(min=1, max=1000, help="planner: encounters of each size.")] = SEEDS,
    seconds: Annotated[float, typer.Option(min=2, max=200, help="daemon: how long to measure.")] = SECONDS,
) -> None:
    """Measure the planner beside its yardstick, or the daemon under load."""
    with terminal.progress(f"Measuring the {suite}") as show:
        result = bench_planner(seeds, show) if suite is Suite.PLANNER else bench_daemon(seconds, show)
    if as_json:
        typer.echo(result.model_dump_json(indent=2))
    elif isinstance(result, PlannerBenchmark):
        _print_planner(result)
    else:
        _print_daemon(result)


def _print_daemon(result: DaemonBenchmark) -> None:
    typer.echo(
        f"With {result.ais_targets} AIS targets and {result.neighbours} negotiating neighbours:\n"
        f"Processor  {result.cpu_percent:.1f}% of a core, with the worker\n"
        f"Memory     {result.memory_mb:.0f} MB at the peak, with the worker\n"
        f"Orders     {result.orders}, at most {result.max_order_gap_s:.2f} s apart\n"
        f"Plans      {result.optimiser_rounds} from the optimiser, {result.fallback_rounds} from the fallback"
    )


def _print_planner(result: PlannerBenchmark) -> None:
    columns = ("Ships", "Planner", "Mean ms", "Median ms", "p99 ms", "Rounds", "Fallbacks", "Speedup")
    table = Table(
        *columns,
        title="Processor time for one ship's planning cycle",
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        collapse_padding=True,
    )
    for row in result.results:
        for name, timing, speedup in (
            ("fairway", row.fairway, f"{row.speedup:.1f}"),
            ("baseline", row.baseline, ""),
        ):
            figures = (f"{x:.1f}" for x in (timing.mean_ms, timing.median_ms, timing.p99_ms, timing.rounds))
            table.add_row(
                str(row.neighbours), name, *figures, f"{timing.fallback_cycles}/{timing.cycles}", speedup
            )
    Console().print(table)
    typer.echo(f"Peak memory of the process: {result.peak_memory_mb:.0f} MB.")
