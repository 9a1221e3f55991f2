"""What the lidars see, as at most ten numbered boxes for the planners."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planning import Neighbour
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.identities import LidarId
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.onboard.lidar.filtering import not_astern, on_ships
from vaarweg.onboard.lidar.fixed import FixedPoints
from vaarweg.onboard.lidar.grouping import MOST_BOXES, Boxer, groups
from vaarweg.onboard.lidar.places import Box, Places
from vaarweg.onboard.lidar.tracked_object import TrackedObject
from vaarweg.onboard.lidar.tracking import ObjectTracker
from vaarweg.onboard.lidar.view import View

MOST_MOVING = 5


class Obstacle(NamedTuple):
    number: int
    box: Box
    velocity: complex = 0j
    age_s: float = 0.0

    def neighbour(self, times: Floats) -> Neighbour:
        """A canoe keeps to no fairway, so it is taken to hold its course and speed."""
        centres = self.box.centre + self.velocity * (times - times[0])
        track = Track(times, centres.imag, centres.real, np.full(len(times), self.box.heading))
        return Neighbour(LidarId.numbered(self.number), self.box.hull, track, age_s=self.age_s, obstacle=True)


class Obstacles:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel = vessel
        self._tracker, self._fixed = ObjectTracker(vessel), FixedPoints(vessel)
        self._numbers = count(1)
        self._moving: dict[TrackedObject, int] = {}
        self._still: list[Obstacle] = []

    def see(self, time_s: float, elapsed_s: float, unknown: Places, view: View) -> None:
        found = groups(unknown, view.origin, self._vessel.hull.beam_m)
        self._fixed.update(elapsed_s, self._tracker.update(time_s, elapsed_s, found, view), view)

    def around(self, fix: Fix, known: Sequence[Box]) -> list[Obstacle]:
        """What turns out to be one of the `known` ships is dropped."""
        boxer = Boxer(fix, self._vessel)
        moving = self._under_way(fix.time_s, known)
        moving = [each for each in moving if not_astern(each.box.corners, fix, self._vessel).any()]
        moving.sort(key=lambda each: boxer.remoteness_m(each.box.corners))
        self._fixed.keep(~on_ships(self._fixed.places, known))
        places = self._fixed.places[not_astern(self._fixed.places, fix, self._vessel)]
        boxes = boxer.boxes(places, MOST_BOXES - min(len(moving), MOST_MOVING))
        self._still = self._numbered(boxes)
        return sorted([*moving[: MOST_BOXES - len(boxes)], *self._still], key=lambda each: each.number)

    def _under_way(self, now_s: float, known: Sequence[Box]) -> list[Obstacle]:
        self._moving = {
            tracked: self._moving.get(tracked) or next(self._numbers)
            for tracked in self._tracker.objects
            if tracked.moving
        }
        return [
            Obstacle(number, box, tracked.velocity, max(0.0, now_s - tracked.seen_s))
            for tracked, number in self._moving.items()
            if not on_ships((box := tracked.box_at(now_s)).corners, known).all()
        ]

    def _numbered(self, boxes: Sequence[Box]) -> list[Obstacle]:
        """A box takes the number of the nearest that it overlaps from last time."""
        unclaimed, numbered = list(self._still), []
        for box in boxes:
            last = min(unclaimed, key=lambda each: abs(each.box.centre - box.centre), default=None)
            reach_m = self._vessel.hull.beam_m + box.hull.length_m / 2
            if last and abs(last.box.centre - box.centre) < reach_m + last.box.hull.length_m / 2:
                unclaimed.remove(last)
                numbered.append(Obstacle(last.number, box))
            else:
                numbered.append(Obstacle(next(self._numbers), box))
        return numbered
