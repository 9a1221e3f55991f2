"""Notices an autopilot that takes orders and ignores them. Most of them acknowledge nothing."""

import math

from nautical.geometry import wrap
from nautical.vessel import Fix, Order, Vessel

OFF_HEADING = math.radians(15)
PROGRESS = math.radians(2)
PATIENCE_RESPONSES = 4.0
LEAST_PATIENCE_S = 10.0


def patience_s(vessel: Vessel) -> float:
    return max(LEAST_PATIENCE_S, PATIENCE_RESPONSES * vessel.response_s)


class HelmWatch:
    def __init__(self, vessel: Vessel) -> None:
        self._patience_s = patience_s(vessel)
        self._steerage_mps = 2 * vessel.steerage_mps
        self._since: Fix | None = None
        self.unanswered = False

    def observe(self, fix: Fix | None, order: Order | None) -> None:
        """`order` is None while we do not steer."""
        if (
            fix is None
            or order is None
            or order.heading is None
            or fix.speed_mps < self._steerage_mps
            or abs(error := wrap(order.heading - fix.heading)) < OFF_HEADING
        ):
            self._since = None
        elif (
            self._since is None
            or math.copysign(1, error) * wrap(fix.heading - self._since.heading) > PROGRESS
        ):
            self._since = fix
        self.unanswered = bool(fix and self._since and fix.time_s - self._since.time_s > self._patience_s)
