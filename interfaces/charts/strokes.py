"""Joining the pieces of a network into long lines, as a skipper sees one canal run on through junctions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from vaarweg.interfaces.charts.chart import CentreLine
from vaarweg.nautical.geometry import Flags, Floats

SNAP_M = 1.0  # ends this near each other meet
LOOK_M = 25.0  # an end's direction is taken over this length, as the last metres are often drawn crooked
JUNCTION_TURN = math.radians(45)
BEND_TURN = math.radians(110)  # where no third line meets them


@dataclass(frozen=True)
class Stroke:
    name: str
    points: Floats  # [point, east or north]
    widths_m: Floats  # NaN until it is known

    @classmethod
    def of(cls, line: CentreLine) -> Self:
        points = shapely.get_coordinates(line.shape)
        return cls(line.name, points, np.full(len(points), line.width_m or np.nan))

    @property
    def along_m(self) -> Floats:
        return np.concatenate(([0.0], np.cumsum(np.hypot(*np.diff(self.points, axis=0).T))))

    @property
    def length_m(self) -> float:
        return float(self.along_m[-1])

    @property
    def directions(self) -> Floats:
        """Unit vectors along it."""
        steps = np.gradient(self.points, axis=0)
        return np.asarray(steps / np.maximum(np.hypot(*steps.T), 1e-9)[:, None])

    def at(self, stations_m: Floats) -> Self:
        along_m = self.along_m
        east, north, widths_m = (np.interp(stations_m, along_m, x) for x in (*self.points.T, self.widths_m))
        return replace(self, points=np.column_stack((east, north)), widths_m=widths_m)

    def stations_m(self, step_m: float) -> Floats:
        return np.linspace(0.0, self.length_m, max(3, math.ceil(self.length_m / step_m) + 1))

    def only(self, kept: slice | Flags) -> Self:
        return replace(self, points=self.points[kept], widths_m=self.widths_m[kept])

    def inside(self, area: BaseGeometry) -> Flags:
        return np.asarray(shapely.intersects_xy(area, *self.points.T))

    def runs(self, kept: Flags) -> list[Self]:
        edges = np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2)
        return [self.only(slice(first, end)) for first, end in edges if end - first > 1]


def spots_at(points: Floats) -> NDArray[np.object_]:
    return np.asarray(shapely.points(points))


def strokes(pieces: Sequence[Stroke], snaps_m: Floats | float = SNAP_M) -> list[Stroke]:
    """The longest first. End 2k is the start of piece k, and end 2k + 1 its finish."""
    partners = _partners(pieces, snaps_m) if pieces else {}
    used, joined = set[int](), []
    # Free ends come first, so that only a ring is opened in its middle.
    for start in sorted(range(2 * len(pieces)), key=lambda end: end in partners):
        chain = []
        end: int | None = start
        while end is not None and end // 2 not in used:
            used.add(end // 2)
            chain.append(pieces[end // 2].only(slice(None, None, -1 if end % 2 else 1)))
            end = partners.get(end ^ 1)
        if chain:
            joined.append(_joined(chain))
    return sorted(joined, key=lambda stroke: -stroke.length_m)


def _partners(pieces: Sequence[Stroke], snaps_m: Floats | float) -> dict[int, int]:
    """Pair the ends that meet, the straightest first."""
    ends = np.concatenate([piece.points[[0, -1]] for piece in pieces])
    inwards = np.concatenate([x.at(np.array([LOOK_M, x.length_m - LOOK_M])).points for x in pieces]) - ends
    inwards /= np.maximum(np.hypot(*inwards.T), 1e-9)[:, None]
    spots = spots_at(ends)
    a, b = shapely.STRtree(spots).query(spots, "dwithin", distance=snaps_m)
    a, b = a[a // 2 != b // 2], b[a // 2 != b // 2]
    others = np.bincount(a, minlength=len(ends))
    turns = np.arccos(np.clip(-(inwards[a] * inwards[b]).sum(axis=1), -1, 1))
    fits = turns <= np.where(np.maximum(others[a], others[b]) > 1, JUNCTION_TURN, BEND_TURN)
    partners: dict[int, int] = {}
    for _, one, other in sorted(zip(turns[fits].tolist(), a[fits].tolist(), b[fits].tolist(), strict=True)):
        if one not in partners and other not in partners:
            partners[one], partners[other] = other, one
    return partners


def _joined(chain: list[Stroke]) -> Stroke:
    """Two pieces meet halfway between their ends at the lesser width, and the wider one then opens out."""
    name = max(chain, key=lambda piece: (bool(piece.name), piece.length_m)).name
    points, widths_m = chain[0].points[:1].tolist(), chain[0].widths_m[:1].tolist()
    for piece in chain:
        opening_m = min(LOOK_M / 5, piece.length_m / 3)
        piece = piece.at(np.union1d(piece.along_m, [opening_m, piece.length_m - opening_m]))
        points[-1] = (points[-1] + piece.points[0]) / 2
        widths_m[-1] = min(widths_m[-1], piece.widths_m[0])
        points.extend(piece.points[1:])
        widths_m.extend(piece.widths_m[1:])
    return Stroke(name, np.array(points), np.array(widths_m))
