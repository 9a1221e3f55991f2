"""How far a ship may be from its track: Gaussian errors that grow with age and look-ahead."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

WANDER_BEAMS = 0.5  # a ship keeps to its line about this well, however far we look ahead
STEERED_SHARE = 0.2  # of the drift is left when a ship steers to its plan


@dataclass(frozen=True)
class Accuracy:
    """Standard deviations."""

    own_position_m: float = 1.0  # our fix, and that of a ship that sends plans
    position_m: float = 3.0  # these three are of a report by AIS or radar
    speed_mps: float = 0.1
    course_deg: float = 1.0


class Spread(NamedTuple):
    """A covariance at each moment, as standard deviations along and across the heading."""

    along_m: Floats
    across_m: Floats

    def variance(self, ahead: Floats, aside: Floats) -> Floats:
        """In the direction of a unit vector with these parts."""
        return (self.along_m * ahead) ** 2 + (self.across_m * aside) ** 2


def spread_of(track: Track, hull: Hull, accuracy: Accuracy, age_s: float = 0.0, *, steered: bool) -> Spread:
    """Of a track that begins now. It is `steered` if it is a plan, which its ship holds in closed loop."""
    share, fix_m = (STEERED_SHARE, accuracy.own_position_m) if steered else (1.0, accuracy.position_m)
    ahead_s, age_s = track.times - track.times[0], max(0.0, age_s)
    run_m = np.append(0.0, np.hypot(np.diff(track.east), np.diff(track.north)).cumsum())
    course, wander_m = math.radians(accuracy.course_deg), WANDER_BEAMS * hull.beam_m
    unseen_m = course * run_m[1] / ahead_s[1] * age_s
    drift_m = unseen_m + wander_m * np.tanh(course * run_m / wander_m)
    along_m = np.hypot(fix_m, share * accuracy.speed_mps * (age_s + ahead_s))
    return Spread(along_m, np.hypot(fix_m, share * drift_m))
