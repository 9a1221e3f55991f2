"""Whether ships still sail as they were expected to. While they do, what was decided then stands."""

from collections.abc import Sequence

import numpy as np

from vaarweg.guidance.tuning import MOMENTS, STEPS, Tuning
from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

NEAR_LENGTHS = 1.5  # of the two ships together: wider than a risk of collision, and than any usual margin


class Forecast:
    """The own ship comes first. All tracks are at the same times, from `Tuning.times_from`."""

    def __init__(self, tracks: Sequence[Track], hulls: Sequence[Hull], tuning: Tuning, cycles: float) -> None:
        self._until_s = tracks[0].times[0] + (cycles + 0.5) * tuning.period_s
        self._times, self._places, self._tuning = tracks[0].times, _places(tracks), tuning
        beams = tuning.keep_beams + (tuning.moved_beams - tuning.keep_beams) / STEPS * MOMENTS
        self._most_moved_m2 = (beams * hulls[0].beam_m) ** 2  # what is far ahead will be planned again anyway
        lengths_m = np.array([[hulls[0].length_m + hull.length_m] for hull in hulls])
        self._near_m2 = (NEAR_LENGTHS * lengths_m) ** 2

    def is_fresh(self, now_s: float) -> bool:
        return bool(self._times[0] <= now_s < self._until_s)

    def holds(self, tracks: Sequence[Track]) -> bool:
        """For the same ships, later. What another ship does far from the own ship does not matter."""
        passed, places = round((tracks[0].times[1] - self._times[1]) / self._tuning.step_s), _places(tracks)
        # The first moment is not fixed to the clock, and a plan from the last cycle may not reach the last.
        then, now = self._places[..., 1 + passed : -1], places[..., 1 : -1 - passed]
        moved = ~(_squared(now - then) <= self._most_moved_m2[1 : -1 - passed])
        return not (moved.any() and (moved & (self._near(then) | self._near(now))).any())

    def _near(self, places: Floats) -> Flags:
        return np.asarray(~(_squared(places - places[0]) >= self._near_m2))


def _places(tracks: Sequence[Track]) -> Floats:
    return np.array([(track.east, track.north) for track in tracks])


def _squared(vectors: Floats) -> Floats:
    squares = vectors * vectors
    return squares[:, 0] + squares[:, 1]
