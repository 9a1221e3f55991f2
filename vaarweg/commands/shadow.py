"""`vaarweg shadow`."""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg import terminal
from vaarweg.interfaces.placing import load_ship
from vaarweg.simulation.results.files import make_folder, write_whole
from vaarweg.simulation.shadow import running
from vaarweg.simulation.shadow.page import page


def shadow(
    log: Annotated[Path, typer.Argument(help="NMEA and AIS, with a time before each line or with RMC.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="For report.html and summary.json.")],
    mmsi: Annotated[
        int | None, typer.Option(min=1, max=999_999_999, metavar="N", help="Else the ship that made the log.")
    ] = None,
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For its vessel, rules and water.")
    ] = None,
    chart: Annotated[Path | None, typer.Option(metavar="FILE", help="For the banks and fairways.")] = None,
) -> None:
    """Show what Vaarweg would have advised on a voyage in your own log."""
    settings = load_ship(config) if config else None
    with terminal.progress("Shadowing") as show:
        summary = running.shadow(log, mmsi, settings, chart, show)
    make_folder(out)
    write_whole(out / "summary.json", summary.model_dump_json(indent=2) + "\n")
    write_whole(out / "report.html", page(summary))
    alarms = (said for each in summary.episodes for said in each.said if said.kind == "alarm")
    terminal.say(
        f"{summary.name}: {summary.hours:.1f} h under way. Encounters: {summary.encounters}. "
        f"Pieces of advice: {summary.advice}. Alarms: {summary.alarms}.",
        *(f"{said.time}  {said.text}" for said in alarms),
        *summary.notes,
        f"See {out / 'report.html'}",
    )
