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
from vaarweg.config.plugin_errors import PluginError

# In the order of the help. Each has a module of its own name in `vaarweg.commands`, or the one in MODULES.
TRYING_OUT = "demo", "shadow", "simulate", "campaign"
SETTING_UP = "route", "init", "check", "certs", "install-service", "onboard"
CONTROLLING = "status", "engage", "disengage", "stop", "proceed", "acknowledge", "reload", "pair", "unpair"
TOOLS = "vessels", "shore", "inspect", "replay", "fit", "plan-fleet", "bench", "accounts", "rules"
COMMANDS = *TRYING_OUT, *SETTING_UP, *CONTROLLING, *TOOLS
MODULES = {"check": "onboard"} | dict.fromkeys(CONTROLLING, "control")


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
        function = name.replace("-", "_")
        module = import_module(f"vaarweg.commands.{MODULES.get(name, function)}")
        command = getattr(module, function)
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
        terminal.say(f"vaarweg: {error}", err=True)
        sys.exit(2)
    except PluginError as error:
        terminal.say(f"vaarweg: {error}", err=True)
        sys.exit(1)
