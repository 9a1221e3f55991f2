"""Whether ships still sail as they were expected to. While they do, what was decided then stands."""

from collections.abc import Sequence

import numpy as np

from vaarweg.guidance.tuning import MOMENTS, STEPS, Tuning
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

NEAR_LENGTHS = 1.5  # of the two ships together: wider than a risk of collision, and than any usual margin


class Forecast:
    """The own ship comes first. All tracks are at the same times, from `Tuning.times_from`."""

    def __init__(self, tracks: Sequence[Track], hulls: Sequence[Hull], tuning: Tuning, cycles: float) -> None:
        self._times, self._seen_m, self._step_s = tracks[0].times, _seen_from_the_first(tracks), tuning.step_s
        self._until_s = self._times.item(0) + (int(cycles) + 0.5) * tuning.period_s
        own = hulls[0]
        sizes = [(own.length_m + hull.length_m, max(own.beam_m, hull.beam_m)) for hull in hulls[1:]]
        lengths_m, beams_m = np.array(sizes).reshape(-1, 2, 1).transpose(1, 0, 2)
        # What lies far ahead will be planned again before the ship is there.
        beams = tuning.keep_beams + (tuning.moved_beams - tuning.keep_beams) / STEPS * MOMENTS
        self._near_m2, self._most_moved_m2 = (NEAR_LENGTHS * lengths_m) ** 2, (beams * beams_m) ** 2

    def is_fresh(self, now_s: float) -> bool:
        return self._times.item(0) <= now_s < self._until_s

    def steps_passed(self, times: Floats) -> int:
        return round((times.item(1) - self._times.item(1)) / self._step_s)

    def holds(self, tracks: Sequence[Track]) -> bool:
        """For the same ships, later. What another ship does far from the own ship does not matter."""
        # The first moment is not fixed to the clock, and a plan from the last cycle may not reach the last.
        passed = self.steps_passed(tracks[0].times)
        then, now = self._seen_m[..., 1 + passed : -1], _seen_from_the_first(tracks)[..., 1 : -1 - passed]
        same = _squared(now - then) <= self._most_moved_m2[:, 1 : -1 - passed]
        return bool(same.all() or (same | (np.minimum(_squared(then), _squared(now)) > self._near_m2)).all())


def _seen_from_the_first(tracks: Sequence[Track]) -> Floats:
    """As [other ship, east or north, moment]."""
    places = np.array([(track.east, track.north) for track in tracks])
    return np.asarray(places[1:] - places[0])


def _squared(vectors: Floats) -> Floats:
    squares = vectors * vectors
    return squares[:, 0] + squares[:, 1]
