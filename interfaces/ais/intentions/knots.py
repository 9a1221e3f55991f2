"""The few poses of a track that describe it best."""

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track

FAR_END_WEIGHT = 1 / 2  # the far end of a plan is sent again before the ship gets there


def best_knots(track: Track, length_m: float, legs: int) -> list[int]:
    """The indices, first and last included, of the legs that misplace the hull least at the worst moment."""
    count = len(track.times)
    weights = np.linspace(1.0, FAR_END_WEIGHT, count)
    places, swings_m = track.east + 1j * track.north, track.heading * length_m / 2
    errors_m = np.full((count, count), np.inf)  # of one straight leg, indexed [start, end]
    for start in range(count - 1):
        steps = np.arange(1, count - start)
        shares = steps / steps[:, None]  # of the leg, indexed [end, moment]
        runs = (values[start + 1 :] - values[start] for values in (places, swings_m))
        off_m = sum(abs(run - shares * run[:, None]) for run in runs) * weights[start + 1 :]
        errors_m[start, start + 1 :] = np.where(shares <= 1, off_m, 0.0).max(axis=1)

    # Fourth powers stand in for the worst leg, and still spend spare knots well elsewhere.
    costs = errors_m**4
    least, starts = costs[0], []
    for _ in range(legs - 1):
        through = least[:, None] + costs
        starts.append(through.argmin(axis=0))
        least = through.min(axis=0)
    knots = [count - 1]
    for best_start in reversed(starts):
        knots.append(int(best_start[knots[-1]]))
    return [0, *reversed(knots)]


def fitted(offsets: Floats, knots: list[int]) -> Floats:
    """At the knots, by least squares, so that legs do not all cut inside a bend. The first stays at zero."""
    shares = np.array([np.interp(np.arange(len(offsets)), knots, row) for row in np.eye(len(knots))[1:]])
    return np.append(0.0, np.linalg.lstsq(shares.T, offsets, rcond=None)[0])
