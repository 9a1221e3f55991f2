"""Dense lines, as a receiver records them or a plotter computes them."""

import math
from collections.abc import Sequence

from shapely import LineString

from vaarweg.interfaces.routes.route import RouteSource, Waypoint

THINNED_ABOVE = 200
TOLERANCE_M = 1.0
_DEGREE_M = 111_320
_STRETCH = 500  # points at a time, which bounds the time that Douglas-Peucker can take


def thinned(pieces: Sequence[list[Waypoint]], source: RouteSource) -> list[Waypoint]:
    """Each piece starts where the one before it ends. Those ends are always kept."""
    count = 1 + sum(len(piece) - 1 for piece in pieces)
    kept = pieces[0][:1]
    for piece in pieces:
        for start in range(0, len(piece) - 1, _STRETCH):
            stretch = piece[start : start + _STRETCH + 1]
            kept += _corners(stretch) if count > THINNED_ABOVE and len(stretch) > 2 else stretch[1:]
            source.limit(len(kept))
    if len(kept) < count:
        source.warn(f"The track's {count} points are thinned to {len(kept)}, within {TOLERANCE_M:g} m.")
        source.skip("points that are thinned out", count - len(kept))
    return kept


def place_of(waypoint: Waypoint) -> tuple[float, float]:
    return waypoint.lat_deg, waypoint.lon_deg


def _corners(stretch: list[Waypoint]) -> list[Waypoint]:
    east_m = _DEGREE_M * math.cos(math.radians(stretch[0].lat_deg))
    # The height carries each point's index through.
    line = LineString([(p.lon_deg * east_m, p.lat_deg * _DEGREE_M, i) for i, p in enumerate(stretch)])
    return [stretch[int(i)] for *_, i in line.simplify(TOLERANCE_M, preserve_topology=False).coords[1:]]
