"""Where two ships have no room to pass. The rules and the planner must mean the same by it."""

from typing import NamedTuple

import numpy as np

from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.hulls import Hull

SPARE_BEAMS = 1.2  # of the wider ship: between the two hulls and to both banks, together


class Stretch(NamedTuple):
    from_m: float
    to_m: float


def width_to_pass_m(a: Hull, b: Hull) -> float:
    return a.beam_m + b.beam_m + SPARE_BEAMS * max(a.beam_m, b.beam_m)


def stretches(stations_m: Floats, narrow: Flags, waiting_room_m: float) -> list[Stretch]:
    """Two narrows with less than `waiting_room_m` between them count as one."""
    edges = np.flatnonzero(np.diff(narrow, prepend=False, append=False))
    found: list[Stretch] = []
    for from_m, to_m in zip(stations_m[edges[::2]], stations_m[edges[1::2] - 1], strict=True):
        if found and from_m - found[-1].to_m < waiting_room_m:
            from_m = found.pop().from_m
        found.append(Stretch(float(from_m), float(to_m)))
    return found
