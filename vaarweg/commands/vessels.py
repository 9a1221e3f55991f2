"""vaarweg vessels"""

import asyncio
import os
import shlex
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from vaarweg.config.autopilots.controller import Drive
from vaarweg.config.errors import InputError
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.devices import DEVICES, NMEA, Tables
from vaarweg.simulation.scenarios.disturbances import HullModel
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.terminal import say


def vessels(
    scenario: Annotated[str, typer.Argument(help="A JSON or TOML file, or the name of an example.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the ships' configurations.")],
    broker: Annotated[str | None, typer.Option(metavar="URL", help="The MQTT broker for the ships.")] = None,
    port: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, max=65_535, help="The first port, for any autopilot. 0 takes free ones."
        ),
    ] = 0,
    start_after: Annotated[
        float | None, typer.Option(metavar="SECONDS", min=0, help="Start then, instead of on Enter.")
    ] = None,
    autopilot: Annotated[
        str, typer.Option(metavar="KIND", help=f"Their steering gear: {', '.join([NMEA, *DEVICES])}.")
    ] = NMEA,
    drive: Annotated[
        Drive | None, typer.Option(help="Give them only levers, which the built-in controller moves.")
    ] = None,
    hull: Annotated[HullModel | None, typer.Option(help="By default the scenario's, or mmg.")] = None,
) -> None:
    """Run a scenario's ships as devices on this computer, to rehearse the daemon."""
    desk = Desk(
        load_scenario(scenario, hull=hull, usual_hull=HullModel.MMG), port, autopilot=autopilot, drive=drive
    )
    if not desk.orders:
        raise InputError(f'{scenario}: ships: none can be steered. Give one control = "cooperative".')
    with suppress(KeyboardInterrupt):
        asyncio.run(_rehearse(desk, out, broker, start_after))


async def _rehearse(desk: Desk, out: Path, broker: str | None, start_after_s: float | None) -> None:
    async with desk:
        for name, port in desk.ports.items():
            path = shlex.quote(str(ship_config(desk, name, out, broker)))
            say(f"{name}, {_address(port, desk.tables[name])}:")
            for command in "onboard", "engage":
                say(f"  vaarweg {command} --config {path}")
        if broker is None:
            typer.echo("Without --broker the ships see each other on AIS only.")
        if start_after_s is None:
            typer.echo("Start and engage each daemon, then press Enter here.")
            await _enter()
        else:
            typer.echo(f"Start and engage each daemon. The ships start in {start_after_s:g} s.")
            await asyncio.sleep(start_after_s)
        desk.start()
        typer.echo(f"Under way for {desk.scenario.duration_s:g} s. Ctrl-C stops.")
        await asyncio.sleep(desk.scenario.duration_s)
    typer.echo("The scenario is over.")


def _address(port: int, tables: Tables) -> str:
    autopilot = cast(dict[str, Any], tables["autopilot"])
    if sources := cast(list[dict[str, str]], tables.get("sources")):  # the device is also the ship's sensors
        return f"at {sources[0]['url']}"
    gear = "" if autopilot.get("kind", NMEA) == NMEA else f", with its steering gear at {autopilot['url']}"
    return f"on port {port}{gear}"


async def _enter() -> None:
    """Or the end of the input. A thread that waited for it would keep Ctrl-C from ending the program."""
    loop, typed = asyncio.get_running_loop(), asyncio.Event()
    try:
        descriptor = sys.stdin.fileno()
        loop.add_reader(descriptor, typed.set)
    except OSError:  # a file, or /dev/null: nobody is there to wait for
        return
    try:
        await typed.wait()
        os.read(descriptor, 1024)
    finally:
        loop.remove_reader(descriptor)
