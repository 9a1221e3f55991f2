"""One ship, as its messages and the own ship's sensors show it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.particulars import Particulars
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Lane, Waterway

UNKNOWN = Particulars()
STOPPED_MPS = 0.05


@dataclass(frozen=True, eq=False)
class Sighting:
    """All sightings in one assessment share their times, from now."""

    mmsi: int
    hull: Hull
    track: Track
    waterway: Waterway
    intention: Intention | None = None
    particulars: Particulars = UNKNOWN
    blue_sign: bool = False
    departing: bool = False

    @classmethod
    def of(cls, intention: Intention, track: Track, waterway: Waterway) -> "Sighting":
        claims = intention.particulars, intention.blue_sign, intention.departing
        return cls(intention.mmsi, intention.hull, track, waterway, intention, *claims)

    @cached_property
    def lane(self) -> Lane | None:
        return self.lane_at(0)

    def lane_at(self, moment: int) -> Lane | None:
        return self.waterway.lane(self.track.position(moment), float(self.track.heading[moment]))

    @property
    def heading(self) -> float:
        return float(self.track.heading[0])

    @property
    def horizon_s(self) -> float:
        return float(self.track.times[-1] - self.track.times[0])

    @property
    def in_open_water(self) -> bool:
        return self.waterway.is_open(self.track.position(0))

    @cached_property
    def speed_mps(self) -> float:
        """Over the ground, now."""
        track = self.track
        return math.dist(track.position(0), track.position(1)) / float(track.times[1] - track.times[0])

    @cached_property
    def mean_speed_mps(self) -> float:
        return float(np.hypot(np.diff(self.track.east), np.diff(self.track.north)).sum() / self.horizon_s)

    @property
    def follows_starboard_side(self) -> bool:
        """A cooperating ship reports this from its route, so that noise cannot make two ships disagree."""
        if self.intention:
            return self.intention.follows_starboard_side
        return self.lane is not None and self.lane.on_starboard_side

    def sees(self, other: "Sighting") -> tuple[float, float]:
        """How far the other is ahead, and how far to starboard."""
        return other.track.position(0).seen_from(self.track.position(0), self.heading)

    def misread(self, starboard_m: float, turn: float = 0.0, speed_factor: float = 1.0) -> "Sighting":
        """The same ship, if the sensors were wrong by this much."""
        track, start = self.track, self.track.position(0)
        moved = start.moved(self.heading, 0.0, starboard_m)
        east = moved.east_m + speed_factor * (track.east - start.east_m)
        north = moved.north_m + speed_factor * (track.north - start.north_m)
        return replace(self, track=Track(track.times, east, north, track.heading + turn))
