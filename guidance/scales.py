"""The times and distances of planning, from a vessel's size and agility.

All obey Froude's law (times go with the root of length), so a scale model needs no tuning.
"""

import math
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.geometry import Floats, clamp
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Vessel

STEPS = 40
HARD_STEPS = 5  # in which the gap to a mate in a convoy is a constraint, and checked. After them it is a cost
STEEPEST_APPROACH = math.radians(25)  # the most that LOS guidance steers off the route's direction
STEEPEST_IN_COMPANY = math.radians(38)  # a ship abreast of her leader has further to go round an obstacle
POWER_SHARE = 0.95  # of her acceleration and braking: the rest is left to the autopilot
BRAKING_SHARE = 0.7  # for a stop that is planned far ahead, so that she can mend a late start
# On open water ships act sooner and pass further off.
AT_SEA_HORIZONS = 1.6
AT_SEA_LOOK_AHEADS = 3.0

# Water to keep between hulls, in beams of the wider ship.
LEAST_BEAMS = 0.6  # the safety check refuses less
STAND_ON_BEAMS = 0.9
GIVE_WAY_BEAMS = 1.3
MATE_BEAMS = 0.75  # in a convoy, where each knows the other's plan and they sail at one speed
# Water to keep to the bank, in our own beams.
LEAST_BANK_BEAMS = 0.1
BANK_BEAMS = 0.5


def least_gap_m(own: Vessel, other: Hull) -> float:
    return own.least_gap_m or LEAST_BEAMS * max(own.hull.beam_m, other.beam_m)


@dataclass(frozen=True)
class Scales:
    horizon_s: float
    period_s: float  # of the planning cycle
    look_ahead_m: float  # of LOS guidance
    steepest: float = STEEPEST_APPROACH

    @classmethod
    def of(cls, vessel: Vessel, at_sea: bool = False, in_company: bool = False) -> "Scales":
        root_length = math.sqrt(vessel.hull.length_m)
        longest = (
            30 if in_company else 70
        )  # to keep station a fast boat needs fine steps more than a far view
        to_see_meetings_through_s = clamp(85 * vessel.speed_mps, 30 * root_length, longest * root_length)
        horizon_s = max(to_see_meetings_through_s, 2 * vessel.stopping_s)
        # A power of two, so that the cycles of different ships begin together.
        period_s = 2.0 ** round(math.log2(min(to_see_meetings_through_s / 64, 0.9 * vessel.response_s)))
        without_overshoot_m = vessel.speed_mps * max(3 * vessel.response_s, 2 * horizon_s / STEPS)
        look_ahead_m = max(1.25 * vessel.hull.length_m, without_overshoot_m)
        if at_sea:
            return cls(AT_SEA_HORIZONS * horizon_s, period_s, AT_SEA_LOOK_AHEADS * look_ahead_m)
        return cls(
            horizon_s, period_s, look_ahead_m, STEEPEST_IN_COMPANY if in_company else STEEPEST_APPROACH
        )

    @classmethod
    def at_close_quarters(cls, vessel: Vessel) -> "Scales":
        """Thrust is ordered with no loop around it, so she plans more often and less far."""
        root_length = math.sqrt(vessel.hull.length_m)
        horizon_s = max(12 * root_length, 2 * vessel.stopping_s)
        period_s = max(0.5, 2.0 ** round(math.log2(0.35 * root_length)))
        return cls(
            horizon_s, period_s, max(1.25 * vessel.hull.length_m, 3 * vessel.speed_mps * vessel.response_s)
        )

    @property
    def step_s(self) -> float:
        return self.horizon_s / STEPS

    @property
    def offset_m(self) -> float:
        """The size of a large sidestep: D in equation 3."""
        return self.steepest * self.look_ahead_m

    @property
    def widest_offset_m(self) -> float:
        return 3 * self.offset_m

    @property
    def last_moment_s(self) -> float:
        """With this long to go, a stand-on ship can still stop or step aside."""
        return self.horizon_s / 2

    def times_from(self, now_s: float) -> Floats:
        """Now, and then moments fixed to the clock, so that one plan carries over exactly to the next."""
        times = self.step_s * (math.floor(now_s / self.step_s + 0.25) + np.arange(STEPS + 1.0))
        times[0] = now_s
        return times
