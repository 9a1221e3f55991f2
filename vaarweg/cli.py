"""The command line. It exits with 0 for success, 1 for a run that found a fault and 2 for bad input."""

import os
import sys
from collections.abc import Iterable
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

from vaarweg import terminal
from vaarweg.config.errors import InputError

# Each command, and its module in `vaarweg.commands`.
COMMANDS = {
    "demo": "demo",
    "simulate": "simulate",
    "campaign": "campaign",
    "init": "init",
    "check": "onboard",
    "certs": "certs",
    "install-service": "install_service",
    "onboard": "onboard",
    **dict.fromkeys(("status", "engage", "disengage", "stop", "reload"), "control"),
    "vessels": "vessels",
    "shore": "shore",
    "inspect": "inspect",
    "replay": "replay",
    "fit": "fit",
    "plan-fleet": "plan_fleet",
    "bench": "bench",
    "accounts": "accounts",
    "rules": "rules",
}


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"vaarweg {version('vaarweg')}")
        raise typer.Exit


def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Collision avoidance for autonomous inland ships. For supervised trials only."""


def app_with(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        context_settings={"max_content_width": 120},
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(options)
    for name in names:
        module = import_module(f"vaarweg.commands.{COMMANDS[name]}")
        command = getattr(module, name.replace("-", "_"))
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name, epilog=getattr(module, "EPILOG", None))(command)
    return app


def main() -> None:
    """Only the command that is asked for is loaded: `vaarweg stop` must not wait for a solver's library."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # on matrices this small, more threads only spin
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    try:
        app_with(asked or COMMANDS)(prog_name="vaarweg")
    except InputError as error:
        typer.echo(terminal.printable(f"vaarweg: {error}"), err=True)
        sys.exit(2)
