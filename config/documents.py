"""Reading a JSON or TOML file into a validated model, with one clear message when that fails."""

import codecs
import json
import tomllib
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from config.errors import InputError

MAX_BYTES = 5_000_000


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, str_strip_whitespace=True)


Model = TypeVar("Model", bound=Settings)


def load(path: Path, model: type[Model]) -> Model:
    return validate(read(path), model, source=str(path))


def validate(document: object, model: type[Model], source: str, context: object = None) -> Model:
    try:
        return model.model_validate(document, context=context)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the more useful to hear of.
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        more = f" ({len(problems) - 1} more after this)" if len(problems) > 1 else ""
        raise InputError(f"{source}: {_explain(dict(problems[0]), model)}{more}") from None


def read(path: Path) -> object:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 1_000_000} MB.")
    kind = "TOML" if path.suffix.lower() == ".toml" else "JSON"
    try:
        text = data.decode(encoding_of(data))
        return tomllib.loads(text) if kind == "TOML" else json.loads(text, object_pairs_hook=unique_keys)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{path}: is not valid {kind}: {error}.") from None


def encoding_of(start: bytes) -> str:
    """UTF-8, unless a byte-order mark says otherwise."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    return "utf-16" if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"


def unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table


def _explain(problem: dict[str, Any], model: type[BaseModel]) -> str:
    place = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in problem["loc"]).lstrip(
        "."
    )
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
    return f"{place}: {message}{shown}." if place else f"{message}."


def _keys_beside(location: tuple[int | str, ...], model: type[BaseModel]) -> list[str]:
    for part in location[:-1]:
        if isinstance(part, str):
            kind = model.model_fields[part].annotation
            model = next(
                k for k in (*get_args(kind), kind) if isinstance(k, type) and issubclass(k, BaseModel)
            )
    return list(model.model_fields)
