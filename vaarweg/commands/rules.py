"""`vaarweg rules`."""

import json
import sys
from contextlib import redirect_stdout
from importlib.metadata import entry_points
from pathlib import Path
from typing import Annotated

import typer

from vaarweg.config import plugins
from vaarweg.config.errors import InputError
from vaarweg.onboard.assembly.time_limit import TimeLimitedRules
from vaarweg.simulation.scenarios.rule_cases import Case, read_cases
from vaarweg.terminal import in_columns, say
from vaarweg.traffic_rules.clauses import both_keep_clear

rules = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Ask the traffic rules who gives way.")


@rules.command()
def decide(
    cases: Annotated[str, typer.Argument(help="A file with a JSON case on each line, or - for stdin.")],
) -> None:
    """Print a JSON line for each case: who gives way, on which side and under which article."""
    read = _read(cases)
    rule_sets = {name: _load(name) for name in sorted({case.regime for case in read})}
    failed = False
    for number, case in enumerate(read, 1):
        try:
            with redirect_stdout(sys.stderr):  # a plugin's own prints stay out of the answers
                answer = case.answer(rule_sets[case.regime].decide(case.meeting))
        except Exception as error:
            label = number if case.id is None else case.id
            say(f"vaarweg: case {label}: {case.regime} failed: {error!r}", err=True)
            answer = case.answer(both_keep_clear("good seamanship", "The rule set gave no answer"))
            failed = True
        typer.echo(json.dumps(answer))
    raise typer.Exit(int(failed))


@rules.command("list")
def list_installed() -> None:
    """Show the installed rule sets, and whether each loads."""
    rows = [("Name", "Title", "Package", "Loads")]
    for name in plugins.installed(plugins.RULE_SETS):
        package = entry_points(group=plugins.RULE_SETS)[name].dist
        try:
            title, loads = str(_load(name).title), "yes"
        except InputError as error:
            title, loads = "", f"no: {error.__cause__!r}"
        rows.append((name, title, f"{package.name} {package.version}" if package else "", loads))
    say(*in_columns(rows, "  "))
    raise typer.Exit(int(any(loads != "yes" for *_, loads in rows[1:])))


def _read(source: str) -> list[Case]:
    if source == "-":
        return read_cases(sys.stdin.buffer, "standard input")
    try:
        with Path(source).open("rb") as file:
            return read_cases(file, source)
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}.") from None


def _load(name: str) -> TimeLimitedRules:
    try:
        with redirect_stdout(sys.stderr):
            return TimeLimitedRules(plugins.create(plugins.RULE_SETS, name, "regime"))
    except (Exception, SystemExit) as error:
        cause = error.__cause__ or error
        raise InputError(f"the rule set {name!r} does not load: {cause!r}. Reinstall its package.") from cause
