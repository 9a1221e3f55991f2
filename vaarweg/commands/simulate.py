"""Sailing one scenario."""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg import terminal
from vaarweg.simulation.results.files import make_folder, write_results
from vaarweg.simulation.scenarios.disturbances import HullModel
from vaarweg.simulation.scenarios.scenario import example_names, load_scenario
from vaarweg.simulation.world import simulator

EPILOG = f"Examples: {', '.join(example_names())}."


def simulate(
    scenario: Annotated[str, typer.Argument(help="A JSON or TOML file, or the name of an example.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
    planner: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="fairway, baseline, convoy, contouring, polytope or a plugin."),
    ] = None,
    hull: Annotated[
        HullModel | None,
        typer.Option(help="mmg drifts and lags as a real one. By default the scenario's, or ideal."),
    ] = None,
) -> None:
    """Sail one scenario, and write tracks.csv, summary.json and report.html."""
    loaded = load_scenario(scenario, planner, hull)
    make_folder(out)
    with terminal.progress("Sailing") as show:
        run = simulator.simulate(loaded, on_progress=show)
    summary = write_results(run, out, report)
    terminal.print_summary(summary, out / ("report.html" if report else "summary.json"))
    raise typer.Exit(1 if summary.faults else 0)
