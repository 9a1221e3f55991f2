"""How fast the ship is pushed sideways, by a wind or current that the chart does not have."""

import math

# A hull also skids in a turn. Steering against that any sooner would make the ship turn harder still.
MEMORY_RESPONSES = 2.0


class Leeway:
    """The lasting part of the sway."""

    def __init__(self, response_s: float) -> None:
        self._memory_s = MEMORY_RESPONSES * response_s
        self._observed_s = -math.inf
        self.starboard_mps = 0.0

    def observe(self, time_s: float, sway_mps: float) -> None:
        elapsed_s, self._observed_s = time_s - self._observed_s, time_s
        if 0 <= elapsed_s <= 2 * self._memory_s:
            share = 1 - math.exp(-elapsed_s / self._memory_s)
            self.starboard_mps += (sway_mps - self.starboard_mps) * share
        else:  # the estimate is stale, and one reading is mostly noise
            self.starboard_mps = 0.0
