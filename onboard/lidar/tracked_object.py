"""One group of points over time: whether it is really there, and whether it moves."""

import cmath
import math
from collections import deque
from typing import NamedTuple

import numpy as np

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Vessel
from vaarweg.onboard.lidar.grouping import LEAST_SIDE_BEAMS
from vaarweg.onboard.lidar.places import Box, Places, bounds
from vaarweg.onboard.lidar.view import View
from vaarweg.onboard.navigation.filter import Smoother

AGILITY_MPS2 = 0.1  # the same for a model, by Froude's law
NOISE_BEAMS = 0.05
NOISE_SHARE = 0.01  # of the range
GATE_SIGMAS = 2.5
SPECK_POINTS = 2  # a larger group is believed when it is seen again
SPECK_SIGHTINGS = 3  # in one place, and once more if it wanders
VOTES = 3  # scans that must agree before an object is taken to move, or to have stopped
MOVING_STEERAGES = 0.4  # of steerage speed. A canoe that drifts faster crosses a margin while we pass
BOTH_ENDS = 0.25  # of its run: the least that each end must have moved
LOOKS_BACK = 32  # scans, for a slow object. A fast one is detected from the scan half as long ago
SHAPED_BY = 6  # scans


class Look(NamedTuple):
    time_s: float
    places: Places
    view: View


class TrackedObject:
    def __init__(self, number: int, time_s: float, group: Places, view: View, vessel: Vessel) -> None:
        self.number, self.places, self.seen_s = number, group, time_s
        self.confirmed, self.moving, self.unseen_s = False, False, 0.0
        self._vessel, self._sightings, self._votes = vessel, 1, 0
        self._looks = deque([Look(time_s, group, view)], LOOKS_BACK)
        centre, self.size = bounds(group)
        self._sizes = deque([self.size], SHAPED_BY)
        self.filter = Smoother(time_s, AGILITY_MPS2, self._noise_m)
        self.filter.restart_at(centre)
        self.filter.measure_rate(0j, min(3.0, math.sqrt(vessel.hull.length_m)))

    @property
    def velocity(self) -> complex:
        return self.filter.rate if self.moving else 0j

    def box_at(self, time_s: float) -> Box:
        """Around its last few sightings, each carried on at its velocity. One alone may show only its bow."""
        looks = list(self._looks)[-SHAPED_BY:]
        places = np.concatenate([each.places + self.velocity * (time_s - each.time_s) for each in looks])
        return Box.along(cmath.phase(self.velocity), places, LEAST_SIDE_BEAMS * self._vessel.hull.beam_m)

    @property
    def _noise_m(self) -> float:
        _, places, view = self._looks[-1]
        return NOISE_BEAMS * self._vessel.hull.beam_m + NOISE_SHARE * abs(complex(places[0]) - view.origin)

    def gate_m(self, elapsed_s: float) -> float:
        """How far off it is sought. Specks of spray must not line up into a boat."""
        if self.confirmed:
            return GATE_SIGMAS * self.filter.spread
        if self.unseen_s > 1.5 * elapsed_s:  # it has missed a scan, as a thin pole does
            return 0.0
        return GATE_SIGMAS * (self.filter.spread if self._sightings == 1 else self._noise_m)

    @property
    def largest(self) -> complex:
        """Its size in view, or lately so."""
        return max(self._sizes, key=abs)

    def see(self, time_s: float, group: Places, centre: complex, size: complex, view: View) -> None:
        parts = centre - view.origin, size, size - self.size, centre - self.filter.value
        self.filter.value += complex(
            _visibility_shift_m(*(each.real for each in parts)),
            _visibility_shift_m(*(each.imag for each in parts)),
        )
        self.filter.measure(centre)
        self.places, self.size, self.seen_s, self.unseen_s = group, size, time_s, 0.0
        self._sizes.append(size)
        self._sightings += 1
        if not self.confirmed:
            wanders = abs(group[0] - self._looks[0].places[0]) > 2 * self._noise_m
            self.confirmed = len(group) > SPECK_POINTS or self._sightings >= SPECK_SIGHTINGS + wanders

        speed_mps, least_mps = abs(self.filter.rate), MOVING_STEERAGES * self._vessel.steerage_mps
        if self.moving:
            changed = speed_mps < least_mps / 2
        else:
            earlier = self._looks[0], self._looks[len(self._looks) // 2]
            changed = speed_mps > least_mps and any(self._has_moved(look, view) for look in earlier)
        self._votes = self._votes + 1 if changed else 0
        if self._votes >= VOTES:
            self.moving, self._votes = not self.moving, 0
        self._looks.append(Look(time_s, group, view))

    def _has_moved(self, since: Look, view: View) -> bool:
        """Whether it is in water that was empty, or has left water empty. A fixed object does neither."""
        then_s, before, view_before = since
        if view_before.lacks_most(self.places) or view.lacks_most(before):
            return True
        # One end alone may be a boat that is coming off a pier.
        run = self.filter.rate * (self.seen_s - then_s)
        was, now = ((places * run.conjugate()).real for places in (before, self.places))
        both_ends = min(now.min() - was.min(), now.max() - was.max()) > BOTH_ENDS * abs(run) ** 2
        return bool(both_ends) and (view_before.lacks_some(self.places) or view.lacks_some(before))


def _visibility_shift_m(away_m: float, size_m: float, growth_m: float, shift_m: float) -> float:
    """On one axis: how far an object's centre shifts only because more or less of it is in view."""
    if abs(away_m) > size_m / 2:  # the near edge is always seen, so it is the far one that has changed
        return math.copysign(0.5, away_m) * growth_m
    return clamp(shift_m, -abs(growth_m) / 2, abs(growth_m) / 2)
