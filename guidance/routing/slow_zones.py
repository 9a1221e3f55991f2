"""Where a route must be sailed slowly: at movable bridges, at locks, and past sign B.6."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vaarweg.nautical.signposts import posted_along
from vaarweg.nautical.structures import Fit, Sign, title_of

if TYPE_CHECKING:
    from vaarweg.guidance.routing.passage import Passage


class SlowZone(NamedTuple):
    from_m: float
    to_m: float
    most_mps: float  # over the ground
    reason: str


def slow_zones(passage: "Passage") -> Iterator[SlowZone]:
    tuning, half_m = passage.tuning, passage.vessel.hull.length_m / 2

    def zone(from_m: float, to_m: float, pace: float, reason: str) -> SlowZone:
        current_mps = max(float(passage.current(np.array([from_m]))[0][0]), 0.0)
        return SlowZone(from_m - 2 * half_m, to_m, pace * passage.vessel.speed_mps + current_mps, reason)

    for under in passage.underpasses:
        if under.fit is Fit.WHEN_OPEN:
            yield zone(
                under.touch_m, under.clear_m, tuning.bridge_pace, f"6.26: slow at {title_of(under.overhead)}."
            )
    for each in passage.lockages:
        yield zone(each.touch_m, each.clear_m, tuning.lock_pace, f"6.28: slow at {title_of(each.lock)}.")
    for mark, along_m in posted_along(
        passage.line, passage.waterway.water, passage.waterway.structures, Sign.SPEED_LIMIT
    ):
        most_mps = mark.speed_mps or math.inf
        reason = f"5.01: sign B.6 allows {3.6 * most_mps:g} km/h."
        yield SlowZone(along_m - half_m, along_m + mark.reach_m + half_m, most_mps, reason)
