"""How fast the ship is pushed sideways, by a wind or current that the chart does not have."""

import math

from vaarweg.guidance.leeway import when_slowed_mps
from vaarweg.nautical.handling import LEAST_FLOW
from vaarweg.nautical.vessel import Fix, Vessel

MEMORY_RESPONSES = 1.5
DOUBTED_SKID = (
    0.02  # of the speed. The skid of a turn is only roughly known, so more than this hides the wind
)


class Leeway:
    """The lasting part of the sway that turning does not explain."""

    def __init__(self, vessel: Vessel) -> None:
        self._ship, self._memory_s = vessel.handling, MEMORY_RESPONSES * vessel.response_s
        self._observed_s = -math.inf
        self._skid_mps = self._recent_skid_mps = 0.0
        self._swayed_mps = self._felt_mps = self._at_mps = 0.0
        self.starboard_mps = 0.0

    def observe(self, fix: Fix) -> None:
        ship, elapsed_s, self._observed_s = self._ship, fix.time_s - self._observed_s, fix.time_s
        if not 0 <= elapsed_s <= 2 * self._memory_s:  # the estimate is stale, and one reading is mostly noise
            self.starboard_mps = self._swayed_mps = self._skid_mps = self._recent_skid_mps = 0.0
            self._felt_mps = self._at_mps = fix.speed_mps
            return
        under_way = min(max(fix.speed_mps, 0.0) / (LEAST_FLOW * ship.cruising_mps), 1.0)
        follows = -math.expm1(-2 * elapsed_s / float(ship.response_at(fix.speed_mps)))
        self._skid_mps += follows * (-under_way * ship.pivot_m * fix.rate_of_turn - self._skid_mps)
        share = -math.expm1(-elapsed_s / self._memory_s)
        self._recent_skid_mps = max(abs(self._skid_mps), (1 - 2 * share) * self._recent_skid_mps)
        trust = 1 / (1 + self._recent_skid_mps / (DOUBTED_SKID * ship.cruising_mps))
        self._swayed_mps += trust * share * (fix.sway_mps - self._skid_mps - self._swayed_mps)
        # That was at the speed of some time ago. A ship that has slowed since is about to be set more.
        self._felt_mps += follows / 4 * (fix.speed_mps - self._felt_mps)
        self._at_mps += trust * share * (self._felt_mps - self._at_mps)
        self.starboard_mps = when_slowed_mps(self._swayed_mps, self._at_mps, fix.speed_mps)
