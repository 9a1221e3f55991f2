"""vaarweg init"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.documents import Settings, validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import Position
from vaarweg.config.profiles.starter import EXAMPLE_MMSI, Profile, starter_config, starter_shore_config
from vaarweg.terminal import say

LISTEN_S = 5.0
DETECT_HELP = (
    "Listen here, and write the sources that are heard: a serial port, tcp://HOST:PORT, udp://HOST:PORT, "
    "can://INTERFACE, or http://HOST:PORT for Signal K. Repeat it for each."
)


class _Place(Settings):
    near: Position | None


def init(
    profile: Annotated[Profile | None, typer.Option(help="The kind of vessel. [default: launch]")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Instead of ship.toml or shore.toml.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The ship's or station's name.")] = None,
    mmsi: Annotated[int, typer.Option(metavar="N", help="The ship's MMSI.")] = EXAMPLE_MMSI,
    shore: Annotated[bool, typer.Option("--shore", help="For a shore station instead of a ship.")] = False,
    detect: Annotated[list[str] | None, typer.Option(metavar="ADDRESS", help=DETECT_HELP)] = None,
    seconds: Annotated[float, typer.Option(min=0.5, max=600, help="How long --detect listens.")] = LISTEN_S,
    token_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Holds the access token of a Signal K server.")
    ] = None,
    near: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Where the ship is, if --detect hears no position.")
    ] = None,
) -> None:
    """Write a commented configuration. An existing file is never replaced."""
    if shore and (profile or mmsi != EXAMPLE_MMSI):
        raise InputError("--profile and --mmsi describe a ship. Leave them out with --shore.")
    if shore and detect:
        raise InputError("--detect listens to a ship's instruments. Leave it out with --shore.")
    if not detect and (token_file or near or seconds != LISTEN_S):
        raise InputError("--seconds, --token-file and --near go with --detect ADDRESS.")
    out = out or Path("shore.toml" if shore else "ship.toml")
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: should end in .toml, or it would be read as JSON.")
    exists = InputError(f"{out}: exists already. Move it away, or choose another with --out.")
    if out.exists():
        raise exists
    profile = profile or Profile.LAUNCH
    if detect:
        from vaarweg.commands.detecting import config_from  # it loads every protocol

        given = {"name": name, "mmsi": None if mmsi == EXAMPLE_MMSI else mmsi}
        place = validate({"near": near}, _Place, "the command line").near
        vessel = {key: value for key, value in given.items() if value is not None}
        text = config_from(detect, seconds, token_file, place, profile, vessel)
    else:
        text = starter_shore_config(name) if shore else starter_config(profile, name, mmsi)
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise exists from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}.") from None
    if detect:
        option = "" if out == Path("ship.toml") else f" --config {shlex.quote(str(out))}"
        say(f"Wrote {out}, for advice with no route or chart. Start with: vaarweg onboard{option}")
        return
    wanted = "the broker's address" if shore else "the ship's figures, route and sensors"
    say(f"Wrote {out}. Fill in {wanted}, then run vaarweg check.")
    if not shore:
        typer.echo("With a route file and a chart, delete the example's [origin] and [[fairways]].")
