"""One quantity, such as the position, estimated from the best of several ranked sources."""

import math
from dataclasses import dataclass

from vaarweg.onboard.navigation.filter import Smoother

STALE_AFTER_S = 3.2  # a sensor that reports each second may miss two reports
FAIL_OVER_AFTER_S = 1.5
RETURN_AFTER_S = 5.0
JUMP_IS_TRUE_AFTER_S = 1.8
SETTLING_S = 2.0  # nothing has yet been built on an estimate this young
GATE_SPREADS = 5.0


class Ranking:
    """Which source is in use. A better one that has failed must prove steady before it returns."""

    def __init__(self) -> None:
        self.in_use: int | None = None
        self._heard_s: dict[int, float] = {}
        self._steady_since_s: dict[int, float] = {}

    def has_heard(self, rank: int) -> bool:
        return rank in self._heard_s

    def hear(self, rank: int, time_s: float) -> bool:
        """Whether this source is now the one in use."""
        if rank not in self._heard_s:
            self._steady_since_s[rank] = -math.inf
        elif time_s - self._heard_s[rank] > FAIL_OVER_AFTER_S:
            self._steady_since_s[rank] = time_s
        self._heard_s[rank] = time_s
        if (
            self.in_use is None
            or time_s - self._heard_s[self.in_use] > FAIL_OVER_AFTER_S
            or (rank < self.in_use and time_s - self._steady_since_s[rank] >= RETURN_AFTER_S)
        ):
            self.in_use = rank
        return self.in_use == rank


@dataclass(frozen=True)
class FilterSettings:
    """In the quantity's own unit."""

    agility: float  # how much its rate may change in a second
    noise: float  # assumed of a sensor until it has been measured
    jump: float  # a step smaller than this is never refused
    disagreement: float  # the most that two working sensors differ
    blend_per_s: float  # how fast that difference is taken up after a change of sensor


@dataclass(frozen=True)
class _Jump:
    since_s: float
    step: complex


class Estimate:
    def __init__(self, tuning: FilterSettings) -> None:
        self._tuning = tuning
        self._sources, self._rate_sources = Ranking(), Ranking()
        self._filter = Smoother(-math.inf, tuning.agility, tuning.noise)
        self._started_s = self._measured_s = self._changed_s = -math.inf
        self._handover = 0j  # the last sensor less the present one, at `_changed_s`
        self._jump: _Jump | None = None

    @property
    def rank(self) -> int | None:
        return self._sources.in_use

    @property
    def rate(self) -> complex | None:
        return self._filter.rate if self._filter.knows_rate else None

    def is_fresh(self, now_s: float) -> bool:
        return abs(now_s - self._measured_s) <= STALE_AFTER_S

    def at(self, time_s: float) -> complex:
        """Only while it is fresh."""
        left = abs(self._handover) - self._tuning.blend_per_s * max(0.0, time_s - self._changed_s)
        return self._filter.at(time_s) + (self._handover * left / abs(self._handover) if left > 0 else 0j)

    def hear(self, rank: int, time_s: float, value: complex) -> bool:
        """False if the value is refused as implausible."""
        self._advance(time_s)
        if not self.is_fresh(time_s):
            self._sources.hear(rank, time_s)
            self._started_s = time_s
            self._take(time_s, value, handover=0j)
            return True
        hear = self._hear_in_use if rank == self.rank else self._hear_spare
        return hear(rank, time_s, value)

    def hear_rate(self, rank: int, time_s: float, rate: complex, noise: float) -> None:
        if self._rate_sources.hear(rank, time_s):
            self._advance(time_s)
            self._filter.measure_rate(rate, noise)

    def _advance(self, time_s: float) -> None:
        if abs(time_s - self._filter.time_s) > STALE_AFTER_S:
            self._filter = Smoother(time_s, self._tuning.agility, self._tuning.noise)
            self._measured_s = -math.inf
        self._filter.advance(time_s)

    def _hear_in_use(self, rank: int, time_s: float, value: complex) -> bool:
        step = value - self._filter.value
        gate = self._tuning.jump + GATE_SPREADS * self._filter.spread
        if abs(step) <= gate:
            self._filter.measure(value)
            self._measured_s, self._jump = time_s, None
        elif self._jump is None or abs(step - self._jump.step) > gate:
            self._jump = _Jump(time_s, step)
            return False
        elif time_s - self._jump.since_s < JUMP_IS_TRUE_AFTER_S:
            self._jump = _Jump(self._jump.since_s, step)
            return False
        else:
            self._take(time_s, value, handover=0j)
        self._sources.hear(rank, time_s)
        return True

    def _hear_spare(self, rank: int, time_s: float, value: complex) -> bool:
        difference = self.at(time_s) - value
        agrees = abs(difference) <= self._tuning.disagreement
        # A better sensor that is merely slower to start is believed, wherever the spare one had put us.
        if not agrees and (self._sources.has_heard(rank) or rank > (self.rank or 0)):
            return False
        if self._sources.hear(rank, time_s):
            settled = time_s - self._started_s > SETTLING_S
            self._take(time_s, value, handover=difference if agrees and settled else 0j)
        return True

    def _take(self, time_s: float, value: complex, handover: complex) -> None:
        self._filter.restart_at(value)
        self._handover, self._jump = handover, None
        self._measured_s = self._changed_s = time_s
