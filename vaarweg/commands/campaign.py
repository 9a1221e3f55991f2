"""Sailing many seeded encounters."""

from pathlib import Path
from typing import Annotated, Any

import typer

from vaarweg import terminal
from vaarweg.config import plugins
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.simulation.campaign.conditions import usual_for
from vaarweg.simulation.campaign.figures import Report
from vaarweg.simulation.campaign.folder import Folder
from vaarweg.simulation.campaign.running import run_campaign
from vaarweg.simulation.campaign.set_up import Conditions, Gnss, Kind, SetUp, vessel_and_waters
from vaarweg.simulation.campaign.workers import RESUME
from vaarweg.simulation.scenarios.disturbances import HullModel

INTERRUPTED = 130
LONGEST_S = 600


def _up_to(most: float, help_text: str) -> Any:
    return typer.Option(min=0, max=most, help=help_text)


def campaign(
    out: Annotated[Path, typer.Option(metavar="DIR", help="For the results. A campaign in it is resumed.")],
    vessel: Annotated[
        str, typer.Option(metavar="NAME", help="barge, launch, model-boat, a profile or a ship.toml.")
    ] = "barge",
    own_waters: Annotated[bool, typer.Option("--own-waters", help="Along that ship.toml's route.")] = False,
    runs: Annotated[int, typer.Option(min=1, max=100_000, help="For each planner.")] = 120,
    seed: Annotated[int, typer.Option(min=0, max=10**12, help="Of the first run.")] = 0,
    planner: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Repeat it to compare. By default fairway.")
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="bpr, rpr, colregs or a plugin. By default the ship's, or bpr."),
    ] = None,
    kind: Annotated[list[Kind] | None, typer.Option(help="Repeat it for several. By default all.")] = None,
    scale: Annotated[float, typer.Option(min=1, max=100, help="25 for a 1:25 model.")] = 1.0,
    calm: Annotated[bool, typer.Option("--calm", help="Only the disturbances that you name.")] = False,
    hull: Annotated[HullModel, typer.Option(help="ideal is the planner's own model.")] = HullModel.MMG,
    gnss: Annotated[Gnss | None, typer.Option(help="By default ordinary, or rtk under 2 m of beam.")] = None,
    wind: Annotated[float | None, _up_to(40, "Across the route, in m/s. By default up to 8.")] = None,
    model_error: Annotated[float | None, _up_to(0.8, "In lag, power and turning. By default 0.2.")] = None,
    link_loss: Annotated[float | None, _up_to(1, "By default 0.1.")] = None,
    link_delay: Annotated[float | None, _up_to(LONGEST_S, "In seconds. By default 0.5.")] = None,
    outage: Annotated[float | None, _up_to(LONGEST_S, "Seconds with no plans heard. By default 30.")] = None,
    rule_breakers: Annotated[float | None, _up_to(1, "The share of the other ships. By default 0.4.")] = None,
    jobs: Annotated[int | None, typer.Option(min=1, max=1024, help="By default, one for each core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Of a Dask cluster.")] = None,
    reports: Annotated[bool, typer.Option(help="Keep a report of each run, or only of faulty ones.")] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print report.json.")] = False,
) -> None:
    """Sail many seeded encounters in bad conditions, and report how safely, with confidence bounds."""
    planners = list(dict.fromkeys(planner or ["fairway"]))
    for name in planners:
        plugins.require(plugins.PLANNERS, name, "--planner")
    if rules is not None:
        plugins.require(plugins.RULE_SETS, rules, "--rules")
    if own_waters and scale != 1:
        raise InputError("--scale: the ship's own waters have one size. Leave out --scale or --own-waters.")
    if jobs and scheduler:
        raise InputError("--jobs: counts local processes. With --scheduler, leave it out.")
    ship = vessel_and_waters(vessel, own_waters)
    if rules is not None:
        ship = ship.model_copy(update={"regime": ship.regime.model_copy(update={"rules": rules})})
    link = {"link_loss": link_loss, "link_delay_s": link_delay, "outage_s": outage}
    others = {"gnss": gnss, "wind_mps": wind, "model_error": model_error, "rule_breakers": rule_breakers}
    usual = Conditions() if calm else usual_for(ship.vessel, scale)
    conditions = dict(usual) | {key: value for key, value in (link | others).items() if value is not None}
    conditions["hull"] = hull
    chosen = {"kinds": [each for each in Kind if not kind or each in kind], "scale": scale}
    set_up = validate(dict(ship) | chosen | {"conditions": conditions}, SetUp, "the command line")
    try:
        with terminal.progress(f"Sailing {runs * len(planners)} runs") as show:
            seeds, folder = range(seed, seed + runs), Folder(out, set_up)
            report = run_campaign(set_up, folder, seeds, planners, show, jobs, scheduler, reports)
    except KeyboardInterrupt:
        typer.echo(f"Interrupted. {RESUME}", err=True)
        raise typer.Exit(INTERRUPTED) from None
    for name, count in folder.outdated.items():
        terminal.say(
            f"Sailed again, because other code had made their scores: {count} with {name}.", err=True
        )
    if as_json:
        typer.echo(report.model_dump_json(indent=2))
    else:
        _print(report, out)
    raise typer.Exit(1 if report.has_faults else 0)


def _print(report: Report, out: Path) -> None:
    lines = terminal.in_columns(report.table(), "   ")
    lines.append(f"In brackets are {report.confidence:.0%} confidence bounds.")
    lines += report.remarks()
    for name, figures in report.planners.items():
        if (worst := figures.worst[0]).faults:
            lines += [f"The worst with {name}: {' '.join(worst.faults)}", f"    {worst.command}"]
    terminal.say(*lines, f"See {out / 'report.html'}")
