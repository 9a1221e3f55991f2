"""`vaarweg inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from interfaces.inspection import inspect_log
from vaarweg.terminal import printable


def inspect(
    file: Annotated[Path, typer.Argument(help="A log of NMEA 0183 sentences, with or without times.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")] = False,
) -> None:
    """Show what a sensor log holds, and what was skipped and why."""
    contents = inspect_log(file)
    if as_json:
        typer.echo(contents.model_dump_json(indent=2))
        return
    rows = {
        "Lines": contents.lines,
        "Ships on AIS": contents.ships,
        "Radar targets": contents.radar_targets,
        "Own fixes": contents.own_fixes,
        "Own headings": contents.own_headings,
        "Sentences of other kinds": contents.unused,
        "Skipped": sum(contents.skipped.values()),
        **{f"  {reason}": count for reason, count in contents.skipped.items()},
    }
    typer.echo(printable(str(file)))
    for label, count in rows.items():
        typer.echo(f"{label:<26}{count:>9}")
