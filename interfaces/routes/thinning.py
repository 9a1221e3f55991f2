"""A recorded track has far more points than a route needs."""

import math

from shapely import LineString

from vaarweg.interfaces.routes.route import Waypoint
from vaarweg.interfaces.routes.source import RouteSource

THINNED_ABOVE = 200
TOLERANCE_M = 1.0
_DEGREE_M = 111_320
_STRETCH = 500  # points at a time, which bounds the time that Douglas-Peucker can take


def thinned(track: list[Waypoint], source: RouteSource) -> list[Waypoint]:
    if len(track) <= THINNED_ABOVE:
        return track
    kept = [track[0]]
    for start in range(0, len(track) - 1, _STRETCH):
        stretch = track[start : start + _STRETCH + 1]
        east_m = _DEGREE_M * math.cos(math.radians(stretch[0].lat_deg))
        # The height carries each point's index through.
        line = LineString([(p.lon_deg * east_m, p.lat_deg * _DEGREE_M, i) for i, p in enumerate(stretch)])
        kept += [stretch[int(i)] for *_, i in line.simplify(TOLERANCE_M, preserve_topology=False).coords[1:]]
        source.limit(len(kept))
    if len(kept) < len(track):
        source.warn(f"The track's {len(track)} points are thinned to {len(kept)}, within {TOLERANCE_M:g} m.")
    return kept
