"""Finding rule sets, planners, autopilots and sensor sources through entry points."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

from vaarweg.config.errors import InputError
from vaarweg.config.old_names import OLD_NAMES, provide

RULE_SETS = "vaarweg.rule_sets"
PLANNERS = "vaarweg.planners"
AUTOPILOTS = "vaarweg.autopilots"
SOURCES = "vaarweg.sources"

_FOUND: dict[tuple[str, str], EntryPoint] = {}


def installed(group: str) -> list[str]:
    return sorted(entry_points(group=group).names)


def _entry(group: str, name: str) -> EntryPoint | None:
    """Each search reads the metadata of every installed package, so what it finds is kept."""
    if (group, name) not in _FOUND:
        _FOUND.update({(group, each.name): each for each in entry_points(group=group)})
    return _FOUND.get((group, name))


def require(group: str, name: str, asked_by: str) -> None:
    """`asked_by` is the option or key that named the plugin."""
    if _entry(group, name) is None:
        raise InputError(
            f"{asked_by}: {name!r} is not installed. Choose from: {', '.join(installed(group))}."
        )


def find(group: str, name: str, asked_by: str) -> Any:
    """The plugin's class."""
    require(group, name, asked_by)
    while True:
        try:
            return _FOUND[group, name].load()
        except ModuleNotFoundError as error:
            if error.name not in OLD_NAMES:
                raise
            provide(error.name)  # the plugin was written for the first release


def create(group: str, name: str, asked_by: str, *arguments: object) -> Any:
    return find(group, name, asked_by)(*arguments)
