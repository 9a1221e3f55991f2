"""Digests of the code that sails a run, so that a score is never taken for that of other code.

Each is worked out once in a process, just as the code is loaded once.
"""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution, packages_distributions, version
from importlib.util import find_spec
from pathlib import Path

from vaarweg.config import plugins
from vaarweg.onboard.assembly.regions import rule_sets_of
from vaarweg.onboard.recording.edition import ABOARD, edition
from vaarweg.simulation.campaign.set_up import SetUp

NUMERICAL = "casadi", "highspy", "numba", "numpy", "pyproj", "shapely"


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:12]


@cache
def fingerprint() -> str:
    """Of Vaarweg's source, and the versions of what it computes with."""
    return digest(edition((*ABOARD, "interfaces", "simulation")), *map(_version, NUMERICAL))


def code_of(set_up: SetUp, planner: str) -> str:
    """Of all that a score depends on, but for its seed."""
    rules = (_plugin(plugins.RULE_SETS, name) for name in sorted(rule_sets_of(set_up.regime)))
    return digest(fingerprint(), set_up.model_dump_json(), _plugin(plugins.PLANNERS, planner), *rules)


@cache
def _plugin(group: str, name: str) -> str:
    """Its files and those of what it imports. Nothing is run, so it may be broken."""
    entry = plugins.entry_of(group, name, "--planner" if group == plugins.PLANNERS else "--rules")
    own, first = entry.dist.name if entry.dist else None, entry.module.partition(".")[0]
    parts, left, seen = [entry.value], {first}, {"vaarweg", *sys.stdlib_module_names}
    while left := left - seen:
        seen.add(package := min(left))
        if package != first and (releases := _releases(package, own)):
            parts += releases
            continue
        for place, path in _files(package):
            with suppress(OSError):  # what cannot be read cannot have been used
                parts += place, hashlib.sha256(content := path.read_bytes()).hexdigest()
                left |= set(_imports(content)) if path.suffix == ".py" else set()
    return digest(*parts)


def _releases(package: str, own: str | None) -> list[str]:
    """A version stands for a library from an index, but not for one that was installed from a folder."""
    names = sorted(set(_distributions().get(package, ())))
    if own in names or any(distribution(name).read_text("direct_url.json") for name in names):
        return []
    return [f"{name} {_version(name)}" for name in names]


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(packages_distributions())


def _files(package: str) -> Iterator[tuple[str, Path]]:
    """Data too, such as a model's weights. The names do not depend on where it is installed."""
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return
    if spec and spec.submodule_search_locations:
        for folder in map(Path, spec.submodule_search_locations):
            for path in sorted(folder.rglob("*")):
                within = path.relative_to(folder)
                if path.is_file() and not any(x == "__pycache__" or x[0] == "." for x in within.parts):
                    yield f"{package}/{within}", path
    elif spec and spec.origin:
        yield package, Path(spec.origin)


def _imports(source: bytes) -> Iterator[str]:
    nodes: Iterable[ast.AST] = ()
    with suppress(SyntaxError, ValueError):
        nodes = ast.walk(ast.parse(source))
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (each.name.partition(".")[0] for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "none"
