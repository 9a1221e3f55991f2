"""Running the daemon, and checking a ship's or a shore station's set-up."""

import asyncio
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.shore import describes_a_station, load_shore_config
from vaarweg.onboard.assembly.parts import load_checked
from vaarweg.onboard.service.checkup import CheckResult, check_up
from vaarweg.onboard.service.daemon import Daemon
from vaarweg.onboard.service.journal import start_logging
from vaarweg.terminal import say

ConfigFile = Annotated[Path, typer.Option("--config", metavar="FILE", help="The ship's configuration.")]


def onboard(config: ConfigFile = Path("ship.toml")) -> None:
    """Run the daemon. It starts in advisory mode."""
    start_logging()
    asyncio.run(Daemon(config).run())


def check(
    config: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Instead of ship.toml, or else shore.toml.")
    ] = None,
    seconds: Annotated[float, typer.Option(min=0.5, max=600, help="How long to listen.")] = 5.0,
    shore: Annotated[bool, typer.Option("--shore", help="Read the file as a shore station's.")] = False,
) -> None:
    """Try each source, the broker and the autopilot, without steering. Or try a shore station's set-up."""
    aboard, ashore = Path("ship.toml"), Path("shore.toml")
    config = config or (ashore if shore or (ashore.exists() and not aboard.exists()) else aboard)
    if shore or describes_a_station(config):
        from vaarweg.shore.checkup import check_station  # aiohttp would slow the start of every command

        findings = [CheckResult(*each) for each in asyncio.run(check_station(load_shore_config(config)))]
    else:
        findings = asyncio.run(check_up(load_checked(config), seconds))
    for each in findings:
        verdict = "FAILED" if not each.ok else "warning" if each.warns else "ok"
        say(f"{verdict:<7} {each.part}: {each.text}")
    raise typer.Exit(0 if all(each.ok for each in findings) else 1)
