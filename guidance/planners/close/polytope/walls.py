"""From the avoidance problem's answer to the line that our hull must stay behind at each moment."""

from dataclasses import dataclass

import numpy as np

from vaarweg.guidance.planners.close.polytope.avoidance import Pair, Vectors, dot
from vaarweg.guidance.planners.close.polytope.terms import Told
from vaarweg.guidance.planners.close.traffic import NearShip
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

# In beams of the wider ship.
TOLERANCE_BEAMS = 0.04  # beyond d_min: for the slack of a soft constraint, and for sailing a plan imperfectly
CUSHION_BEAMS = 0.12  # beyond that: the room that two ships bargain with
MOST_DOUBT_BEAMS = 0.5
PULL_BEAMS = 0.2  # rho of equation 3.4, in beams of the other ship
NO_PRESSURE = 0.2  # keeps two slight pressures from moving the wall
FULL_NOTICE = 0.4  # of the horizon


@dataclass(frozen=True, eq=False)
class Water:
    """Between our hull and one neighbour's, at each moment."""

    normals: Vectors  # s, from the other ship towards us
    gap_m: Floats  # across s, between the hulls as they lie at that moment
    least_m: Floats  # the gap that keeps d_min until halfway to the next moment, whatever way they move
    cushion_m: float
    edge_m: Floats  # where our hull begins, measured along s from the origin

    @classmethod
    def between(
        cls,
        own: Track,
        hull: Hull,
        other: Track,
        other_hull: Hull,
        d_min: float,
        theirs: Floats | None = None,
        yardstick: Hull | None = None,
    ) -> "Water":
        """With the other ship's multipliers, `theirs`, it is the consensus problem that gives s."""
        beam_m = max(hull.beam_m, (yardstick or other_hull).beam_m)
        pair = Pair.of(own, hull, other, other_hull)
        swept = pair.swept()
        normals = swept.widest()
        if theirs is not None:
            kept_m = d_min + (TOLERANCE_BEAMS + CUSHION_BEAMS) * beam_m
            normals = swept.agreed(theirs, PULL_BEAMS * other_hull.beam_m, kept_m)
        # The guard measures along the hulls' axes, so corner to corner it finds less than there is.
        turned = normals * np.exp(-1j * np.array([own.heading, other.heading]))
        least_m = d_min * (abs(turned.real) + abs(turned.imag)).min(axis=0) + TOLERANCE_BEAMS * beam_m
        least_m += abs(dot(normals, swept.spans[-1])) + _swing_m(own, hull) + _swing_m(other, other_hull)
        edge_m = dot(normals, own.north + 1j * own.east) - abs(dot(normals, pair.spans[:2])).sum(axis=0)
        return cls(normals, pair.gap_m(normals), least_m, CUSHION_BEAMS * beam_m, edge_m)

    @property
    def spare_m(self) -> Floats:
        return self.gap_m - self.least_m


def room_alone_m(water: Water, other: NearShip) -> Floats:
    """How far we may close on a ship that will do nothing for us. Negative, how far we must move away."""
    room_m = water.spare_m - water.cushion_m
    if other.ship.cooperates:
        return room_m
    track, most_m = other.track, MOST_DOUBT_BEAMS * other.ship.hull.beam_m
    speed_mps = np.hypot(np.gradient(track.east, track.times), np.gradient(track.north, track.times))
    ahead_s = track.times - track.times[0] + other.ship.age_s
    return np.asarray(room_m - np.minimum(other.doubt_per_m * speed_mps * ahead_s, most_m))


def room_m(water: Water, other: NearShip, told: Told | None, pressure: float) -> Floats:
    """The same, when the other ship is planning at this very moment, from the same two plans.

    Each takes at most half of the spare water, so the two new plans are clear of each other as well as of the
    old ones. Within that, room goes to the ship that it saves most, until both press equally: which is the
    condition for the centralised optimum.
    """
    alone_m = room_alone_m(water, other)
    if not other.ship.cooperates:
        return alone_m
    if told is None:
        return np.minimum(alone_m, alone_m / 2)
    advantage = (pressure - told.pressure) / (pressure + told.pressure + NO_PRESSURE)
    # Room that is wanted soon is costly to give, and bargaining over it would swing to and fro.
    notice = np.minimum(np.linspace(0.0, 1 / FULL_NOTICE, len(alone_m)), 1.0) ** 2
    bargained_m = np.where(alone_m > 0, 0.5, other.share) * alone_m + notice * advantage * water.cushion_m / 2
    return np.asarray(np.minimum(bargained_m, np.minimum(water.spare_m, water.spare_m / 2)))


def _swing_m(track: Track, hull: Hull) -> Floats:
    """How far the bow and stern swing in half a step."""
    return np.asarray(abs(np.gradient(track.heading)) * hull.length_m / 4)
