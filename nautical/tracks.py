"""Where a ship is over time."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from vaarweg.nautical.geometry import Floats, Point, interpolate


class TrackState(StrEnum):
    UNDER_WAY = "under_way"
    STOPPED = "stopped"  # it may go on at any moment, and the traffic rules still apply to it
    MOORED = "moored"  # or at anchor: an obstacle


@dataclass(frozen=True, eq=False)
class Track:
    """Poses at rising times. Headings are unwrapped, and outside its times a track does not move."""

    times: Floats
    east: Floats
    north: Floats
    heading: Floats

    def at(self, times: Floats) -> "Track":
        if times is self.times:
            return self
        east, north = interpolate(times, self.times, self.east), interpolate(times, self.times, self.north)
        return Track(times, east, north, interpolate(times, self.times, self.heading))

    def position(self, index: int) -> Point:
        return Point(self.east.item(index), self.north.item(index))

    def run_m(self, first: int, last: int) -> float:
        """In a straight line, between two of its moments."""
        east, north = self.east.item, self.north.item
        return math.hypot(east(last) - east(first), north(last) - north(first))

    def position_at(self, time_s: float) -> Point:
        return self.at(np.array([time_s])).position(0)

    def distances_to(self, other: "Track") -> Floats:
        """Between centres, at this track's times."""
        other = other.at(self.times)
        return np.hypot(self.east - other.east, self.north - other.north)

    def followed_by(self, sequel: "Track") -> "Track":
        """This track, and then one that starts where it ends."""
        whole_turns = math.tau * round((self.heading[-1] - sequel.heading[0]) / math.tau)
        return Track(
            np.concatenate((self.times, sequel.times[1:])),
            np.concatenate((self.east, sequel.east[1:])),
            np.concatenate((self.north, sequel.north[1:])),
            np.concatenate((self.heading, sequel.heading[1:] + whole_turns)),
        )

    def displaced_as(self, before: "Track", after: "Track") -> "Track":
        """This track, moved by the difference between two others that share their times."""
        if before is after:
            return self
        east = self.east + interpolate(self.times, before.times, after.east - before.east)
        north = self.north + interpolate(self.times, before.times, after.north - before.north)
        return Track(self.times, east, north, self.heading)
