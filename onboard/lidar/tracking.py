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
from vaarweg.onboard.lidar.thing import Thing
from vaarweg.onboard.lidar.view import View

MOST_TRACKS = 64
UNCONFIRMED_LASTS_S = 1.1
COASTS_ROOT_LENGTHS = 3.0  # seconds, for each root of a metre of her length


class ThingTracker:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._numbers = vessel, count(1)
        self._coasts_s = COASTS_ROOT_LENGTHS * math.sqrt(vessel.hull.length_m)
        self.things: list[Thing] = []
        self._last_s = -math.inf  # of any lidar's scan

    def update(self, time_s: float, elapsed_s: float, found: Sequence[Places], view: View) -> list[Thing]:
        """With a scan's groups, the nearest first, and the time since that lidar's last scan.

        It returns the things that are in this scan.
        """
        watched_s, self._last_s = clamp(time_s - self._last_s, 0.0, elapsed_s), time_s
        found = self._regrouped(time_s, list(found[:MOST_TRACKS]))
        measured = [bounds(group) for group in found]
        for thing in self.things:
            thing.filter.advance(time_s)
            thing.unseen_s += watched_s
        seen: dict[int, Thing] = {}
        for k, thing in self._matches(measured, view.origin, elapsed_s):
            thing.see(time_s, found[k], *measured[k], view)
            seen[k] = thing
        missed = [each for each in self.things if each not in seen.values() and self._is_kept(each)]
        for k, group in enumerate(found):
            if k not in seen:
                seen[k] = Thing(next(self._numbers), time_s, group, view, self._vessel)
        missed.sort(key=lambda each: (not each.moving, each.unseen_s))
        self.things = [*seen.values(), *missed[: MOST_TRACKS // 2]]
        return list(seen.values())

    def _regrouped(self, time_s: float, found: list[Places]) -> list[Places]:
        """The groups that lie where a moving thing should be are one. One too large for it is rid of it."""
        link_m = LINK_BEAMS * self._vessel.hull.beam_m
        for thing in (each for each in self.things if each.moving and found):
            box, parts, others = thing.box_at(time_s), list[Places](), list[Places]()
            ends = np.cumsum([len(group) for group in found])
            near = np.split(box.distances_m(np.concatenate(found)) < link_m / 2, ends[:-1])
            for group, inside in zip(found, near, strict=True):
                if not (held := np.count_nonzero(inside)):
                    others.append(group)
                elif held < len(group) and not _could_be(thing.largest, bounds(group)[1], link_m):
                    others.append(group[~inside])
                else:
                    (parts if 2 * held >= len(group) else others).append(group)
            found = [np.concatenate(parts), *others] if parts else others
        return found

    def _is_kept(self, thing: Thing) -> bool:
        """What is fixed lives on in `FixedThings`, so only what moves is carried on for long."""
        return thing.unseen_s <= (self._coasts_s if thing.moving else UNCONFIRMED_LASTS_S)

    def _matches(
        self, measured: Sequence[tuple[complex, complex]], origin: complex, elapsed_s: float
    ) -> Iterator[tuple[int, Thing]]:
        """The nearest pairs first, after the things that are known to be real."""
        if not measured or not self.things:
            return
        centres, sizes = np.array(measured).T[..., None]
        expected, were, largest = np.array([(x.filter.value, x.size, x.largest) for x in self.things]).T
        gates_m, moving, new = np.array(
            [(x.gate_m(elapsed_s), x.moving, not x.confirmed) for x in self.things]
        ).T
        link_m = np.maximum(LINK_BEAMS * self._vessel.hull.beam_m, LINK_SHARE * abs(centres - origin))
        apart_m = abs(centres - expected)
        possible = apart_m < link_m + gates_m + abs(sizes - were) / 2
        possible &= (moving == 0) | _could_be(largest, sizes, link_m)
        group, thing = np.nonzero(possible)
        order = np.lexsort((apart_m[group, thing], new[thing]))
        groups_taken, things_taken = set(), set()
        for k, j in zip(group[order].tolist(), thing[order].tolist(), strict=True):
            if k not in groups_taken and j not in things_taken:
                groups_taken.add(k)
                things_taken.add(j)
                yield k, self.things[j]


def _could_be(was: Any, size: Any, link_m: Any) -> Any:
    """A canoe that comes alongside a pier must not take the pier away with it."""
    return abs(size) < 2 * abs(was) + 3 * link_m
