"""Running the daemon, and checking its set-up."""

import asyncio
from pathlib import Path
from typing import Annotated

import typer

from onboard.outfit import load_checked
from onboard.service.checkup import check_up
from onboard.service.daemon import Daemon
from onboard.service.journal import start_logging
from vaarweg.terminal import printable

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The ship's configuration.")]


def onboard(config: ConfigFile) -> None:
    """Run the daemon. It starts in advisory mode."""
    start_logging()
    asyncio.run(Daemon(config).run())


def check(
    config: ConfigFile = Path("ship.toml"),
    seconds: Annotated[float, typer.Option(min=0.5, max=600, help="How long to listen.")] = 5.0,
) -> None:
    """Try each source, the broker and the autopilot, without steering."""
    findings = asyncio.run(check_up(load_checked(config), seconds))
    for finding in findings:
        typer.echo(printable(f"{'ok    ' if finding.ok else 'FAILED'}  {finding.part}: {finding.text}"))
    raise typer.Exit(0 if all(finding.ok for finding in findings) else 1)
