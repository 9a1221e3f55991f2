"""The command line. It exits with 0 for success, 1 for a run that found a fault and 2 for bad input."""

import sys
from enum import StrEnum
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from simulation import simulator
from simulation.benchmarks.planner import SEEDS, bench_planner
from simulation.results import make_folder, write_results
from simulation.scenario import example_names, load_scenario
from vaarweg import terminal

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


class Suite(StrEnum):
    PLANNER = "planner"


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"vaarweg {version('vaarweg')}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Collision avoidance for autonomous inland ships. For supervised trials only."""


@app.command(epilog=f"Examples: {', '.join(example_names())}.")
def simulate(
    scenario: Annotated[str, typer.Argument(help="A JSON or TOML file, or the name of an example.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
    planner: Annotated[
        str | None, typer.Option(metavar="NAME", help="fairway, baseline or a plugin.")
    ] = None,
) -> None:
    """Sail one scenario, and write tracks.csv, summary.json and report.html."""
    loaded = load_scenario(scenario, planner)
    make_folder(out)
    with terminal.progress("Sailing") as show:
        run = simulator.simulate(loaded, on_progress=show)
    summary = write_results(run, out, report)
    terminal.print_summary(summary, out / ("report.html" if report else "summary.json"))
    raise typer.Exit(1 if summary.faults else 0)


@app.command()
def bench(
    suite: Annotated[Suite, typer.Argument(help="What to measure.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    seeds: Annotated[int, typer.Option(min=1, max=1000, help="Encounters of each size.")] = SEEDS,
) -> None:
    """Measure the product beside its yardstick, in one run."""
    with terminal.progress(f"Timing the {suite}") as show:
        result = bench_planner(seeds, on_progress=show)
    if as_json:
        typer.echo(result.model_dump_json(indent=2))
    else:
        terminal.print_planner_benchmark(result)


def main() -> None:
    try:
        app(prog_name="vaarweg")
    except InputError as error:
        typer.echo(terminal.printable(f"vaarweg: {error}"), err=True)
        sys.exit(2)
