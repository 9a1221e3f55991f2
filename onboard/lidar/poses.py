"""The own ship's pose at the time of a scan. A noisy fix would make everything around it seem to move."""

import cmath
from collections import deque
from dataclasses import replace

from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.navigation.filter import Smoother, as_point, as_vector

SERVES_S = 1.5  # a scan further from any fix cannot be placed
KEPT = 16
SET_CHANGES_MPS2 = 0.03  # how fast the current and the leeway may change
FIRST_NOISE_BEAMS = 0.25
JUMP_SIGMAS = 4.0


class Poses:
    """Dead reckoning gives the quick motion, and the fixes correct it slowly if they are noisy."""

    def __init__(self, beam_m: float) -> None:
        self._beam_m = beam_m
        self._fixes: deque[Fix] = deque(maxlen=KEPT)
        self._reckoned = 0j
        self._correction = Smoother(0.0, SET_CHANGES_MPS2, FIRST_NOISE_BEAMS * beam_m)

    @property
    def last(self) -> Fix:
        return self._fixes[-1]

    def take(self, fix: Fix) -> None:
        position = as_vector(fix.position)
        elapsed_s = fix.time_s - self.last.time_s if self._fixes else -1.0
        if elapsed_s == 0:
            return
        if 0 < elapsed_s <= SERVES_S:
            self._reckoned += (travel(self.last) + travel(fix)) / 2 * elapsed_s
            correction, error = self._correction, position - self._reckoned
            correction.advance(fix.time_s)
            if abs(error - correction.value) > JUMP_SIGMAS * correction.spread + self._beam_m:
                correction.restart_at(error)
            else:
                correction.measure(error)
        else:
            self._fixes.clear()
            self._reckoned = position
            self._correction = Smoother(fix.time_s, SET_CHANGES_MPS2, FIRST_NOISE_BEAMS * self._beam_m)
            self._correction.restart_at(0j)
        self._fixes.append(replace(fix, position=as_point(self._reckoned + self._correction.value)))

    def at(self, time_s: float) -> Fix | None:
        """Along the line through the two nearest fixes, or else by the nearest's own motion."""
        two = sorted(self._fixes, key=lambda each: abs(each.time_s - time_s))[:2]
        if not two or abs(two[0].time_s - time_s) > SERVES_S:
            return None
        nearest, other = two[0], two[-1]
        ahead_s, apart_s = time_s - nearest.time_s, other.time_s - nearest.time_s
        velocity, rate_of_turn = travel(nearest), nearest.rate_of_turn
        if abs(ahead_s) / 2 < abs(apart_s):
            velocity = (as_vector(other.position) - as_vector(nearest.position)) / apart_s
            rate_of_turn = wrap(other.heading - nearest.heading) / apart_s
        position = as_point(as_vector(nearest.position) + velocity * ahead_s)
        heading = nearest.heading + rate_of_turn * ahead_s
        return replace(nearest, time_s=time_s, position=position, heading=heading)


def travel(fix: Fix) -> complex:
    """The ship's velocity, without the charted current."""
    return complex(fix.speed_mps + fix.drift_mps, fix.sway_mps) * cmath.rect(1.0, fix.heading)
