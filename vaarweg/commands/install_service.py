"""vaarweg install-service"""

import shlex
from pathlib import Path
from typing import Annotated, cast

import typer

from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import ChartFiles
from vaarweg.config.shore import describes_a_station, load_shore_config
from vaarweg.config.units.service import HIDDEN, Service
from vaarweg.interfaces.placing import load_ship
from vaarweg.terminal import say


def install_service(
    config: Annotated[Path, typer.Option(metavar="FILE", help="The ship's or station's configuration.")],
    root: Annotated[Path, typer.Option(metavar="DIR", help="Write below this folder.")] = Path("/"),
    shore: Annotated[bool, typer.Option("--shore", help="Read the file as a shore station's.")] = False,
) -> None:
    """Write the systemd unit and its user's definition, and print the commands that start it."""
    ashore = shore or describes_a_station(config)
    service = Service(load_shore_config(config) if ashore else load_ship(config), config)
    named = [] if ashore else _route_and_charts(config)
    for name, text in service.files().items():
        _write(root / name, text)
        say(f"Wrote {root / name}")
    say(*_next_steps(service, ashore, named))


def _route_and_charts(config: Path) -> list[Path]:
    """The daemon reads them at each start. Raises InputError for one that its sandbox would hide."""
    document = cast(dict[str, object], read(config))
    charts = validate({"chart": document.get("chart", [])}, ChartFiles, str(config)).chart
    names = document["route"], *(chart.file for chart in charts)
    paths = [(config.parent / name).resolve() for name in names if isinstance(name, str)]
    for path in paths:
        if any(map(path.is_relative_to, HIDDEN)) and not path.is_relative_to(config.parent.resolve()):
            raise InputError(f"{config}: the service could not see {path}. Copy it to this file's folder.")
    return paths


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        path.chmod(0o644)
    except OSError as error:
        remedy = " Run this with sudo, or give --root." if isinstance(error, PermissionError) else ""
        raise InputError(f"{path}: cannot be written: {error.strerror}.{remedy}") from None


def _next_steps(service: Service, ashore: bool, inputs: list[Path]) -> list[str]:
    user = service.name
    missing = [folder for folder in service.written_folders if not folder.exists()]
    commands = [
        "systemd-sysusers",
        *(f"install -d -o {user} -g {user} -m 0750 {shlex.quote(str(folder))}" for folder in missing),
        "systemctl daemon-reload",
        f"systemctl enable --now {service.name}",
    ]
    if not ashore:
        commands.append(f'usermod -aG {user} "$USER"  # lets you engage and stop, from your next login')
    existing = [folder for folder in service.written_folders if folder not in missing]
    return [
        *(f"Make sure that the user {user} can read {path}" for path in (*inputs, *service.private_paths())),
        *(f"Make sure that the user {user} can write in {folder}" for folder in existing),
        "Nothing has been started. To start the service, now and at every boot:",
        *(f"  sudo {command}" for command in commands),
    ]
