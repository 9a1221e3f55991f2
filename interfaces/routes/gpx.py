"""GPX 1.0 and 1.1: a route, else a track, else the loose waypoints."""

from itertools import groupby, pairwise

from vaarweg.interfaces.routes.markup import Element, skip_unread
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint
from vaarweg.interfaces.routes.tracks import place_of, thinned
from vaarweg.nautical.geometry import KNOT_MPS


def read_gpx(root: Element, source: RouteSource) -> Route:
    title = root.text("metadata", "name") or root.text("name")
    routes = [each for each in root.all("rte") if each.all("rtept")]
    tracks = [each for each in root.all("trk") if each.all("trkseg", "trkpt")]
    if not (routes or tracks):
        source.warn("There is no route or track, so the loose waypoints are joined in the file's order.")
        waypoints = [_waypoint(point, source, None) for point in root.all("wpt")]
        skip_unread(root, source)
        return source.route("GPX", title, waypoints)
    chosen, *others = routes or tracks
    kind = "route" if routes else "track"
    name = chosen.text("name")
    if routes and tracks:
        source.warn(
            f"The route is used, and the track beside it is left out: {_names(tracks, 'track', source)}. "
            "If the track is the way to sail, export it alone."
        )
    if others:
        source.warn(
            f"Of {len(others) + 1} {kind}s the first is used ({name or 'unnamed':.80}), and not "
            f"{_names(others, kind, source)}. For another, export it alone."
        )
    waypoints = _route(chosen, source) if routes else _track(chosen, source)
    source.skip("loose waypoints", len(root.all("wpt")))
    skip_unread(root, source, apart=("rte", "trk", "wpt"))
    skip_unread(chosen, source, is_plan=bool(routes))
    return source.route("GPX", name or title, waypoints)


def _names(left_out: list[Element], kind: str, source: RouteSource) -> str:
    names = [each.text("name") or f"on {each.place}" for each in left_out]
    for name in names:
        source.skip(f"{kind} {name}")
    return f"{', '.join(f'{kind} {name}' for name in names):.200}"


def _route(route: Element, source: RouteSource) -> list[Waypoint]:
    """Garmin puts the path that it computed in each route point, as `rpt` points up to the next one."""
    planned_kn = route.text("extensions", "planned_speed")  # OpenCPN's
    planned_mps = source.amount(planned_kn, KNOT_MPS, f"{route.place}: planned_speed")
    points = route.all("rtept")
    waypoints = [_waypoint(point, source, planned_mps) for point in points]
    *paths, beyond = (_positions(list(point.below("rpt")), source) for point in points)
    if count := sum(place != place_of(waypoints[-1]) for place in beyond):
        source.warn(f"The {count} rpt points after the last route point are left out.")
        source.skip("rpt points after the end", count)
    legs = []
    for (start, end), path in zip(pairwise(waypoints), paths, strict=True):
        places = [place for place, _ in groupby([place_of(start), *path, place_of(end)])]
        legs.append([start, *(Waypoint(*place, speed_mps=end.speed_mps) for place in places[1:-1]), end])
    return thinned(legs or [waypoints], source)


def _track(track: Element, source: RouteSource) -> list[Waypoint]:
    if (segments := len(track.all("trkseg"))) > 1:
        source.warn(f"The track's {segments} segments are joined by straight legs.")
    fixes = _positions(track.all("trkseg", "trkpt"), source)
    return thinned([[Waypoint(*position) for position, _ in groupby(fixes)]], source)


def _positions(points: list[Element], source: RouteSource) -> list[tuple[float, float]]:
    return [source.position(each.get("lat"), each.get("lon"), each.place) for each in points]


def _waypoint(point: Element, source: RouteSource, planned_mps: float | None) -> Waypoint:
    leg_kn = point.inherited("extensions", "rte_properties").get("planned_speed")
    return Waypoint(
        *source.position(point.get("lat"), point.get("lon"), point.place),
        name=point.text("name"),
        speed_mps=source.amount(leg_kn, KNOT_MPS, f"{point.place}: planned_speed") or planned_mps,
    )
