"""The points of fixed objects, remembered while the ship passes them and while they are hidden."""

import math
from collections.abc import Sequence

import numpy as np

from vaarweg.nautical.geometry import Flags
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Vessel
from vaarweg.onboard.lidar.places import NOWHERE, Box, one_per_cell
from vaarweg.onboard.lidar.tracked_object import TrackedObject
from vaarweg.onboard.lidar.view import View

MOST_POINTS = 1500
CELL_BEAMS = 0.2
CELL_SHARE = 0.015  # of the range
# A point is forgotten after it has been missed for this many seconds, times the root of the ship's length.
SEEN_THROUGH = 1.0
NO_RETURN = 8.0  # a thin or dark object is often missed, and a low one passes under the rays close by
HIDDEN = 60.0
WAKE = 4.0  # in the same unit: about as long as it can take to find that an object moves


class FixedPoints:
    def __init__(self, vessel: Vessel) -> None:
        self._hull = vessel.hull
        self.places = NOWHERE
        self._doubts = np.empty(0)  # at 1 a point is forgotten
        self._numbers = np.empty(0, int)  # of the object that each was seen on

    def update(self, elapsed_s: float, seen: Sequence[TrackedObject], view: View) -> None:
        empty, seen_through = view.empty(self.places)
        seen_through &= abs(self.places - view.origin) > self._hull.length_m
        lasts = np.where(seen_through, SEEN_THROUGH, np.where(empty, NO_RETURN, HIDDEN))
        self._doubts = self._doubts + elapsed_s / (lasts * math.sqrt(self._hull.length_m))
        wakes = np.zeros(len(self.places), bool)
        for tracked in seen:
            if tracked.moving:
                wakes |= (self._numbers == tracked.number) | self._in_wake(tracked)
        self.keep((self._doubts < 1) & ~wakes)
        self._add([each for each in seen if each.confirmed and not each.moving], view.origin)

    def keep(self, wanted: Flags) -> None:
        self.places = self.places[wanted]
        self._doubts, self._numbers = self._doubts[wanted], self._numbers[wanted]

    def _in_wake(self, tracked: TrackedObject) -> Flags:
        """Nothing can be fixed in water that a boat has just been through."""
        run = tracked.velocity * WAKE * math.sqrt(self._hull.length_m)
        centre, heading, hull = tracked.box_at(tracked.seen_s)
        wake = Box(centre - run / 2, heading, Hull(hull.length_m + abs(run), hull.beam_m))
        return wake.distances_m(self.places) < CELL_BEAMS * self._hull.beam_m

    def _add(self, objects: Sequence[TrackedObject], origin: complex) -> None:
        """A new point takes the place of an old one in its cell. Of too many, the nearest stay."""
        if not objects:
            return
        places = np.concatenate([*(each.places for each in objects), self.places])
        numbers = np.repeat([each.number for each in objects], [len(each.places) for each in objects])
        kept, _ = one_per_cell(places, origin, CELL_BEAMS * self._hull.beam_m, CELL_SHARE)
        if len(kept) > MOST_POINTS:
            kept = kept[abs(places[kept] - origin).argsort(kind="stable")[:MOST_POINTS]]
        self.places = places[kept]
        self._doubts = np.concatenate((np.zeros(len(numbers)), self._doubts))[kept]
        self._numbers = np.concatenate((numbers, self._numbers))[kept]
