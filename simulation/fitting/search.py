"""Least squares on a shrinking grid, which also finds every profile that fits nearly as well as the best.

A limit that the trial never reached leaves the sum of squares flat, where a gradient method would stall at
its first guess and report that.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.simulation.fitting.responses import Misses

GRID_SIZE = 800
ROUNDS = 8
SCAN_POINTS = 200
SIGMAS = 3.0


@dataclass(frozen=True)
class Found:
    best: dict[str, float]
    ranges: dict[str, tuple[float, float]]  # of the profiles that the trial cannot tell from the best
    misses: Floats


def search(
    misses_of: Callable[..., Misses], limits: Mapping[str, tuple[float, float]], any_offset: bool = False
) -> Found:
    """With `any_offset`, a steady miss is forgiven, as between two compasses."""
    names, whole = list(limits), np.log(list(limits.values()))

    def run(profiles: Floats) -> Misses:
        return misses_of(**dict(zip(names, np.exp(profiles.T), strict=True)))

    tried, costs, box = np.empty((0, len(names))), np.empty(0), whole
    points = int(min(21, GRID_SIZE ** (1 / np.count_nonzero(np.ptp(whole, axis=1)))))
    for done in range(ROUNDS + 1):
        profiles = _grid(box, points) if done < ROUNDS else _scans(tried[costs.argmin()], whole)
        tried, costs = np.vstack((tried, profiles)), np.append(costs, _costs(run(profiles), any_offset))
        # While the grid is coarse its misses say little of the noise, so it keeps a fixed margin.
        near, room = tried[costs <= 1.1 * costs.min()], np.ptp(box, axis=1) / 4
        box = np.clip(np.stack((near.min(0) - room, near.max(0) + room), axis=1), whole[:, :1], whole[:, 1:])

    best = tried[costs.argmin()]
    misses = np.concatenate(list(run(best[None])))
    misses -= misses.mean() if any_offset else 0.0
    near = np.exp(tried[costs <= costs.min() * (1 + SIGMAS**2 / _independent(misses)) + 1e-12])
    return Found(
        dict(zip(names, np.exp(best).tolist(), strict=True)),
        {name: (float(each.min()), float(each.max())) for name, each in zip(names, near.T, strict=True)},
        misses,
    )


def _grid(box: Floats, points: int) -> Floats:
    axes = [np.unique(np.linspace(low, high, points)) for low, high in box]
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(box))


def _scans(best: Floats, whole: Floats) -> Floats:
    """Each figure in turn from end to end, most finely near the best, with the others held."""
    steps = np.linspace(-1, 1, SCAN_POINTS) ** 3
    scans = [best + np.outer(steps, along) for along in np.diag(np.ptp(whole, axis=1))]
    return np.asarray(np.clip(np.vstack(scans), whole[:, 0], whole[:, 1]))


def _costs(misses: Misses, any_offset: bool) -> Floats:
    total = squares = np.zeros(1)
    count = 0
    for miss in misses:
        total, squares, count = total + miss, squares + miss * miss, count + 1
    return np.maximum(squares / count - any_offset * (total / count) ** 2, 0.0)


def _independent(misses: Floats) -> float:
    """How many samples they are worth. A model's error lasts, so it does not average out as noise does."""
    count = len(misses)
    lagged = np.fft.irfft(np.abs(np.fft.rfft(misses, 2 * count)) ** 2)[:count]
    if lagged[0] <= 0:
        return count
    lasts = int(np.argmax(np.append(lagged, 0.0) <= 0))
    return float(count / max(1.0, 2 * lagged[:lasts].sum() / lagged[0] - 1))
