"""Planning a whole fleet under one bound on the risk of contact."""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg import terminal
from vaarweg.config.errors import InputError

MAX_TIME_LIMIT_S = 86_400


def plan_fleet(
    scenario: Annotated[str, typer.Argument(help="A JSON or TOML file, or the example: harbour-basin.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    time_limit: Annotated[float, typer.Option(metavar="S", help="For the solver, in seconds.")] = 60.0,
) -> None:
    """Plan timed routes for a fleet in a harbour basin, inside one risk budget."""
    from vaarweg.shore.planning import solve  # not for every command: the solver takes a while to load
    from vaarweg.shore.planning.problem import NoPlanError
    from vaarweg.simulation.fleet_plan.harbour import load_harbour
    from vaarweg.simulation.fleet_plan.outcome import sampled
    from vaarweg.simulation.fleet_plan.results import why_unsailable, write_results
    from vaarweg.simulation.results.files import make_folder

    if not 0 < time_limit <= MAX_TIME_LIMIT_S:
        raise InputError(f"--time-limit: should be above 0 and at most {MAX_TIME_LIMIT_S} seconds.")
    harbour = load_harbour(scenario)
    make_folder(out)
    try:
        outcome = sampled(harbour, solve.plan_fleet(harbour.problem, time_limit))
    except NoPlanError as error:
        terminal.fail(f"{scenario}: {error}.")
    write_results(outcome, out)
    fault = why_unsailable(out)
    terminal.say(*outcome.in_words(), *([fault] if fault else []), f"Report: {out / 'report.html'}")
    raise typer.Exit(1 if fault or outcome.contradicted else 0)
