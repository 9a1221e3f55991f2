"""The water that one scan shows to be empty. Only that can tell motion from a change of viewpoint."""

import math

import numpy as np

from vaarweg.nautical.geometry import Flags, Floats, Indices
from vaarweg.onboard.lidar.grouping import GRAZING_SHARE
from vaarweg.onboard.lidar.places import Places
from vaarweg.onboard.lidar.thinning import SECTORS

DOUBT_BEAMS = 0.2
DOUBT_SHARE = 0.015  # of the range
SURE_RANGE = 0.95  # of the lidar's
COARSEST = 5  # sectors between two rays, as in MAVLink's 72
FINE = 2  # and no more between those of a lidar for which one return is a whole object


class Coverage:
    """What one lidar has shown that it can see. A scan does not say where its rays went."""

    def __init__(self, range_m: float, beam_m: float, yaw: float = 0.0) -> None:
        self.range_m, self.doubt_m = SURE_RANGE * range_m, DOUBT_BEAMS * beam_m
        self.lit = np.zeros(SECTORS, bool)  # the sectors that have ever had a return. The rest may be blind
        # And those between them and its own axis. Up an empty canal nothing returns from ahead.
        self.swept = self.lit.copy()
        self.spacing = COARSEST
        self._axis = round(yaw * SECTORS / math.tau)

    def learn(self, sectors: Indices) -> None:
        self.lit[sectors] = self.swept[sectors] = True
        off_axis = (sectors - self._axis + SECTORS // 2) % SECTORS - SECTORS // 2
        off_axis = off_axis[abs(off_axis) < SECTORS // 4]
        between = np.arange(off_axis.min(initial=0), off_axis.max(initial=0))
        self.swept[(self._axis + between) % SECTORS] = True
        if self.spacing > 1:
            self.spacing = int(np.diff(np.unique(sectors)).min(initial=self.spacing))


class View:
    def __init__(self, origin: complex, heading: float, returns: Places, coverage: Coverage) -> None:
        self.origin, self._heading, self._coverage = origin, heading, coverage
        sectors, nearest_m = self._sectors(returns), np.full(SECTORS, np.inf)
        coverage.learn(sectors)
        np.minimum.at(nearest_m, sectors, abs(returns - origin))
        beside = np.arange(-coverage.spacing - 1, coverage.spacing + 2)  # an edge may lie between two rays
        self._clear_m: Floats = nearest_m.take(np.arange(SECTORS) + beside[:, None], mode="wrap").min(axis=0)

    def empty(self, places: Places) -> tuple[Flags, Flags]:
        """Where nothing was seen, and of those places the ones with a return from beyond them."""
        empty = self._lacks(places, self._coverage.lit)  # a mast's shadow must not erase a pole
        return empty, empty & np.isfinite(self._clear_m[self._sectors(places)])

    def lacks_most(self, group: Places) -> bool:
        return bool(self._lacks(group, self._coverage.swept).sum() > max(len(group) / 2, 1))

    def lacks_some(self, group: Places) -> bool:
        """By a wide margin, because rays miss the tip of a wall that they graze."""
        places = group[self._lacks(group, self._coverage.swept)]
        well_clear = abs(places - self.origin) * (1 + GRAZING_SHARE) < self._clear_m[self._sectors(places)]
        return self._coverage.spacing <= FINE and bool(well_clear.any())

    def _lacks(self, places: Places, covered: Flags) -> Flags:
        sectors, coverage = self._sectors(places), self._coverage
        beyond_m = abs(places - self.origin) * (1 + DOUBT_SHARE) + coverage.doubt_m
        return np.asarray(
            covered[sectors] & (beyond_m < np.minimum(self._clear_m[sectors], coverage.range_m))
        )

    def _sectors(self, places: Places) -> Indices:
        bearings = np.angle(places - self.origin) - self._heading
        return np.asarray(np.floor(bearings * (SECTORS / math.tau)).astype(int) % SECTORS)
