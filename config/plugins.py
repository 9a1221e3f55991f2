"""Finding rule sets, planners, autopilots and sensor sources through entry points."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from vaarweg.config.errors import InputError
from vaarweg.config.old_names import OLD_NAMES, provide
from vaarweg.config.plugin_errors import PluginError, place_of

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


def entry_of(group: str, name: str, asked_by: str) -> EntryPoint:
    require(group, name, asked_by)
    return _FOUND[group, name]


@contextmanager
def loading(group: str, name: str, asked_by: str) -> Iterator[None]:
    """Round the import and the construction of a planner or a rule set. Raises PluginError."""
    entry = entry_of(group, name, asked_by)
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        role, place = "planner" if group == PLANNERS else "rule set", place_of(error, entry.module)
        what = f"{type(error).__name__} at {place or entry.value}: {str(error).rstrip('.')}"
        raise PluginError(f"The {role} {name} does not load. {what}.") from error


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
