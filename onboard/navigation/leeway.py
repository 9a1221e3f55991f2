"""How fast the ship is pushed sideways, by a wind or current that the chart does not have."""

import math

from vaarweg.nautical.handling import LEAST_FLOW, Handling
from vaarweg.nautical.vessel import Fix

# A hull also skids in a turn. Steering against that any sooner would make the ship turn harder still.
MEMORY_RESPONSES = 2.0


class Leeway:
    """The lasting part of the sway that turning does not explain."""

    def __init__(self, handling: Handling) -> None:
        self._handling, self._memory_s = handling, MEMORY_RESPONSES * handling.response_s
        self._observed_s = -math.inf
        self.starboard_mps = 0.0

    def observe(self, fix: Fix) -> None:
        elapsed_s, self._observed_s = fix.time_s - self._observed_s, fix.time_s
        skids = min(
            max(fix.speed_mps, 0.0) / (LEAST_FLOW * self._handling.cruising_mps), 1.0
        )  # at rest it does not
        sway_mps = fix.sway_mps + skids * self._handling.pivot_m * fix.rate_of_turn
        if 0 <= elapsed_s <= 2 * self._memory_s:
            share = 1 - math.exp(-elapsed_s / self._memory_s)
            self.starboard_mps += (sway_mps - self.starboard_mps) * share
        else:  # the estimate is stale, and one reading is mostly noise
            self.starboard_mps = 0.0
