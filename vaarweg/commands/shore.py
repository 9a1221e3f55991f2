"""vaarweg shore"""

import asyncio
import logging
import os
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config.command_keys import public_text, station_key
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.shore import ShoreConfig, load_shore_config
from vaarweg.onboard.service.journal import start_logging

StationFile = Annotated[
    Path | None, typer.Option("--config", metavar="FILE", help="The shore station's configuration.")
]


def shore(
    config: StationFile = None,
    broker: Annotated[str | None, typer.Option(metavar="URL", help="The fleet's MQTT broker.")] = None,
    host: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Where the console listens.")] = None,
    port: Annotated[int | None, typer.Option(metavar="N", help="Its port. 0 takes a free one.")] = None,
    print_key: Annotated[
        bool, typer.Option("--print-key", help="Print the key for a ship's shore.public_key, and exit.")
    ] = False,
) -> None:
    """Run the shore station and its console. It needs no configuration on loopback."""
    station = station_config(config, broker, host, port)
    if print_key:
        typer.echo(_public_key(station))
        return
    from vaarweg.shore.service import serve  # aiohttp would slow the start of every command

    start_logging()
    for package in ("vaarweg.shore", "vaarweg.interfaces"):
        logging.getLogger(package).setLevel(logging.INFO)
    asyncio.run(serve(station))


def station_config(
    path: Path | None, broker: str | None = None, host: str | None = None, port: int | None = None
) -> ShoreConfig:
    """The command line overrides the file. Raises InputError."""
    settings = (load_shore_config(path) if path else ShoreConfig()).model_dump()
    if broker is not None:
        certificates = settings["mqtt"] if broker.startswith("mqtts:") else {}
        settings["mqtt"] = certificates | {"url": broker}
    settings |= {key: value for key, value in (("host", host), ("port", port)) if value is not None}
    return validate(settings, ShoreConfig, "the command line")


def _public_key(station: ShoreConfig) -> str:
    path = station.command_key_file
    try:
        station.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        is_new, key = not path.exists(), station_key(path)
        if is_new and os.geteuid() == 0:  # under sudo, the service's own user must still be able to read it
            owner = station.folder.stat()
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
    except OSError as error:
        raise InputError(f"{station.folder}: cannot be used: {error.strerror}.") from None
    return public_text(key)
