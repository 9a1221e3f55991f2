"""Turns the tables in `records.py` into functions that write and read JSON values."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

KEY = re.compile(r"(\+?)(\w+)(?:>(\w+))?(?::([^=\s]+))?(?:=(\S+))?")  # +key>attribute:type=default
Convert = Callable[[Any], Any]


class Codec(NamedTuple):
    write: Convert
    read: Convert


def _checked(value: Any, kind: Any, expected: str) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{value!r:.40} is not {expected}")
    return value


def _simple(kind: Any, expected: str) -> Codec:
    return Codec(lambda value: value, lambda value: _checked(value, kind, expected))


class Schema:
    """A type must come in the table before the types that use it."""

    def __init__(self, enums: Iterable[type], table: Mapping[tuple[str, type], str]) -> None:
        self.codecs = {
            "number": _simple(int | float, "a number"),
            "flag": _simple(int, "true or false"),
            "text": _simple(str, "text"),
            "array": Codec(np.asarray, lambda value: np.array(_checked(value, list, "a list"), float)),
            "set": Codec(sorted, frozenset),
        } | {enum.__name__: Codec(str, enum) for enum in enums}
        for (name, kind), text in table.items():
            self.codecs[name] = self._row(kind, text[1:-1]) if text[0] == "[" else self._object(kind, text)

    def _row(self, kind: type, text: str) -> Codec:
        names, number = text.split(), self.codecs["number"].read
        return Codec(
            lambda value: [getattr(value, name) for name in names],
            lambda row: kind(**dict(zip(names, map(number, row), strict=True))),
        )

    def _object(self, kind: type, text: str) -> Codec:
        words = KEY.findall(text)
        keys = {key: (name or key, self._codec(of or "number")) for _, key, name, of, _ in words}
        defaults = {key: json.loads(default) for _, key, _, _, default in words if default}
        added = {key for plus, key, *_ in words if plus}

        def write(value: Any) -> dict[str, Any]:
            stored = {key: codec.write(getattr(value, name)) for key, (name, codec) in keys.items()}
            return {key: each for key, each in stored.items() if key not in added or each != defaults[key]}

        def read(stored: Any) -> Any:
            stored = defaults | _checked(stored, dict, "an object")
            if wrong := stored.keys() ^ keys.keys():
                raise ValueError(f"the key {min(wrong)!r:.40} is unknown or missing")
            return kind(**{name: codec.read(stored[key]) for key, (name, codec) in keys.items()})

        return Codec(write, read)

    def _codec(self, name: str) -> Codec:
        if name.endswith("?"):
            return Codec(*map(_or_none, self._codec(name[:-1])))
        if name in self.codecs:
            return self.codecs[name]
        write, read = self.codecs[name[1:-1]]
        if name.startswith("["):
            return Codec(lambda values: list(map(write, values)), lambda values: tuple(map(read, values)))
        return Codec(
            lambda values: {mmsi: write(each) for mmsi, each in values.items()},
            lambda values: {int(mmsi): read(each) for mmsi, each in values.items()},
        )


def _or_none(convert: Convert) -> Convert:
    return lambda value: None if value is None else convert(value)
