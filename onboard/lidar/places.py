"""Points on the water as complex numbers, north real and east imaginary, and the boxes around them."""

import cmath
import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vaarweg.nautical.geometry import Floats, Indices
from vaarweg.nautical.hulls import Hull

Places: TypeAlias = NDArray[np.complex128]

NOWHERE: Places = np.empty(0, complex)
HEADINGS = np.radians(np.arange(0.0, 90.0, 6.0))  # a box is tried on each


class Box(NamedTuple):
    centre: complex
    heading: float
    hull: Hull

    @classmethod
    def along(cls, heading: float, places: Places, least_m: float) -> "Box":
        """The least box on this heading that holds the places."""
        turn = cmath.rect(1.0, heading)
        parts = pairs(places / turn)
        low, high = complex(*parts.min(axis=0)), complex(*parts.max(axis=0))
        size = high - low
        return cls((low + high) / 2 * turn, heading, Hull(max(size.real, least_m), max(size.imag, least_m)))

    @classmethod
    def around(cls, places: Places, least_m: float) -> "Box":
        """With its sides as near to the places as can be, so that two sides of a hull give that hull."""
        about = places - places.mean()
        headings = np.append(cmath.phase((about * about).sum()) / 2, HEADINGS)
        turned = np.exp(-1j * headings)[:, None] * about
        parts = np.stack((turned.real, turned.imag))
        inside_m = np.minimum(parts - parts.min(axis=2)[..., None], parts.max(axis=2)[..., None] - parts)
        box = cls.along(float(headings[inside_m.min(axis=0).sum(axis=1).argmin()]), places, least_m)
        if box.hull.length_m >= box.hull.beam_m:
            return box
        return cls(box.centre, box.heading + math.pi / 2, Hull(box.hull.beam_m, box.hull.length_m))

    def seen(self, places: Places) -> Places:
        """Ahead of its centre, and to starboard."""
        return np.asarray((places - self.centre) * cmath.rect(1.0, -self.heading))

    def distances_m(self, places: Places) -> Floats:
        seen = self.seen(places)
        return np.hypot(
            np.maximum(abs(seen.real) - self.hull.length_m / 2, 0.0),
            np.maximum(abs(seen.imag) - self.hull.beam_m / 2, 0.0),
        )

    @property
    def corners(self) -> Places:
        half = complex(self.hull.length_m, self.hull.beam_m) / 2
        corners = np.array([half, half.conjugate(), -half, -half.conjugate()])
        return np.asarray(self.centre + corners * cmath.rect(1.0, self.heading))


def pairs(places: Places) -> Floats:
    """As [place, real or imaginary]."""
    return np.ascontiguousarray(places).view(np.float64).reshape(-1, 2)


def one_per_cell(places: Places, origin: complex, least_m: float, share: float) -> tuple[Indices, Indices]:
    """The first place in each cell, and each place's cell. Far off, cells are up to a share of the range."""
    level = np.log2(np.maximum(share * abs(places - origin) / least_m, 1.0)) // 1
    north, east = (pairs(places) // (least_m * 2**level)[:, None]).astype(np.int64).T
    keys = (north * 2**29 + east) * 32 + level.astype(np.int64)
    _, firsts, cells = np.unique(keys, return_index=True, return_inverse=True)
    return firsts, cells


def bounds(group: Places) -> tuple[complex, complex]:
    """Its centre, and its size to the north and the east."""
    parts = pairs(group)
    low, high = complex(*parts.min(axis=0)), complex(*parts.max(axis=0))
    return (low + high) / 2, high - low
