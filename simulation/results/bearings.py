"""How another ship really bore from ours, second by second, and what COLREGs make of that.

This shares nothing with `traffic_rules`, so that a wrong ruling shows.
"""

import math
from enum import StrEnum

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view

from vaarweg.nautical.geometry import Flags, Floats, resolve, unwrap, wrap
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.simulation.results.hindsight import Sailed

IN_SIGHT_M = 6 * 1852.0  # the range of a large ship's masthead light
RISK_LENGTHS = 3.0  # of the two ships together: a closest approach within this is a risk of collision
RISK_WITHIN_S = 1800.0
RISK_LASTS_S = 10  # a ship that is swinging points at others in passing
ABAFT_THE_BEAM = math.radians(112.5)
RECIPROCAL = math.radians(170)
NEARLY_RECIPROCAL = math.radians(157.5)  # enough where both show the other the same sidelight
# Rule 18: a ship keeps out of the way of those with a higher number.
SAIL_RANK = 1
RANKS = {Hampered.FISHING: 2, Hampered.DRAUGHT: 3, Hampered.RESTRICTED: 4, Hampered.NOT_UNDER_COMMAND: 4}


class ColregKind(StrEnum):
    HEAD_ON = "head_on"
    CROSSING_GIVE_WAY = "crossing_give_way"
    CROSSING_STAND_ON = "crossing_stand_on"
    OVERTAKING = "overtaking"
    OVERTAKEN = "overtaken"
    PRECEDENCE_GIVE_WAY = "precedence_give_way"
    PRECEDENCE_STAND_ON = "precedence_stand_on"

    @property
    def stands_on(self) -> bool:
        return self in (ColregKind.CROSSING_STAND_ON, ColregKind.OVERTAKEN, ColregKind.PRECEDENCE_STAND_ON)

    @property
    def in_words(self) -> str:
        return self.replace("_on", "-on").replace("_way", "-way").replace("_", " ")


class Bearings:
    """Arrays are indexed by `times`, which must be two or more whole seconds that both ships sailed."""

    def __init__(self, own: Sailed, other: Sailed, times: Floats) -> None:
        self.own, self.other, self.times = own, other, times
        self._ours, self._hers = ours, hers = own.track.at(times), other.track.at(times)
        self.lengths_m = own.hull.length_m + other.hull.length_m
        self._apart = np.array([hers.east - ours.east, hers.north - ours.north])
        self._own_run, self._her_run = (np.gradient([each.east, each.north], axis=1) for each in (ours, hers))
        self.range_m = ours.distances_to(hers)
        east, north = self._apart
        self.she_ahead_m, self.she_starboard_m = resolve(
            east, north, np.sin(ours.heading), np.cos(ours.heading)
        )
        self.we_ahead_m, self.we_starboard_m = resolve(
            -east, -north, np.sin(hers.heading), np.cos(hers.heading)
        )
        self.speeds_mps = np.interp(times, own.track.times, own.speeds_mps)
        self.off_course = wrap(ours.heading - np.interp(times, own.track.times, _route_directions(own)))

    def approach(self, held_from: int | None = None) -> tuple[Floats, Floats]:
        """The time to the closest point and its distance. `held_from` takes our velocity of then."""
        run = self._her_run - (self._own_run if held_from is None else self._own_run[:, [held_from]])
        in_s = -(self._apart * run).sum(axis=0) / np.maximum((run**2).sum(axis=0), 1e-9)
        return in_s, np.hypot(*(self._apart + run * np.maximum(in_s, 0.0)))

    def at_risk(self, within_s: float = RISK_WITHIN_S, held_from: int | None = None) -> Flags:
        in_s, miss_m = self.approach(held_from)
        near = (miss_m < RISK_LENGTHS * self.lengths_m) & (self.range_m < IN_SIGHT_M)
        return near & (in_s > 0) & (in_s <= within_s)

    def onset(self) -> int | None:
        """When a risk of collision first exists."""
        if len(self.times) < RISK_LASTS_S:
            return None
        lasting = sliding_window_view(self.at_risk(), RISK_LASTS_S).all(axis=1)
        return int(lasting.argmax()) if lasting.any() else None

    def kind(self, k: int) -> ColregKind | None:
        """None between two sailing ships, or two that are hampered alike."""
        if abs(math.atan2(self.we_starboard_m[k], self.we_ahead_m[k])) > ABAFT_THE_BEAM:
            return ColregKind.OVERTAKING
        if abs(math.atan2(self.she_starboard_m[k], self.she_ahead_m[k])) > ABAFT_THE_BEAM:
            return ColregKind.OVERTAKEN
        ours, hers = _rank(self.own), _rank(self.other)
        if ours != hers:
            return ColregKind.PRECEDENCE_GIVE_WAY if ours < hers else ColregKind.PRECEDENCE_STAND_ON
        if ours:
            return None
        same_sidelights = self.she_starboard_m[k] * self.we_starboard_m[k] > 0
        apart = abs(wrap(float(self._ours.heading[k] - self._hers.heading[k])))
        if apart >= RECIPROCAL or (same_sidelights and apart >= NEARLY_RECIPROCAL):
            return ColregKind.HEAD_ON
        return ColregKind.CROSSING_GIVE_WAY if self.she_starboard_m[k] > 0 else ColregKind.CROSSING_STAND_ON

    def clearance_m(self, start: int) -> float:
        """The least between the hulls, from then on."""
        ranges_m = self.range_m[start:]
        near = self.times[start:][ranges_m <= ranges_m.min() + self.lengths_m]
        ours, hers = self._ours.at(near), self._hers.at(near)
        gaps_m = shapely.distance(
            self.own.hull.outlines(ours.east, ours.north, ours.heading),
            self.other.hull.outlines(hers.east, hers.north, hers.heading),
        )
        return float(gaps_m.min())


def _route_directions(ship: Sailed) -> Floats:
    """Following a bend of her route is keeping her course."""
    assert ship.voyage
    return unwrap(np.array([station.direction for station in ship.voyage.stations]))


def _rank(ship: Sailed) -> int:
    if ship.voyage is None:
        return 0
    particulars = ship.voyage.passage.vessel.particulars
    if particulars.hampered:
        return RANKS[particulars.hampered]
    return SAIL_RANK if particulars.propulsion is Propulsion.SAIL else 0
