"""Algorithm 1 for one pair of ships: their shared relative position, and its multipliers.

The multiplier is kept as a push, which is -lambda / rho and points away from the other ship. Each ship
takes the relative position, less the push, to the nearest place outside the other's ellipse. The shared one
is the mean of their two answers (equation 16), so all they need tell each other is how far they moved it.
"""

from typing import NamedTuple

import numpy as np

from vaarweg.guidance.planners.close.contouring.discs import HullEllipse, way_out
from vaarweg.guidance.planners.close.traffic import NearShip
from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.tracks import Track

MOST_PUSH = 0.4  # of the ellipse's width. More could carry a disc past its centre, and turn the push round
STALE_PERIODS = 3.0


class Update(NamedTuple):
    """In metres east and north, at each moment."""

    ours: Floats  # our half of equation 16
    push: Floats  # after step 14
    pull: Floats  # from our last position to where the augmented Lagrangian is least


def update(discs: Floats, ellipse: HullEllipse, push: Floats, theirs: Floats | None) -> Update:
    """Steps 10 and 14. Without a message from the other ship, our own view stands for both."""
    ours = _limited(way_out(discs - push[:, None], ellipse), ellipse)
    agreed = ours if theirs is None else (ours - _limited(theirs, ellipse)) / 2
    return Update(ours, agreed, 2 * agreed - push)


def terms_for(own: Track, ours: Floats) -> Floats:
    """Rows of seconds into our plan, and metres ahead and to starboard: ships' planes may differ."""
    ahead_m, aside_m = resolve(ours[0], ours[1], np.sin(own.heading), np.cos(own.heading))
    return np.concatenate((own.times - own.times[0], ahead_m, aside_m))


def heard_from(other: NearShip, period_s: float) -> Floats | None:
    """The other ship's half, on our times and in our plane, unless it is stale or makes no sense."""
    terms, from_s, times = other.ship.terms, other.ship.terms_from_s, other.track.times
    if terms is None or not len(terms) or len(terms) % 3 or times[0] - from_s > STALE_PERIODS * period_s:
        return None
    elapsed_s, *rows = terms.reshape(3, -1)
    if (elapsed_s[1:] <= elapsed_s[:-1]).any():
        return None
    ahead_m, aside_m = (np.interp(times - from_s, elapsed_s, row) for row in rows)
    sin, cos = np.sin(other.track.heading), np.cos(other.track.heading)
    return np.array((ahead_m * sin + aside_m * cos, ahead_m * cos - aside_m * sin))


def _limited(move: Floats, ellipse: HullEllipse) -> Floats:
    most_m = MOST_PUSH * ellipse.wide_m
    return np.asarray(move * (most_m / np.maximum(np.hypot(*move), most_m)))
