"""GPX 1.0 and 1.1: a route, else a track, else the loose waypoints."""

import math
from itertools import groupby

from shapely import LineString

from vaarweg.interfaces.routes.markup import Element
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint
from vaarweg.nautical.geometry import KNOT_MPS

THINNED_ABOVE = 200
TOLERANCE_M = 1.0
_DEGREE_M = 111_320
_STRETCH = 500  # points at a time, which bounds the time that Douglas-Peucker can take


def read_gpx(root: Element, source: RouteSource) -> Route:
    title = root.text("metadata", "name") or root.text("name")
    if routes := [each for each in root.all("rte") if each.all("rtept")]:
        route = _first(routes, "route", source)
        points = route.all("rtept")
        planned_kn = route.text("extensions", "planned_speed")  # OpenCPN's
        planned_mps = source.amount(planned_kn, KNOT_MPS, f"{route.place}: planned_speed")
        waypoints = [_waypoint(point, source, planned_mps) for point in points]
        return source.route("GPX", route.text("name") or title, waypoints)
    if tracks := [each for each in root.all("trk") if each.all("trkseg", "trkpt")]:
        track = _first(tracks, "track", source)
        if (segments := len(track.all("trkseg"))) > 1:
            source.warn(f"The track's {segments} segments are joined by straight legs.")
        fixes = (source.position(p.get("lat"), p.get("lon"), p.place) for p in track.all("trkseg", "trkpt"))
        moving = [Waypoint(*position) for position, _ in groupby(fixes)]
        return source.route("GPX", track.text("name") or title, _thinned(moving, source))
    points = root.all("wpt")
    source.warn("There is no route or track, so the loose waypoints are joined in the file's order.")
    return source.route("GPX", title, [_waypoint(point, source, None) for point in points])


def _first(found: list[Element], kind: str, source: RouteSource) -> Element:
    if len(found) > 1:
        name = found[0].text("name") or "unnamed"
        source.warn(f"Of {len(found)} {kind}s the first is used ({name:.80}). For another, export it alone.")
    return found[0]


def _waypoint(point: Element, source: RouteSource, planned_mps: float | None) -> Waypoint:
    leg_kn = point.inherited("extensions", "rte_properties").get("planned_speed")
    return Waypoint(
        *source.position(point.get("lat"), point.get("lon"), point.place),
        name=point.text("name"),
        speed_mps=source.amount(leg_kn, KNOT_MPS, f"{point.place}: planned_speed") or planned_mps,
    )


def _thinned(track: list[Waypoint], source: RouteSource) -> list[Waypoint]:
    """A recorded track has far more points than a route needs."""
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
