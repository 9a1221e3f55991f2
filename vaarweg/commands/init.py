"""vaarweg init"""

from pathlib import Path
from typing import Annotated

import typer

from config.errors import InputError
from config.profiles.starter import EXAMPLE_MMSI, Profile, starter_config
from vaarweg.terminal import printable


def init(
    profile: Annotated[Profile, typer.Option(help="The kind of vessel.")] = Profile.LAUNCH,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("ship.toml"),
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The ship's name.")] = None,
    mmsi: Annotated[int, typer.Option(metavar="N", help="Her MMSI.")] = EXAMPLE_MMSI,
) -> None:
    """Write a commented ship configuration. An existing file is never replaced."""
    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: should end in .toml, or it would be read as JSON.")
    text = starter_config(profile, name, mmsi)
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{out}: exists already. Move it away, or choose another with --out.") from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written: {error.strerror}.") from None
    typer.echo(printable(f"Wrote {out}. Put in her own figures, route and sensors, then run vaarweg check."))
