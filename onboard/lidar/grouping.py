"""From points to a few boxes that hold them, and as little navigable water as possible."""

import math
from collections.abc import Sequence

import numpy as np

from vaarweg.guidance.tuning import least_gap_m
from vaarweg.nautical.geometry import Floats, Indices
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.onboard.lidar.places import Box, Places, one_per_cell, pairs
from vaarweg.onboard.navigation.filter import as_vector

MOST_BOXES = 10
MOST_GROUPS = 40
LINK_BEAMS = 1.0  # the ship cannot pass between two points that are this close
LINK_SHARE = 0.03  # of their range, because rays spread
GRAZING_SHARE = 0.12  # and further still where the next ray meets a side at a fine angle
NEXT_RAY = math.radians(2.0)
LEAST_SIDE_BEAMS = 0.1
LONGEST_LENGTHS = 3.0  # the ellipse around a longer box takes much more water than the box
FAR_SHARE = 0.05  # of its range, a box may be too large
LANE_BEAMS = 2.5  # to each side of the ship's course line
AHEAD_WEIGHT = 0.25  # an object dead ahead is as urgent as one abeam at this share of its range


def groups(places: Places, origin: complex, beam_m: float) -> list[Places]:
    """The groups of connected points, the nearest first."""
    if not len(places):
        return []
    firsts, cells = one_per_cell(places, origin, LINK_BEAMS * beam_m / 3, LINK_SHARE / 2)
    nodes = (places[firsts] - origin).astype(np.complex64)
    ranges_m = abs(nodes)
    links_m = np.maximum(LINK_BEAMS * beam_m, LINK_SHARE * ranges_m)
    apart_m = abs(nodes[:, None] - nodes)
    one, other = np.nonzero(apart_m <= np.maximum(links_m, GRAZING_SHARE * ranges_m))
    next_rays = abs(np.angle(nodes[one] * nodes[other].conj())) < NEXT_RAY
    linked = next_rays | (apart_m[one, other] <= links_m[other])
    one, other = np.append(one[linked], other[linked]), np.append(other[linked], one[linked])
    labels = _connected(len(nodes), one, other)
    nearest_m = np.full(len(nodes), np.inf)
    np.minimum.at(nearest_m, labels, ranges_m.astype(float))
    labels = labels[cells]
    order = np.lexsort((labels, nearest_m[labels]))
    return np.split(places[order], np.flatnonzero(np.diff(labels[order])) + 1)


def _connected(count: int, one: Indices, other: Indices) -> Indices:
    """The least node that each can reach over the links, which go both ways."""
    labels = np.arange(count)
    while (apart := labels[one] != labels[other]).any():
        one, other = one[apart], other[apart]
        np.minimum.at(labels, labels[one], labels[other])
        while ((further := labels[labels]) != labels).any():
            labels = further
    return labels


class Boxer:
    def __init__(self, fix: Fix, vessel: Vessel) -> None:
        self._own = Box(as_vector(fix.position), fix.heading, vessel.hull)
        self._beam_m, self._least_m = vessel.hull.beam_m, LEAST_SIDE_BEAMS * vessel.hull.beam_m
        self._passable_m = self._beam_m + 2 * least_gap_m(vessel, vessel.hull)

    def boxes(self, places: Places, most: int) -> list[Box]:
        """The most urgent first."""
        found = sorted(groups(places, self._own.centre, self._beam_m), key=self.remoteness_m)[:MOST_GROUPS]
        pieces = self._split([(group, Box.around(group, self._least_m)) for group in found], most)
        pieces.sort(key=lambda piece: self.remoteness_m(piece[0]))
        return self._merged(pieces, most) if len(pieces) > most else [box for _, box in pieces]

    def remoteness_m(self, places: Places) -> float:
        seen = self._own.seen(places)
        return float(np.hypot(np.maximum(AHEAD_WEIGHT * seen.real, -seen.real), seen.imag).min())

    def _split(self, waiting: list[tuple[Places, Box]], most: int) -> list[tuple[Places, Box]]:
        """A hollow group is halved until its boxes fit it. So is a long one, while boxes are to spare."""
        done: list[tuple[Places, Box]] = []
        while waiting:
            group, box = waiting.pop(0)
            count = len(done) + len(waiting) + 1
            long = count < most and box.hull.length_m > LONGEST_LENGTHS * self._own.hull.length_m
            if count < 2 * MOST_GROUPS and (long or self._is_hollow(group, box)):
                fore = box.seen(group).real > 0
                waiting += [(half, Box.around(half, self._least_m)) for half in (group[fore], group[~fore])]
            else:
                done.append((group, box))
        return done

    def _is_hollow(self, group: Places, box: Box) -> bool:
        """Whether the ship would fit in the box, or the box is much nearer to the ship than the points."""
        if box.hull.beam_m < self._beam_m / 2:
            return False
        range_m = float(abs(group - self._own.centre).min())
        nearer_m = range_m - float(box.distances_m(np.array([self._own.centre]))[0])
        return max(box.hull.beam_m - self._passable_m, nearer_m - self._beam_m / 4) > FAR_SHARE * range_m

    def _merged(self, pieces: Sequence[tuple[Places, Box]], most: int) -> list[Box]:
        """Two become one where that costs least water. Where none can, the least urgent are left out."""
        members = {k: group for k, (group, _) in enumerate(pieces)}
        fitted = {k: box for k, (_, box) in enumerate(pieces)}
        seen = [pairs(self._own.seen(group)) for group in members.values()]
        low = np.array([each.min(axis=0) for each in seen])
        high = np.array([each.max(axis=0) for each in seen])
        pairable = np.triu(np.ones((len(pieces), len(pieces)), bool), 1)
        while len(members) > most:
            costs = np.where(pairable, self._merging_costs(low, high), np.inf)
            kept, gone = divmod(int(costs.argmin()), len(pieces))
            if np.isinf(costs[kept, gone]):
                break
            members[kept] = np.concatenate((members[kept], members.pop(gone)))
            low[kept], high[kept] = np.minimum(low[kept], low[gone]), np.maximum(high[kept], high[gone])
            pairable[gone] = pairable[:, gone] = False
            fitted.pop(kept, None)
        return [fitted.get(k) or self._beside_the_lane(group) for k, group in list(members.items())[:most]]

    def _merging_costs(self, low: Floats, high: Floats) -> Floats:
        """From bounds ahead and to starboard. No passable gap is closed in or near the ship's lane."""
        least, greatest = np.minimum(low[:, None], low), np.maximum(high[:, None], high)
        off_m = np.maximum(np.maximum(least, -greatest), 0.0)
        range_m = np.hypot(off_m[..., 0], off_m[..., 1])
        areas = (high - low + self._passable_m).prod(axis=1)
        taken = (greatest - least + self._passable_m).prod(axis=2) - areas[:, None] - areas
        widths_m = (high - low)[:, 1]
        widened_m = (greatest - least)[..., 1] - widths_m[:, None] - widths_m
        aside = off_m[..., 1] > LANE_BEAMS * self._beam_m + FAR_SHARE * off_m[..., 0]
        no_way_between = (taken <= 0) & (widened_m < self._passable_m) & (range_m > self._own.hull.length_m)
        return np.where(aside | no_way_between, taken / (range_m + self._beam_m) ** 2, np.inf)

    def _beside_the_lane(self, group: Places) -> Box:
        """The best fit, unless a corner of it sticks out towards the ship's course line."""
        box = Box.around(group, self._least_m)
        aside_m, corners_m = self._own.seen(group).imag, self._own.seen(box.corners).imag
        off_m, box_off_m = (max(each.min(), -each.max()) for each in (aside_m, corners_m))
        if box_off_m > off_m - self._beam_m / 4:
            return box
        return Box.along(self._own.heading, group, self._least_m)
