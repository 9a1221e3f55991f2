"""The true bearing and range of another ship at each second, and the kind of encounter under COLREGs.

This shares nothing with `traffic_rules`, so that a wrong ruling shows.
"""

import math
from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from vaarweg.nautical.geometry import Flags, Floats, resolve, unwrap, wrap
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.simulation.results.hindsight import Sailed, gaps_between

IN_SIGHT_M = 6 * 1852.0  # the range of a large ship's masthead light
RISK_LENGTHS = 3.0  # of the two ships together: a closest approach within this is a risk of collision
RISK_WITHIN_S = 1800.0
RISK_LASTS_S = 10  # a turning ship points at other ships for a moment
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
        ours, theirs = own.track.at(times), other.track.at(times)
        self.lengths_m = own.hull.length_m + other.hull.length_m
        self._apart = east, north = np.array([theirs.east - ours.east, theirs.north - ours.north])
        self._headings_apart = ours.heading - theirs.heading
        self._own_run, self._other_run = (np.gradient([t.east, t.north], axis=1) for t in (ours, theirs))
        self.range_m = ours.distances_to(theirs)
        self.other_ahead_m, self.other_starboard_m = _seen_from(ours.heading, east, north)
        self.own_ahead_m, self.own_starboard_m = _seen_from(theirs.heading, -east, -north)
        self.speeds_mps = np.interp(times, own.track.times, own.speeds_mps)
        assert own.voyage  # a ship that follows a bend of its route keeps its course
        route = unwrap(np.array([station.direction for station in own.voyage.stations]))
        self.off_course = wrap(ours.heading - np.interp(times, own.track.times, route))

    def approach(self, held_from: int | None = None) -> tuple[Floats, Floats]:
        """The time to the closest point and its distance. `held_from` holds the own velocity of that time."""
        run = self._other_run - (self._own_run if held_from is None else self._own_run[:, [held_from]])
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
        if abs(math.atan2(self.own_starboard_m[k], self.own_ahead_m[k])) > ABAFT_THE_BEAM:
            return ColregKind.OVERTAKING
        if abs(math.atan2(self.other_starboard_m[k], self.other_ahead_m[k])) > ABAFT_THE_BEAM:
            return ColregKind.OVERTAKEN
        ours, theirs = _rank(self.own), _rank(self.other)
        if ours != theirs:
            return ColregKind.PRECEDENCE_GIVE_WAY if ours < theirs else ColregKind.PRECEDENCE_STAND_ON
        if ours:
            return None
        same_sidelights = self.other_starboard_m[k] * self.own_starboard_m[k] > 0
        apart = abs(wrap(float(self._headings_apart[k])))
        if apart >= RECIPROCAL or (same_sidelights and apart >= NEARLY_RECIPROCAL):
            return ColregKind.HEAD_ON
        return ColregKind.CROSSING_GIVE_WAY if self.other_starboard_m[k] > 0 else ColregKind.CROSSING_STAND_ON

    def clearance_m(self, start: int) -> float:
        """The least gap between the hulls from that index on."""
        ranges_m = self.range_m[start:]
        near = self.times[start:][ranges_m <= ranges_m.min() + self.lengths_m]
        return float(gaps_between(self.own, self.other, near).min())


def _seen_from(heading: Floats, east: Floats, north: Floats) -> tuple[Floats, Floats]:
    return resolve(east, north, np.sin(heading), np.cos(heading))


def _rank(ship: Sailed) -> int:
    if ship.voyage is None:
        return 0
    particulars = ship.voyage.passage.vessel.particulars
    if particulars.hampered:
        return RANKS[particulars.hampered]
    return SAIL_RANK if particulars.propulsion is Propulsion.SAIL else 0
