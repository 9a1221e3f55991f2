"""Follows groups of points from scan to scan, to tell what is really there and what of that moves."""

import cmath
import math
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from nautical.geometry import clamp
from nautical.vessel import Vessel
from onboard.lidar.grouping import LEAST_SIDE_BEAMS, LINK_BEAMS, LINK_SHARE
from onboard.lidar.places import Box, Places, pairs
from onboard.lidar.view import View
from onboard.navigator_filter import Smoother

MOST_TRACKS = 64
AGILITY_MPS2 = 0.1  # the same for a model, by Froude's law
NOISE_BEAMS = 0.05
NOISE_SHARE = 0.01  # of the range
GATE_SIGMAS = 2.5
SPECK_POINTS = 2  # a group of no more must be seen three times, and a larger one twice
VOTES = 3  # scans that must agree before a thing is taken to move, or to have stopped
LOOKS_BACK = 16  # scans
SHAPED_BY = 6  # scans
UNCONFIRMED_LASTS_S = 1.1
COASTS_ROOT_LENGTHS = 3.0  # seconds, for each root of a metre of her length


class Look(NamedTuple):
    time_s: float
    places: Places
    view: View


class Thing:
    """One group of points over time."""

    def __init__(self, number: int, time_s: float, group: Places, view: View, vessel: Vessel) -> None:
        self.number, self.places, self.seen_s = number, group, time_s
        self.moving, self.unseen_s = False, 0.0
        self._vessel, self._sightings, self._votes = vessel, 1, 0
        self._looks = deque([Look(time_s, group, view)], LOOKS_BACK)
        centre, self.size = bounds(group)
        self.filter = Smoother(time_s, AGILITY_MPS2, self._noise_m(view, centre))
        self.filter.restart_at(centre)
        self.filter.measure_rate(0j, min(3.0, math.sqrt(vessel.hull.length_m)))

    @property
    def confirmed(self) -> bool:
        return self._sightings >= (3 if len(self.places) <= SPECK_POINTS else 2)

    @property
    def velocity(self) -> complex:
        return self.filter.rate if self.moving else 0j

    def box_at(self, time_s: float) -> Box:
        """Around its last few sightings, each carried on at its velocity. One alone may show only its bow."""
        looks = list(self._looks)[-SHAPED_BY:]
        places = np.concatenate([each.places + self.velocity * (time_s - each.time_s) for each in looks])
        return Box.along(cmath.phase(self.velocity), places, LEAST_SIDE_BEAMS * self._vessel.hull.beam_m)

    def _noise_m(self, view: View, centre: complex) -> float:
        return NOISE_BEAMS * self._vessel.hull.beam_m + NOISE_SHARE * abs(centre - view.origin)

    def see(self, time_s: float, group: Places, centre: complex, size: complex, view: View) -> None:
        # When more or less of it comes into view its centre shifts by half of that, which is no motion.
        shift, growth = centre - self.filter.value, size - self.size
        noise_m = self._noise_m(view, centre)
        north_m, east_m = (max(abs(each) - noise_m, 0.0) / 2 for each in (growth.real, growth.imag))
        self.filter.value += complex(clamp(shift.real, -north_m, north_m), clamp(shift.imag, -east_m, east_m))
        self.filter.measure(centre)
        self.places, self.size, self.seen_s, self.unseen_s = group, size, time_s, 0.0
        self._sightings += 1

        speed_mps, least_mps = abs(self.filter.rate), self._vessel.steerage_mps
        changed = (
            speed_mps < least_mps / 2 if self.moving else speed_mps > least_mps and self._has_moved(view)
        )
        self._votes = self._votes + 1 if changed else 0
        if self._votes >= VOTES:
            self.moving, self._votes = not self.moving, 0
        self._looks.append(Look(time_s, group, view))

    def _has_moved(self, view: View) -> bool:
        """Whether it is in water that was empty, or has left water empty. A fixed thing does neither."""
        _, before, view_before = self._looks[0]
        return bool(view_before.empty(self.places)[0].any() or view.empty(before)[0].any())


class Tracker:
    def __init__(self, vessel: Vessel) -> None:
        self._vessel, self._numbers = vessel, count(1)
        self._coasts_s = COASTS_ROOT_LENGTHS * math.sqrt(vessel.hull.length_m)
        self.things: list[Thing] = []

    def update(self, time_s: float, elapsed_s: float, found: Sequence[Places], view: View) -> list[Thing]:
        """With one scan's groups, the nearest first. It returns the things that are in that scan."""
        found = self._rejoined(time_s, list(found[:MOST_TRACKS]))
        measured = [bounds(group) for group in found]
        for thing in self.things:
            thing.filter.advance(time_s)
            thing.unseen_s += elapsed_s
        seen: dict[int, Thing] = {}
        for k, thing in self._matches(measured, view.origin):
            thing.see(time_s, found[k], *measured[k], view)
            seen[k] = thing
        missed = [each for each in self.things if each not in seen.values() and self._is_kept(each)]
        for k, group in enumerate(found):
            if k not in seen:
                seen[k] = Thing(next(self._numbers), time_s, group, view, self._vessel)
        missed.sort(key=lambda each: (not each.moving, each.unseen_s))
        self.things = [*seen.values(), *missed[: MOST_TRACKS // 2]]
        return list(seen.values())

    def _rejoined(self, time_s: float, found: list[Places]) -> list[Places]:
        """The groups that lie where one moving thing should be are parts of it."""
        for thing in self.things:
            if thing.moving and len(found) > 1:
                off_m = thing.box_at(time_s).distances_m(np.concatenate(found))
                starts = np.cumsum([0, *map(len, found[:-1])])
                inside = np.maximum.reduceat(off_m, starts) < LINK_BEAMS * self._vessel.hull.beam_m / 2
                if inside.sum() > 1:
                    found = [np.concatenate(list(compress(found, inside))), *compress(found, ~inside)]
        return found

    def _is_kept(self, thing: Thing) -> bool:
        """What is fixed lives on in `FixedThings`, so only what moves is carried on for long."""
        return thing.unseen_s <= (self._coasts_s if thing.moving else UNCONFIRMED_LASTS_S)

    def _matches(
        self, measured: Sequence[tuple[complex, complex]], origin: complex
    ) -> Iterator[tuple[int, Thing]]:
        """The nearest pairs first, after the things that are known to be real."""
        if not measured or not self.things:
            return
        centres, sizes = np.array(measured).T[..., None]
        expected, were = np.array([(each.filter.value, each.size) for each in self.things]).T
        spreads_m, moving, new = np.array(
            [(each.filter.spread, each.moving, not each.confirmed) for each in self.things]
        ).T
        link_m = np.maximum(LINK_BEAMS * self._vessel.hull.beam_m, LINK_SHARE * abs(centres - origin))
        apart_m = abs(centres - expected)
        possible = apart_m < link_m + GATE_SIGMAS * spreads_m + abs(sizes - were) / 2
        # A canoe that comes alongside a pier must not take the pier away with it.
        possible &= (moving == 0) | (abs(sizes) < 2 * abs(were) + 3 * link_m)
        group, thing = np.nonzero(possible)
        order = np.lexsort((apart_m[group, thing], new[thing]))
        groups_taken, things_taken = set(), set()
        for k, j in zip(group[order].tolist(), thing[order].tolist(), strict=True):
            if k not in groups_taken and j not in things_taken:
                groups_taken.add(k)
                things_taken.add(j)
                yield k, self.things[j]


def bounds(group: Places) -> tuple[complex, complex]:
    """Its centre, and its size to the north and the east."""
    parts = pairs(group)
    low, high = complex(*parts.min(axis=0)), complex(*parts.max(axis=0))
    return (low + high) / 2, high - low
