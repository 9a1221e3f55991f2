"""Where a ship waits before a bridge or a lock."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vaarweg.guidance.tuning import LEAST_BANK_BEAMS
from vaarweg.nautical.narrows import Stretch

if TYPE_CHECKING:
    from vaarweg.guidance.routing.passage import Passage

DRIFT_LENGTHS = 1 / 8  # that a ship which holds its place may lie beside it


def waiting_place_m(passage: "Passage", approaches: Sequence[Stretch], touch_m: float) -> float:
    """Far enough off to line up, and if it can be, where a ship of the same size can pass to port."""
    tuning, hull = passage.tuning, passage.vessel.hull
    port_m, starboard_m = passage.banks(touch_m + hull.length_m * np.array([0.0, 0.5, 1.0]))
    spare_m = max(float((starboard_m - port_m).min()) / 2, LEAST_BANK_BEAMS * hull.beam_m)
    # A ship at rest drifts aside, and each look-ahead that it sails takes that down by a factor e.
    closing_m = tuning.look_ahead_m * math.log(max(DRIFT_LENGTHS * hull.length_m / spare_m, 1.0))
    nearest_m = touch_m - hull.length_m - passage.vessel.handling.settling_m / 2 - closing_m
    for approach in approaches:  # a queue forms on the route, not in the curve off it
        if approach.from_m < nearest_m < approach.to_m:
            nearest_m = approach.from_m - hull.length_m / 2
    stations_m = nearest_m - np.linspace(0.0, tuning.furthest_wait_look_aheads * tuning.look_ahead_m, 40)
    has_room = -passage.banks(stations_m)[0] >= (1 + tuning.stand_on_beams) * hull.beam_m
    return float(stations_m[has_room.argmax()])
