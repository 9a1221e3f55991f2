"""Finding rule sets, planners and autopilots through entry points."""

from importlib.metadata import entry_points
from typing import Any

from config.errors import InputError

RULE_SETS = "vaarweg.rule_sets"
PLANNERS = "vaarweg.planners"
AUTOPILOTS = "vaarweg.autopilots"


def installed(group: str) -> list[str]:
    return sorted(entry_points(group=group).names)


def require(group: str, name: str, asked_by: str) -> None:
    """`asked_by` is the option or key that named the plugin."""
    if name not in installed(group):
        raise InputError(
            f"{asked_by}: {name!r} is not installed. Choose from: {', '.join(installed(group))}."
        )


def find(group: str, name: str, asked_by: str) -> Any:
    """The plugin's class."""
    require(group, name, asked_by)
    return entry_points(group=group)[name].load()


def create(group: str, name: str, asked_by: str, *arguments: object) -> Any:
    return find(group, name, asked_by)(*arguments)
