"""Exact confidence bounds, which hold for few runs and for rates near zero."""

import math
from collections.abc import Sequence

import numpy as np
from pydantic import BaseModel

from vaarweg.nautical.geometry import Floats

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2
HALVINGS = 50


class Rate(BaseModel):
    count: int
    of: int
    low: float
    high: float

    def in_words(self) -> str:
        return f"{self.count} of {self.of} ({self.low:.1%} to {self.high:.1%})"


class Median(BaseModel):
    value: float
    low: float | None  # fewer than six values bound nothing
    high: float | None


def rate(count: int, of: int) -> Rate:
    """Clopper and Pearson's interval."""
    return Rate(count=count, of=of, low=1 - _highest_chance(of - count, of), high=_highest_chance(count, of))


def median(values: Sequence[float]) -> Median | None:
    """Between two order statistics, whatever the distribution."""
    if not values:
        return None
    ranked, outside = sorted(values), int((_at_most(len(values), len(values), 0.5) <= TAIL).sum())
    low, high = (ranked[outside - 1], ranked[-outside]) if outside else (None, None)
    return Median(value=float(np.median(ranked)), low=low, high=high)


def _highest_chance(count: int, of: int) -> float:
    if count == of:
        return 1.0
    low, high = 0.0, 1.0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _at_most(count, of, middle)[-1] > TAIL else (low, middle)
    return high


def _at_most(count: int, of: int, chance: float) -> Floats:
    """The binomial distribution function, from 0 to `count`."""
    k = np.arange(count + 1.0)
    log_ways = np.append(0.0, np.cumsum(np.log((of - k[1:] + 1) / k[1:])))
    return np.cumsum(np.exp(log_ways + k * math.log(chance) + (of - k) * math.log1p(-chance)))
