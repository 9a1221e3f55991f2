"""The command line. It exits with 0 for success, 1 for a run that found a fault and 2 for bad input."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from config.errors import InputError
from simulation.scenario import example_names
from vaarweg import terminal
from vaarweg.commands.accounts import accounts
from vaarweg.commands.bench import bench
from vaarweg.commands.certs import certs
from vaarweg.commands.control import disengage, engage, reload, status, stop
from vaarweg.commands.demo import demo
from vaarweg.commands.fit import fit
from vaarweg.commands.init import init
from vaarweg.commands.inspect import inspect
from vaarweg.commands.install_service import install_service
from vaarweg.commands.onboard import check, onboard
from vaarweg.commands.plan_fleet import plan_fleet
from vaarweg.commands.replay import replay
from vaarweg.commands.rules import rules
from vaarweg.commands.shore import shore
from vaarweg.commands.simulate import simulate
from vaarweg.commands.vessels import vessels

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"vaarweg {version('vaarweg')}")
        raise typer.Exit


@app.callback()
def options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Collision avoidance for autonomous inland ships. For supervised trials only."""


app.command()(demo)
app.command(epilog=f"Examples: {', '.join(example_names())}.")(simulate)
for command in (
    init,
    check,
    certs,
    install_service,
    onboard,
    status,
    engage,
    disengage,
    stop,
    reload,
    vessels,
    shore,
    inspect,
    replay,
    fit,
    plan_fleet,
):
    app.command()(command)
app.add_typer(bench, name="bench")
app.add_typer(accounts, name="accounts")
app.add_typer(rules, name="rules")


def main() -> None:
    try:
        app(prog_name="vaarweg")
    except InputError as error:
        typer.echo(terminal.printable(f"vaarweg: {error}"), err=True)
        sys.exit(2)
