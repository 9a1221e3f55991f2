"""Splitting land into the convex pieces that the solver needs."""

from itertools import combinations

import shapely
from shapely import Polygon

SLIVER_M2 = 1e-6


def convex_pieces(land: shapely.Geometry) -> list[Polygon]:
    """Triangles, joined for as long as they stay convex."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(land))
    pieces: list[Polygon] = [each for each in triangles if each.area > SLIVER_M2]
    while pair := next((pair for pair in combinations(pieces, 2) if _convex_together(*pair)), None):
        pieces = [each for each in pieces if each is not pair[0] and each is not pair[1]]
        pieces.append(shapely.convex_hull(shapely.union(*pair)))  # type: ignore[arg-type]
    return pieces


def _convex_together(one: Polygon, other: Polygon) -> bool:
    return one.intersects(other) and one.union(other).convex_hull.area - one.area - other.area < SLIVER_M2
