"""An event loop whose clock runs faster than real time, but never faster than its work gets done."""

import asyncio
import selectors
import time
from collections.abc import Callable
from typing import NamedTuple

MOST_PER_TURN_S = 0.01  # however long a turn takes, so that a stall makes no sensor stale
LONGEST_WAIT_S = 0.2  # then the rate is chosen again
HELD_RATE = 0.25  # not 0, so that work that hangs still times out
CATCH_UP = 2.0  # times the speed
FORGIVEN_AFTER_S = 1.0  # of real time: time lost beyond this is not made up


class TimeStretch(NamedTuple):
    """Time at one rate, up to a ceiling."""

    wall_s: float
    from_s: float
    rate: float
    until_s: float

    def at(self, wall_s: float) -> float:
        return min(self.from_s + self.rate * (wall_s - self.wall_s), self.until_s)


class FastLoop(asyncio.SelectorEventLoop):
    """Set `speed`, and `held` to a test for work outside the loop, during which the clock runs slowly."""

    def __init__(self) -> None:
        self.speed = 1.0
        self.held: Callable[[], bool] = lambda: False
        self._stretch = TimeStretch(time.monotonic(), 0.0, 1.0, MOST_PER_TURN_S)
        self._behind_s = 0.0
        self._began_s = time.time()
        super().__init__(_PacedSelector(self._begin))

    def time(self) -> float:
        return self._stretch.at(time.monotonic())

    def unix_time(self) -> float:
        """It starts at the true time."""
        return self._began_s + self.time()

    def _begin(self, lasts_s: float) -> float:
        """A new stretch. Returns its rate."""
        last, wall_s = self._stretch, time.monotonic()
        now_s = last.at(wall_s)
        lost_s = self.speed * (wall_s - last.wall_s) - (now_s - last.from_s)
        self._behind_s = min(self._behind_s + lost_s, FORGIVEN_AFTER_S * self.speed)
        rate = HELD_RATE if self.held() else self.speed * (CATCH_UP if self._behind_s > 0 else 1.0)
        self._stretch = TimeStretch(wall_s, now_s, rate, now_s + lasts_s)
        return rate


class _PacedSelector(selectors.DefaultSelector):
    def __init__(self, begin: Callable[[float], float]) -> None:
        super().__init__()
        self._begin = begin

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        wait_s = LONGEST_WAIT_S if timeout is None else min(timeout, LONGEST_WAIT_S)
        rate = self._begin(wait_s)
        try:
            return super().select(wait_s / rate)
        finally:
            self._begin(MOST_PER_TURN_S)
