"""The benchmarks."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from shore.intake import MAX_SHIPS
from simulation.benchmarks import daemon, shore_fleet
from simulation.benchmarks.daemon import DaemonBenchmark, bench_daemon
from simulation.benchmarks.planner import SEEDS, PlannerBenchmark, bench_planner
from vaarweg import terminal

if TYPE_CHECKING:
    from simulation.benchmarks.shore import ShoreBenchmark


class Suite(StrEnum):
    PLANNER = "planner"
    DAEMON = "daemon"
    SHORE = "shore"


def bench(
    suite: Annotated[Suite, typer.Argument(help="What to measure.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    seeds: Annotated[int, typer.Option(min=1, max=1000, help="planner: encounters of each size.")] = SEEDS,
    seconds: Annotated[
        float | None,
        typer.Option(
            min=2,
            max=200,
            help=f"daemon ({daemon.SECONDS:.0f}), shore ({shore_fleet.SECONDS:.0f}): how long.",
        ),
    ] = None,
    ships: Annotated[
        int, typer.Option(min=1, max=MAX_SHIPS, help="shore: the size of the fleet.")
    ] = shore_fleet.SHIPS,
) -> None:
    """Measure the planner beside its yardstick, or the daemon or the shore service under load."""
    result: PlannerBenchmark | DaemonBenchmark | ShoreBenchmark
    with terminal.progress(f"Measuring the {suite}") as show:
        if suite is Suite.PLANNER:
            result = bench_planner(seeds, show)
        elif suite is Suite.DAEMON:
            result = bench_daemon(seconds or daemon.SECONDS, show)
        else:
            from simulation.benchmarks.shore import bench_shore  # aiohttp would slow every command

            result = bench_shore(ships, seconds or shore_fleet.SECONDS, show)
    if as_json:
        typer.echo(result.model_dump_json(indent=2))
    elif isinstance(result, PlannerBenchmark):
        _print_planner(result)
    elif isinstance(result, DaemonBenchmark):
        _print_daemon(result)
    else:
        _print_shore(result)


def _print_shore(result: "ShoreBenchmark") -> None:
    typer.echo(
        f"With {result.ships} ships reporting for {result.seconds:.0f} s:\n"
        f"Reports    {result.sent} sent, {result.lost} lost\n"
        f"Latency    {result.median_latency_s:.2f} s median, {result.p99_latency_s:.2f} s p99\n"
        f"Processor  {result.cpu_percent:.1f}% of a core\n"
        f"Memory     {result.memory_mb:.0f} MB at the peak\n"
        f"History    {result.history_bytes_per_ship_hour / 1e6:.2f} MB for each ship and hour"
    )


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
