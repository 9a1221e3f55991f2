"""All that a craft can touch, as half-planes to stay beyond, and the risk that positions run."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations
from statistics import NormalDist
from typing import Self

import numpy as np

from vaarweg.nautical.geometry import Floats, Indices
from vaarweg.shore.planning.problem import FleetProblem

NOBODY = -1
PADDING_M = 0.002  # on every face, so that the solver's tolerances never eat into the real clearance
_LEAST_SIGMA_M = 0.01
_FAR_SIGMAS = 6.0
_SQUARE = np.array([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]])


def tail(sigmas: Floats) -> Floats:
    """The chance that a Gaussian strays this far to one side."""
    return np.array([math.erfc(z) / 2 for z in (sigmas / math.sqrt(2)).flat]).reshape(sigmas.shape)


def sigmas_for(risks: Floats) -> Floats:
    inverse = NormalDist().inv_cdf
    return np.array([-inverse(risk) for risk in np.maximum(risks, 1e-16).flat]).reshape(risks.shape)


def spreads_m(problem: FleetProblem) -> Floats:
    moments = np.arange(problem.steps + 1)
    return np.sqrt([craft.start_sigma_m**2 + moments * craft.step_sigma_m**2 for craft in problem.crafts])


@dataclass(frozen=True, eq=False)
class Hazards:
    """One row for each craft with each wall, obstacle and other craft.

    A craft is clear when `normal . (its position - the other's position) >= offset` for some face.
    """

    craft: Indices
    other: Indices  # NOBODY for a wall or an obstacle
    faces: Indices  # how many; the last is repeated to fill the arrays
    normals: Floats  # [hazard, face, east or north]
    offsets_m: Floats  # [hazard, face]
    sigmas_m: Floats  # [hazard, moment]

    @classmethod
    def of(cls, problem: FleetProblem) -> Self:
        spreads = np.maximum(spreads_m(problem), _LEAST_SIGMA_M)
        ends = np.array([[craft.start, craft.goal] for craft in problem.crafts], dtype=float)
        radii = [craft.radius_m for craft in problem.crafts]
        walls = -_outward(problem.basin)
        obstacles = [(corners, _blunted(_outward(corners))) for corners in problem.obstacles]
        rows: list[tuple[int, int, Floats, Floats, Floats]] = []
        for i, radius in enumerate(radii):
            for wall in walls:
                offset = (problem.basin @ wall).min(keepdims=True) + radius
                rows.append((i, NOBODY, wall[None], offset, spreads[i]))
            for corners, normals in obstacles:
                rows.append((i, NOBODY, *_faces(corners, normals, radius, ends[i], spreads[i]), spreads[i]))
        for i, j in combinations(range(len(radii)), 2):
            spread = np.hypot(spreads[i], spreads[j])
            faces = _faces(np.zeros((1, 2)), _SQUARE, radii[i] + radii[j], ends[i] - ends[j], spread)
            rows.append((i, j, *faces, spread))
        counts = np.array([len(row[2]) for row in rows])
        fills = np.minimum(np.arange(counts.max()), counts[:, None] - 1)
        return cls(
            craft=np.array([row[0] for row in rows]),
            other=np.array([row[1] for row in rows]),
            faces=counts,
            normals=np.array([row[2][fill] for row, fill in zip(rows, fills, strict=True)]),
            offsets_m=np.array([row[3][fill] for row, fill in zip(rows, fills, strict=True)]) + PADDING_M,
            sigmas_m=np.array([row[4] for row in rows]),
        )

    def met_by(self, crafts: Collection[int], among: Collection[int] = ()) -> "Hazards":
        """Those that these crafts run alone, with each other, and with the crafts they sail among."""
        present = [*crafts, *among, NOBODY]
        theirs = np.isin(self.craft, list(crafts)) | np.isin(self.other, list(crafts))
        keep = theirs & np.isin(self.craft, present) & np.isin(self.other, present)
        return Hazards(**{name: column[keep] for name, column in vars(self).items()})

    def raw_gaps_m(self, positions_m: Floats) -> Floats:
        """[hazard, moment, face]: how far beyond each face the craft is."""
        others = np.where((self.other == NOBODY)[:, None, None], 0.0, positions_m[self.other])
        return (positions_m[self.craft] - others) @ self.normals.swapaxes(1, 2) - self.offsets_m[:, None]

    def gaps_m(self, positions_m: Floats) -> Floats:
        """The same, but a face counts only if the leg to that moment also began beyond it."""
        gaps = self.raw_gaps_m(positions_m)
        gaps[:, 1:][gaps[:, :-1] < -PADDING_M] = -np.inf
        return gaps

    def risks(self, positions_m: Floats, padded: bool = False) -> Floats:
        """[hazard, moment]: a bound on the chance of contact; a half or more where a leg cuts through."""
        clearances = self.gaps_m(positions_m).max(axis=2) + (0.0 if padded else PADDING_M)
        return tail(clearances / self.sigmas_m)


def _outward(corners: Floats) -> Floats:
    edges = np.roll(corners, -1, axis=0) - corners
    turn = np.sign(np.sum(corners[:, 0] * edges[:, 1] - corners[:, 1] * edges[:, 0]))
    edges = edges[edges.any(axis=1)]
    normals: Floats = turn * edges[:, ::-1] * [1.0, -1.0] / np.linalg.norm(edges, axis=1, keepdims=True)
    return normals


def _blunted(normals: Floats) -> Floats:
    """With a face across each sharp corner, whose margins would otherwise meet far out in the water."""
    following = np.roll(normals, -1, axis=0)
    across = (normals + following)[np.sum(normals * following, axis=1) < -0.1]
    return np.vstack([normals, across / np.linalg.norm(across, axis=1, keepdims=True)])


def _faces(
    corners: Floats, normals: Floats, radius_m: float, ends: Floats, sigmas_m: Floats
) -> tuple[Floats, Floats]:
    """A start or goal close off a corner gets a face of its own, so that the berth stays usable."""
    for end in ends:
        rays = end - corners
        lengths = np.linalg.norm(rays, axis=1)
        gap = (rays @ normals.T).min(axis=0).max()
        if lengths.min() > 0 and gap < radius_m + _FAR_SIGMAS * sigmas_m[-1]:
            towards = rays[lengths.argmin()] / lengths.min()
            if (rays @ towards).min() > gap + PADDING_M:
                normals = np.vstack([normals, towards])
    return normals, (corners @ normals.T).max(axis=0) + radius_m
