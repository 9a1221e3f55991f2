"""The water that one scan shows to be empty. Only that can tell motion from a change of viewpoint."""

import math

import numpy as np

from nautical.geometry import Flags, Indices
from onboard.lidar.places import Places
from onboard.lidar.thinning import SECTORS

DOUBT_BEAMS = 0.2
DOUBT_SHARE = 0.015  # of the range
SURE_RANGE = 0.95  # of the lidar's


class View:
    def __init__(
        self, origin: complex, heading: float, range_m: float, doubt_m: float, returns: Places, lit: Flags
    ) -> None:
        """`lit` marks the sectors that have ever had a return, and is updated. The rest may be blind."""
        self.origin, self._heading, self._doubt_m, self._lit = origin, heading, doubt_m, lit
        self._range_m = SURE_RANGE * range_m
        sectors, nearest_m = self._sectors(returns), np.full(SECTORS + 2, np.inf)
        np.minimum.at(nearest_m, sectors + 1, abs(returns - origin))
        nearest_m[0], nearest_m[-1] = nearest_m[-2], nearest_m[1]
        self._clear_m = np.minimum(np.minimum(nearest_m[:-2], nearest_m[2:]), nearest_m[1:-1])
        lit[sectors] = True

    def empty(self, places: Places) -> tuple[Flags, Flags]:
        """Where nothing was seen, and of those places the ones with a return from beyond them."""
        sectors = self._sectors(places)
        beyond_m = abs(places - self.origin) * (1 + DOUBT_SHARE) + self._doubt_m
        clear_m = self._clear_m[sectors]
        empty = self._lit[sectors] & (beyond_m < np.minimum(clear_m, self._range_m))
        return empty, empty & np.isfinite(clear_m)

    def _sectors(self, places: Places) -> Indices:
        bearings = np.angle(places - self.origin) - self._heading
        return np.asarray(np.floor(bearings * (SECTORS / math.tau)).astype(int) % SECTORS)
