"""Follows groups of points from scan to scan."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Vessel
from vaarweg.onboard.lidar.grouping import LINK_BEAMS, LINK_SHARE
from vaarweg.onboard.lidar.places import Places, bounds
from vaarweg.onboard.lidar.tracked_object import TrackedObject
from vaarweg.onboard.lidar.view import View

MOST_TRACKS = 64
UNCONFIRMED_LASTS_S = 1.1
COASTS_ROOT_LENGTHS = 3.0  # seconds, times the root of the ship's length


class ObjectTracker:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._numbers = vessel, count(1)
        self._coasts_s = COASTS_ROOT_LENGTHS * math.sqrt(vessel.hull.length_m)
        self.objects: list[TrackedObject] = []
        self._last_s = -math.inf  # of any lidar's scan

    def update(
        self, time_s: float, elapsed_s: float, found: Sequence[Places], view: View
    ) -> list[TrackedObject]:
        """With a scan's groups, the nearest first, and the time since that lidar's last scan.

        It returns the objects that are in this scan.
        """
        watched_s, self._last_s = clamp(time_s - self._last_s, 0.0, elapsed_s), time_s
        found = self._regrouped(time_s, list(found[:MOST_TRACKS]))
        measured = [bounds(group) for group in found]
        for tracked in self.objects:
            tracked.filter.advance(time_s)
            tracked.unseen_s += watched_s
        seen: dict[int, TrackedObject] = {}
        for k, tracked in self._matches(measured, view.origin, elapsed_s):
            tracked.see(time_s, found[k], *measured[k], view)
            seen[k] = tracked
        missed = [each for each in self.objects if each not in seen.values() and self._is_kept(each)]
        for k, group in enumerate(found):
            if k not in seen:
                seen[k] = TrackedObject(next(self._numbers), time_s, group, view, self._vessel)
        missed.sort(key=lambda each: (not each.moving, each.unseen_s))
        self.objects = [*seen.values(), *missed[: MOST_TRACKS // 2]]
        return list(seen.values())

    def _regrouped(self, time_s: float, found: list[Places]) -> list[Places]:
        """Groups where a moving object should be are joined. One that is too large loses the points there."""
        link_m = LINK_BEAMS * self._vessel.hull.beam_m
        for tracked in (each for each in self.objects if each.moving and found):
            box, parts, others = tracked.box_at(time_s), list[Places](), list[Places]()
            ends = np.cumsum([len(group) for group in found])
            near = np.split(box.distances_m(np.concatenate(found)) < link_m / 2, ends[:-1])
            for group, inside in zip(found, near, strict=True):
                if not (held := np.count_nonzero(inside)):
                    others.append(group)
                elif held < len(group) and not _could_be(tracked.largest, bounds(group)[1], link_m):
                    others.append(group[~inside])
                else:
                    (parts if 2 * held >= len(group) else others).append(group)
            found = [np.concatenate(parts), *others] if parts else others
        return found

    def _is_kept(self, tracked: TrackedObject) -> bool:
        """What is fixed lives on in `FixedPoints`, so only what moves is carried on for long."""
        return tracked.unseen_s <= (self._coasts_s if tracked.moving else UNCONFIRMED_LASTS_S)

    def _matches(
        self, measured: Sequence[tuple[complex, complex]], origin: complex, elapsed_s: float
    ) -> Iterator[tuple[int, TrackedObject]]:
        """The nearest pairs first, after the objects that are known to be real."""
        if not measured or not self.objects:
            return
        centres, sizes = np.array(measured).T[..., None]
        expected, were, largest = np.array([(x.filter.value, x.size, x.largest) for x in self.objects]).T
        states = [(x.gate_m(elapsed_s), x.moving, not x.confirmed) for x in self.objects]
        gates_m, moving, new = np.array(states).T
        link_m = np.maximum(LINK_BEAMS * self._vessel.hull.beam_m, LINK_SHARE * abs(centres - origin))
        apart_m = abs(centres - expected)
        possible = apart_m < link_m + gates_m + abs(sizes - were) / 2
        possible &= (moving == 0) | _could_be(largest, sizes, link_m)
        group, tracked = np.nonzero(possible)
        order = np.lexsort((apart_m[group, tracked], new[tracked]))
        groups_taken, objects_taken = set(), set()
        for k, j in zip(group[order].tolist(), tracked[order].tolist(), strict=True):
            if k not in groups_taken and j not in objects_taken:
                groups_taken.add(k)
                objects_taken.add(j)
                yield k, self.objects[j]


def _could_be(was: Any, size: Any, link_m: Any) -> Any:
    """A canoe that comes alongside a pier must not take the pier away with it."""
    return abs(size) < 2 * abs(was) + 3 * link_m
