"""Every kind of record comes back from the recording exactly, or a replay would differ from the voyage."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import get_args, get_origin, get_type_hints

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.properties.values import signals
from vaarweg.nautical.duties import Signal
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.recording.records import TYPES, from_json, to_json

# Fields that the format leaves out on purpose, as (class, name). They come back with their default.
NOT_STORED = {(Fix, "handling")}  # the core adds it, in a replay too

numbers = st.floats(allow_nan=False, allow_infinity=False)
PLAIN = {
    float: numbers,
    str: st.text(max_size=5),
    Signal: signals,
    Floats: st.lists(numbers | st.just(0.1), max_size=3).map(np.array),
}


@cache
def values_of(kind):
    """From the type's own hints, so that a new field fails until it is in the format or in NOT_STORED."""
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in PLAIN:
        return PLAIN[kind]
    if origin is UnionType:
        return st.one_of(*map(values_of, arguments))
    if origin is Mapping:
        return st.dictionaries(*map(values_of, arguments), max_size=2)
    if origin in (tuple, frozenset):
        return st.lists(values_of(arguments[0]), max_size=2).map(origin)
    if is_dataclass(kind) or hasattr(kind, "_fields"):
        stored = {name: hint for name, hint in get_type_hints(kind).items() if (kind, name) not in NOT_STORED}
        return st.builds(kind, **{name: values_of(hint) for name, hint in stored.items()})
    return st.from_type(kind)


def comparable(value):
    """With its types, and in a form that compares by content."""
    if is_dataclass(value):
        return type(value), [comparable(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, Mapping):
        return [(key, comparable(each)) for key, each in value.items()]
    if isinstance(value, tuple | np.ndarray):
        return type(value), list(map(comparable, value))
    return type(value), value if isinstance(value, frozenset) else repr(value)


@pytest.mark.parametrize("kind", TYPES)
@settings(max_examples=15)
@given(st.data())
def test_a_record_comes_back_exactly(kind, data):
    value = data.draw(values_of(TYPES[kind]))
    assert comparable(from_json(kind, to_json(value))) == comparable(value)
