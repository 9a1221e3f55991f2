"""Replaying a recorded voyage."""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg import terminal
from vaarweg.config.errors import InputError
from vaarweg.interfaces.nmea.log import is_sensor_log
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.results import replay as replaying
from vaarweg.simulation.results.files import write_results


def replay(
    voyage: Annotated[Path, typer.Argument(help="One of its files, or a folder for its latest voyage.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="For the report, else out/NAME.")] = None,
) -> None:
    """Run a recorded voyage through the core again, and write its report."""
    if voyage.is_file() and is_sensor_log(voyage):
        raise InputError(
            f"{voyage}: is a log of NMEA or AIS, and no recording by Vaarweg. To see what Vaarweg would "
            f"have advised, run: vaarweg shadow {voyage} --out {out or 'out/shadow'}"
        )
    recording = Recording(voyage)
    out = out or Path("out") / recording.name
    with terminal.progress("Replaying") as show:
        result = replaying.replay(recording, show)
    terminal.print_summary(write_results(result.run, out), out / "report.html")
    if not recording.has_beginning:
        typer.echo("The start of this voyage was deleted to stay within the quota, so orders may differ.")
    if result.differing:
        first_s = result.first_difference_s
        typer.echo(f"{result.differing} of {result.orders} orders differ, from {first_s:.1f} s on.")
        if not recording.is_ours:
            typer.echo("That is no fault: another version of Vaarweg recorded this voyage.")
        raise typer.Exit(1 if recording.is_ours else 0)
    typer.echo(f"All {result.orders} orders are reproduced.")
