"""pypilot, over NMEA 0183. It takes only APB with a true bearing, and has no sentence that releases it."""

import math
import time

from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots.nmea import NmeaAutopilot
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.vessel import Fix

HOLD_REPEATED_S = 1.5  # it takes one APB in half a second, and drops the others


class Pypilot(NmeaAutopilot):
    def __init__(self, config: ShipConfig) -> None:
        super().__init__(config)
        self._heading: float | None = None  # of the ship
        self._is_ordered = False
        self._held, self._held_until_s = 0.0, -math.inf

    @property
    def caveat(self) -> str:
        return "To take the helm, disengage both: pypilot reports no take-over, and cannot be released"

    def observe(self, fix: Fix | None) -> None:
        self._heading = fix.heading if fix else None

    def _sentence_for(self, heading: float | None) -> str | None:
        """It would keep turning to the last order, so a withdrawal orders the heading of that moment."""
        if heading is not None:
            self._is_ordered = True
            return sentences.apb(heading)
        if self._is_ordered and self._heading is not None:
            self._held, self._held_until_s = self._heading, time.monotonic() + HOLD_REPEATED_S
        self._is_ordered = False
        return sentences.apb(self._held) if time.monotonic() < self._held_until_s else None
