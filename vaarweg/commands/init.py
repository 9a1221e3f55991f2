"""vaarweg init"""

from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.errors import InputError
from vaarweg.config.profiles.starter import EXAMPLE_MMSI, Profile, starter_config, starter_shore_config
from vaarweg.terminal import say


def init(
    profile: Annotated[Profile | None, typer.Option(help="The kind of vessel. [default: launch]")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Instead of ship.toml or shore.toml.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The ship's or station's name.")] = None,
    mmsi: Annotated[int, typer.Option(metavar="N", help="The ship's MMSI.")] = EXAMPLE_MMSI,
    shore: Annotated[bool, typer.Option("--shore", help="For a shore station instead of a ship.")] = False,
) -> None:
    """Write a commented configuration. An existing file is never replaced."""
    if shore and (profile or mmsi != EXAMPLE_MMSI):
        raise InputError("--profile and --mmsi describe a ship. Leave them out with --shore.")
    out = out or Path("shore.toml" if shore else "ship.toml")
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: should end in .toml, or it would be read as JSON.")
    text = starter_shore_config(name) if shore else starter_config(profile or Profile.LAUNCH, name, mmsi)
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{out}: exists already. Move it away, or choose another with --out.") from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}.") from None
    wanted = "the broker's address" if shore else "the ship's figures, route and sensors"
    say(f"Wrote {out}. Fill in {wanted}, then run vaarweg check.")
    if not shore:
        typer.echo("With a route file and a chart, delete the example's [origin] and [[fairways]].")
