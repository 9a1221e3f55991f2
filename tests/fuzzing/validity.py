"""What must hold of everything that a parser accepts."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass

import numpy as np
from pydantic import BaseModel


def assert_valid(value):
    """Every number in it is finite, and every text can be written as UTF-8."""
    if isinstance(value, str):
        value.encode()
    elif isinstance(value, float):
        assert math.isfinite(value), "a number is not finite"
    elif isinstance(value, np.ndarray):
        assert np.isfinite(value).all(), "an array is not finite"
    else:
        for part in _parts_of(value):
            assert_valid(part)


def _parts_of(value):
    if is_dataclass(value):
        return [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, BaseModel):
        return [part for _, part in value]
    if isinstance(value, Mapping):
        return value.values()
    return value if isinstance(value, list | tuple) else ()
