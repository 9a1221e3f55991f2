"""The benchmarks. Each loads only when it is asked for, so that no other command waits for it."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Protocol, TypeVar

import typer
from pydantic import BaseModel
from rich import box
from rich.console import Console
from rich.table import Table

from vaarweg.shore.intake import MAX_SHIPS
from vaarweg.simulation.benchmarks.shore_fleet import SECONDS, SHIPS
from vaarweg.terminal import AsJson, progress

if TYPE_CHECKING:
    from vaarweg.simulation.benchmarks.planner import PlannerBenchmark, Timing
    from vaarweg.simulation.benchmarks.risk import RiskBenchmark

bench = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Measure a part against a reference.")

Seconds = Annotated[float, typer.Option(min=2, max=200, help="How long to measure.")]
Full = Annotated[bool, typer.Option("--full", help="More seeds and a longer limit. It takes hours.")]
Ships = Annotated[int, typer.Option(min=1, max=MAX_SHIPS, help="The size of the fleet.")]
Result = TypeVar("Result", bound=BaseModel)


class HasLines(Protocol):
    def lines(self) -> list[str]: ...


def measure(
    what: str, run: Callable[[Callable[[float], None]], Result], show: Callable[[Result], None], as_json: bool
) -> None:
    with progress(f"Measuring {what}") as on_progress:
        result = run(on_progress)
    if as_json:
        typer.echo(result.model_dump_json(indent=2))
    else:
        show(result)


@bench.command()
def planner(
    as_json: AsJson = False,
    seeds: Annotated[int, typer.Option(min=1, max=1000, help="Encounters of each size.")] = 5,
) -> None:
    """The planning cycle, compared with the published method."""
    from vaarweg.simulation.benchmarks.planner import bench_planner

    measure("the planner", lambda show: bench_planner(seeds, show), _print_planner, as_json)


@bench.command()
def negotiation(
    as_json: AsJson = False,
    scenes: Annotated[int, typer.Option(min=1, max=1000, help="How many crowded scenes to sail.")] = 4,
) -> None:
    """Negotiation, compared with AIS alone, exchanged plans and one central solve."""
    from vaarweg.simulation.benchmarks.negotiation import bench_negotiation

    measure("negotiation", lambda show: bench_negotiation(scenes, show), _print_lines, as_json)


@bench.command()
def route(as_json: AsJson = False) -> None:
    """The planning cycle on a route of 300 km, compared with one of 3 km."""
    from vaarweg.simulation.benchmarks.route import bench_route

    measure("two routes", bench_route, _print_lines, as_json)


@bench.command()
def routing(as_json: AsJson = False) -> None:
    """Finding a route of 100 km, compared with one of 10 km."""
    from vaarweg.simulation.benchmarks.routing import bench_routing

    measure("the router", bench_routing, _print_lines, as_json)


@bench.command()
def prediction(
    log: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, help="An AIS log of a river or a canal.")
    ],
    as_json: AsJson = False,
) -> None:
    """Where ships are predicted to be in 1, 3 and 5 minutes, compared with a straight line."""
    from vaarweg.simulation.benchmarks.prediction import bench_prediction

    measure("predictions", lambda show: bench_prediction(log, show), _print_lines, as_json)


@bench.command()
def close_quarters(
    as_json: AsJson = False,
    encounters: Annotated[int, typer.Option(min=1, max=10_000, help="How many to sail.")] = 100,
) -> None:
    """The planners that order thrust, compared with their centralised problems and in seeded encounters."""
    from vaarweg.simulation.benchmarks.close_quarters import bench_close_quarters

    measure("close quarters", lambda show: bench_close_quarters(encounters, show), _print_lines, as_json)


@bench.command()
def risk(as_json: AsJson = False, full: Full = False) -> None:
    """Fleet plans compared with centralised risk allocation, and the margins aboard."""
    from vaarweg.simulation.benchmarks.risk import bench_risk

    measure("the risk budget", lambda show: bench_risk(full, show), _print_risk, as_json)


@bench.command()
def convoy(
    as_json: AsJson = False,
    fields: Annotated[int, typer.Option(min=1, max=1000, help="How many obstacle fields to sail.")] = 50,
) -> None:
    """Convoys among uncharted obstacles, compared with a histogram follower and point constraints."""
    from vaarweg.simulation.benchmarks.convoy import bench_convoy

    measure("convoys", lambda show: bench_convoy(fields, show), _print_lines, as_json)


@bench.command()
def daemon(as_json: AsJson = False, seconds: Seconds = 60.0) -> None:
    """The onboard daemon in heavy traffic."""
    from vaarweg.simulation.benchmarks.daemon import bench_daemon

    measure("the daemon", lambda show: bench_daemon(seconds, show), _print_lines, as_json)


@bench.command()
def soak(
    as_json: AsJson = False,
    hours: Annotated[int, typer.Option(min=2, max=48, help="How long to sail, in simulated time.")] = 24,
) -> None:
    """The onboard daemon's memory and recording through a day of traffic."""
    from vaarweg.simulation.benchmarks.soak import bench_soak

    measure("a long voyage", lambda show: bench_soak(hours, show), _print_lines, as_json)


@bench.command()
def shore(as_json: AsJson = False, seconds: Seconds = SECONDS, ships: Ships = SHIPS) -> None:
    """The shore service under a large fleet."""
    from vaarweg.simulation.benchmarks.shore import bench_shore

    measure("the shore service", lambda show: bench_shore(ships, seconds, show), _print_lines, as_json)


def _print_risk(result: "RiskBenchmark") -> None:
    typer.echo("\n".join([*result.fleet.lines(), *result.aboard.lines()]))


def _print_lines(result: HasLines) -> None:
    typer.echo("\n".join(result.lines()))


def _print_planner(result: "PlannerBenchmark") -> None:
    columns = ("Ships", "Planner", "Mean", "Median", "p99", "Rounds", "Kept", "Fallbacks", "Speedup")
    title = "Processor time for one ship's planning cycle, in ms"
    table = Table(*columns, title=title, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)

    def add(ships: int, name: str, timing: "Timing", speedup: str = "") -> None:
        figures = (f"{x:.1f}" for x in (timing.mean_ms, timing.median_ms, timing.p99_ms, timing.rounds))
        counts = (f"{count}/{timing.cycles}" for count in (timing.kept_cycles, timing.fallback_cycles))
        table.add_row(str(ships), name, *figures, *counts, speedup)

    for row in result.results:
        add(row.neighbours, "fairway", row.fairway, f"{row.speedup:.1f}")
        add(row.neighbours, "baseline", row.baseline)
    add(result.crowd.neighbours, "fairway", result.crowd.fairway)
    Console().print(table)
    typer.echo(
        f"With {result.results[-1].neighbours} ships, p99 is {result.p99_over_median:.1f} times the median, "
        f"and 500 more far away cost {result.far_ships_slowdown:.2f} times as much."
    )
    typer.echo(f"Peak memory of the process: {result.peak_memory_mb:.0f} MB.")
