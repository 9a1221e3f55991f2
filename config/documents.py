"""Reading a JSON or TOML file into a validated model, with one clear message when that fails."""

import re
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from vaarweg.config.errors import InputError
from vaarweg.config.syntax import parse
from vaarweg.config.text import read_text

MAX_BYTES = 5_000_000

_TOML_START = re.compile(r"#|\[+[A-Za-z]|[\w.-]+\s*=")


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, frozen=True, str_strip_whitespace=True, defer_build=True
    )


Model = TypeVar("Model", bound=Settings)


def load(path: Path, model: type[Model]) -> Model:
    return validate(read(path), model, source=str(path))


def validate(document: object, model: type[Model], source: str, context: object = None) -> Model:
    try:
        return model.model_validate(document, context=context)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the more useful to report.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        more = f" ({len(problems) - 1} more after this)" if len(problems) > 1 else ""
        raise InputError(f"{source}: {_explain(dict(problems[0]), model)}{more}") from None


def read(path: Path) -> object:
    """The suffix tells JSON from TOML. Under any other, such as the .txt that Notepad adds, the text does."""
    text = read_text(path, MAX_BYTES)
    kind = path.suffix.upper().removeprefix(".")
    if kind not in ("JSON", "TOML"):
        kind = "TOML" if _TOML_START.match(text.lstrip()) else "JSON"
    return parse(text, kind, str(path))


def _explain(problem: dict[str, Any], model: type[BaseModel]) -> str:
    steps = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in problem["loc"])
    place = "".join(steps).lstrip(".")
    if problem["type"] == "extra_forbidden":
        known = _keys_beside(problem["loc"], model)
        similar = get_close_matches(str(problem["loc"][-1]), known, n=1)
        remedy = f"Did you mean {similar[0]}?" if similar else f"The keys here are: {', '.join(known)}."
        return f"{place}: unknown key. {remedy}"
    if problem["type"] == "missing":
        return f"{place}: is missing."
    if problem["type"] == "model_type":
        return f"{place or 'the file'}: should be a table of keys and values."
    message = problem["msg"].removeprefix("Value error, ").removeprefix("Input ")
    given = problem["input"]
    shown = f", not {given!r:.40}" if isinstance(given, str | int | float) else ""
    if problem["type"] in ("float_type", "float_parsing") and isinstance(given, str):
        comma = ", and with a point for a decimal comma" if re.search(r"\d,\d", given) else ""
        shown += f". Write it without quotes{comma}" if re.fullmatch(r"[+-]?[\d.,]+", given) else ""
    return f"{place}: {message}{shown}." if place else f"{message}."


def _keys_beside(location: tuple[int | str, ...], model: type[BaseModel]) -> list[str]:
    for part in location[:-1]:
        if isinstance(part, str):
            kind = model.model_fields[part].annotation
            options = *get_args(kind), kind
            model = next(each for each in options if isinstance(each, type) and issubclass(each, BaseModel))
    return list(model.model_fields)
