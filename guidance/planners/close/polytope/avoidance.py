"""The collision-avoidance problem (Visser 2.12 and 3.5), solved for rectangles without a solver.

Its variable s is a unit vector from the other hull to ours. Given s, the best multipliers of a rectangle are
the parts of s along its four faces, and the objective is the width of the water between the hulls across s.
Vectors are complex numbers, north + i east, so that a heading is an argument.
"""

from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

Vectors: TypeAlias = NDArray[np.complex128]
Scalar = TypeVar("Scalar", bound=np.generic)

FACES = np.array([1, 1j, -1, -1j])  # bow, starboard, stern and port, in a hull's own frame
SEARCH = np.linspace(0.0, 1.0, 17)[:, None]
REFINEMENTS = 3


def dot(a: Vectors, b: Vectors) -> Floats:
    return a.real * b.real + a.imag * b.imag


def multipliers(outward: Vectors) -> Floats:
    """The lambda of each face, indexed [..., face], for a unit vector in the hull's own frame."""
    return np.maximum(dot(outward[..., None], FACES), 0.0)


@dataclass(frozen=True, eq=False)
class Pair:
    """Two hulls at each moment of a horizon.

    They touch when `apart` lies in their Minkowski sum: the polygon of all sums of the `spans`, each taken
    between -1 and 1 times. So their closest points are those of one point and one convex polygon.
    """

    apart: Vectors  # from the other ship's centre to ours
    spans: Vectors  # [span, moment]: half the length and beam, ours first, and perhaps their run
    other_bow: Vectors

    @classmethod
    def of(cls, own: Track, own_hull: Hull, other: Track, other_hull: Hull) -> "Pair":
        bow, other_bow = np.exp(1j * own.heading), np.exp(1j * other.heading)
        ours = own_hull.length_m * bow, own_hull.beam_m * 1j * bow
        theirs = other_hull.length_m * other_bow, other_hull.beam_m * 1j * other_bow
        apart = own.north - other.north + 1j * (own.east - other.east)
        return cls(apart, np.array((*ours, *theirs)) / 2, other_bow)

    def swept(self) -> "Pair":
        """Each moment then stands for the time from halfway since the last to halfway to the next."""
        return Pair(self.apart, np.vstack((self.spans, np.gradient(self.apart) / 2)), self.other_bow)

    def gap_m(self, normals: Vectors) -> Floats:
        """The objective (2.12a) for unit vectors indexed [..., moment]. It is at most the distance."""
        return np.asarray(dot(normals, self.apart) - abs(dot(normals[..., None, :], self.spans)).sum(axis=-2))

    def widest(self) -> Vectors:
        """The s of 2.12. Where the hulls overlap and 2.12 has no answer, the shortest way out."""
        spans = np.where(np.angle(self.spans) < 0, -self.spans, self.spans)
        spans = np.take_along_axis(spans, np.angle(spans).argsort(axis=0), axis=0)
        corners = 2 * spans.cumsum(axis=0) - spans.sum(axis=0)
        # The closest point is a corner or lies on an edge.
        ways = np.vstack((self.apart - corners, self.apart + corners, 1j * spans, -1j * spans))
        return _best(normals := np.exp(1j * np.angle(ways)), self.gap_m(normals))

    def agreed(self, theirs: Floats, pull_m: Floats | float, least_m: float) -> Vectors:
        """The s of 3.5, drawn to the other ship's multipliers by rho = `pull_m` while `least_m` is kept.

        It lies on the arc from the widest s to theirs, so a search along that arc finds it.
        """
        widest = self.widest()
        arc = np.angle(theirs @ FACES * self.other_bow / widest)
        low, high, best = np.zeros(len(arc)), np.ones(len(arc)), np.zeros(len(arc))
        for _ in range(REFINEMENTS):
            shares = low + SEARCH * (high - low)
            normals = widest * np.exp(1j * arc * shares)
            gaps_m = self.gap_m(normals)
            discord = np.linalg.norm(multipliers(normals / self.other_bow) - theirs, axis=-1)
            best = _best(shares, np.where(gaps_m >= least_m, gaps_m - pull_m * discord, -np.inf))
            step = (high - low) * SEARCH[1]
            low, high = np.maximum(best - step, 0.0), np.minimum(best + step, 1.0)
        return np.asarray(widest * np.exp(1j * arc * best))


def _best(candidates: NDArray[Scalar], scores: Floats) -> NDArray[Scalar]:
    best: NDArray[Scalar] = candidates[scores.argmax(axis=0), np.arange(scores.shape[1])]
    return best
