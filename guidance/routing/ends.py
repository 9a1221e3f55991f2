"""The two ends of a route: how near a quay each lies, and how much water there is to stop in."""

import math
from functools import cached_property

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import Line
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway

BERTH_LENGTHS = 6.0  # of the route at either end, where the ship may be as near a bank as that end is
SPARE_LENGTHS = 0.25  # of water before the bow of a ship at rest


class RouteEnds:
    def __init__(self, vessel: Vessel, line: Line, waterway: Waterway, gaps_m: Floats) -> None:
        """`gaps_m` is the water between the hull and the nearer bank, at the start and at the end."""
        self._vessel, self._line, self._waterway = vessel, line, waterway
        self.start_gap_m, self.end_gap_m = (float(gap) if gap > 0 else math.inf for gap in gaps_m)
        self._berth_m = BERTH_LENGTHS * vessel.hull.length_m

    def arriving_margin_m(self, along_m: Floats) -> Floats:
        """The most that a ship which is to lie at the end can keep from the bank."""
        return np.where(along_m > self._line.length_m - self._berth_m, self.end_gap_m / 2, np.inf)

    def leaving_margin_m(self, along_m: float) -> float:
        return self.start_gap_m / 2 if along_m < self._berth_m else math.inf

    @cached_property
    def water_ends_m(self) -> float:
        """The station at which the bow touches, straight on past the end. Infinite if that is far."""
        hull, end_m = self._vessel.hull, self._line.length_m
        beyond_m = self._vessel.speed_mps * self._vessel.stopping_s + hull.length_m
        stations_m = np.arange(max(end_m - hull.length_m, 0.0), end_m + beyond_m, hull.length_m / 20)
        afloat = self._waterway.afloat(Hull(hull.length_m, hull.beam_m / 2), *self._line.place(stations_m))
        return math.inf if afloat.all() else float(stations_m[afloat.argmin()])

    @property
    def rest_m(self) -> float:
        """Where the ship comes to rest: at the last waypoint, or sooner if the water ends there."""
        return min(self._line.length_m, self.water_ends_m - SPARE_LENGTHS * self._vessel.hull.length_m)
