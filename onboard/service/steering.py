"""The ship's autopilot, if any. It counts from true north, and gets orders only while Vaarweg steers."""

import math
from collections.abc import Callable
from dataclasses import replace

from vaarweg.config import plugins
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots import Autopilot
from vaarweg.nautical.vessel import Fix, Order

RELEASE_REPEATED_S = 1.0  # one line can be lost, and a much later one could upset whoever steers by then


def autopilot_of(config: ShipConfig) -> Autopilot | None:
    kind = config.autopilot.kind if config.autopilot else None
    return plugins.create(plugins.AUTOPILOTS, kind, "autopilot.kind", config) if kind else None


class Steering:
    def __init__(self, config: ShipConfig, north: Callable[[], float]) -> None:
        """`north` gives the heading of true north on the plane, at the ship. Raises InputError."""
        self.autopilot = autopilot_of(config)
        self.has_throttle = self.autopilot is not None and self.autopilot.takes_speed
        self._north = north
        self._releasing_until_s = -math.inf

    @property
    def fault(self) -> str | None:
        return self.autopilot.fault if self.autopilot else None

    @property
    def overridden(self) -> bool:
        return self.autopilot is not None and self.autopilot.overridden

    def observe(self, fix: Fix | None) -> None:
        if self.autopilot:
            self.autopilot.observe(fix and replace(fix, heading=self._true(fix.heading)))

    def overhear(self, line: str) -> None:
        if self.autopilot:
            self.autopilot.overhear(line)

    def take(self, order: Order, steering: bool) -> None:
        if self.autopilot and steering:
            heading = None if order.heading is None else self._true(order.heading)
            self.autopilot.steer(replace(order, heading=heading))
        elif self.autopilot and order.time_s < self._releasing_until_s:
            self.autopilot.release()

    def release(self, now_s: float) -> None:
        self._releasing_until_s = now_s + RELEASE_REPEATED_S
        if self.autopilot:
            self.autopilot.release()

    def _true(self, heading: float) -> float:
        return (heading - self._north()) % math.tau
