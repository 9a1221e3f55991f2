"""What keeps one vessel from passing, and what to say of it."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from vaarweg.guidance.routing.crossings import LOCK_SPARE_LENGTHS, too_low, too_short
from vaarweg.nautical.structures import Fit, Structures
from vaarweg.nautical.vessel import Vessel


class Obstacle(NamedTuple):
    shape: BaseGeometry
    problem: str


def obstacles(vessel: Vessel, structures: Structures) -> Iterator[Obstacle]:
    for overhead in structures.overheads:
        for span, fit in overhead.fits(vessel.air_draught_m).items():
            if fit is Fit.TOO_LOW:
                yield Obstacle(span.shape, too_low(overhead, vessel.air_draught_m or 0.0))
    needed_m = (1 + LOCK_SPARE_LENGTHS) * vessel.hull.length_m
    for lock in structures.locks:
        chamber_m = max((a.shape.distance(b.shape) for a, b in combinations(lock.gates, 2)), default=needed_m)
        if chamber_m < needed_m:
            yield Obstacle(lock.shape, too_short(lock, chamber_m, needed_m))


def doubtful(vessel: Vessel, structures: Structures) -> list[BaseGeometry]:
    """The spans before which the ship would have to wait."""
    fits = (each for overhead in structures.overheads for each in overhead.fits(vessel.air_draught_m).items())
    return [span.shape for span, fit in fits if fit in (Fit.WHEN_OPEN, Fit.UNKNOWN)]
