"""Notices an autopilot that takes orders and ignores them. Most of them acknowledge nothing."""

import math

from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Fix, Order, Vessel

OFF_HEADING = math.radians(15)
ALTERATION = math.radians(5)  # of the order, which no difference between two compasses explains
PROGRESS = math.radians(2)
PATIENCE_RESPONSES = 4.0
LEAST_PATIENCE_S = 10.0


def patience_s(response_s: float) -> float:
    return max(LEAST_PATIENCE_S, PATIENCE_RESPONSES * response_s)


class HelmWatch:
    def __init__(self, vessel: Vessel) -> None:
        self._patience_s = patience_s(max(vessel.throttle_s, vessel.response_s / 2))
        self._steerage_mps = 2 * vessel.steerage_mps
        self._since: Fix | None = None
        self._steady: tuple[float, float] | None = None  # the heading and the order at the last turn
        self.unanswered = False

    def observe(self, fix: Fix | None, order: Order | None) -> None:
        """`order` is None while we do not steer."""
        if fix is None or order is None or order.heading is None or fix.speed_mps < self._steerage_mps:
            self._since = self._steady = None
        elif not self._should_turn(fix.heading, order.heading):
            self._since = None
        elif self._since is None or _turned_towards(order.heading, self._since, fix) > PROGRESS:
            self._since = fix
        self.unanswered = bool(fix and self._since and fix.time_s - self._since.time_s > self._patience_s)

    def _should_turn(self, heading: float, ordered: float) -> bool:
        """Giving way in good time takes only a few degrees, so a small order counts too if it is new."""
        if self._steady is None or abs(wrap(heading - self._steady[0])) > PROGRESS:
            self._steady = heading, ordered
        error, altered = abs(wrap(ordered - heading)), abs(wrap(ordered - self._steady[1]))
        return error >= OFF_HEADING or min(error, altered) >= ALTERATION


def _turned_towards(ordered: float, before: Fix, now: Fix) -> float:
    return math.copysign(1, wrap(ordered - now.heading)) * wrap(now.heading - before.heading)
