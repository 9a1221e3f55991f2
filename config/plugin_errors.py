"""Where in a plugin's own source an error lies."""

import inspect
import traceback
from collections.abc import Iterator


class PluginError(Exception):
    """A planner or a rule set does not load. It is a fault, and is shown without a traceback."""


def place_of(error: BaseException, module: str) -> str | None:
    """The innermost line in the package of `module`, since what a library raises is its caller's mistake."""
    package = module.partition(".")[0]
    for each in _with_causes(error):
        if isinstance(each, SyntaxError) and each.filename and each.lineno:
            return f"{each.filename}, line {each.lineno}"
        for frame, line in reversed(list(traceback.walk_tb(each.__traceback__))):
            in_a_file = not frame.f_code.co_filename.startswith("<")  # and not made by `exec` or a dataclass
            if in_a_file and str(frame.f_globals.get("__name__")).partition(".")[0] == package:
                return f"{frame.f_code.co_filename}, line {line}"
    return None


def blame(error: BaseException, role: str, plugin: object, method: str) -> str:
    """The same words for each error of one kind on one line. A wrong answer is laid at the method's start."""
    plugin = getattr(plugin, "__wrapped__", plugin)
    place = place_of(error, type(plugin).__module__)
    if place is None and (code := getattr(inspect.unwrap(getattr(plugin, method, len)), "__code__", None)):
        place = f"{code.co_filename}, line {code.co_firstlineno}"
    return f"{type(error).__name__} in the {role} at {place or type(plugin).__module__}"


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or error.__context__
