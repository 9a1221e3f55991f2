"""Replaces the route and chart files that a configuration or a scenario names by what they hold, in metres.

What follows, the worker and the recording included, then needs no file.
"""

import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import ChartFiles, Routed, RoutePoints
from vaarweg.config.settings import MAX_DISTANCE_M, Origin, Points
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.routes import Route, read_route

CHART_REACH_M = 3000.0  # from the routes
FOLLOWER_REACH_M = 30_000.0  # from the origin, for a ship that has no route
KEEPER_S = 60.0  # that a simulated ship waits at a charted bridge or lock
ORIGIN = [(0.0, 0.0), (0.0, 1.0)]

log = logging.getLogger(__name__)


def load_ship(path: Path, origin: Origin | None = None) -> ShipConfig:
    """`origin` is for a file that gives none. Raises InputError."""
    return ship_of(read(path), path, origin)


def ship_of(document: object, path: Path, origin: Origin | None = None) -> ShipConfig:
    document = with_files_read(document, path, origin)
    return validate(document, ShipConfig, str(path), context={"folder": path.resolve().parent})


def with_files_read(document: object, path: Path, origin: Origin | None = None) -> object:
    """Whatever else is wrong with it is left for the validation that follows."""
    if not isinstance(document, dict):
        return document
    document, ships = dict(document), document.get("ships")
    if "destination" in document and "origin" not in document:
        goal = validate({"destination": document["destination"]}, Routed, str(path)).destination
        assert goal
        document["origin"] = (origin or Origin(lat=round(goal.lat, 4), lon=round(goal.lon, 4))).model_dump()
    routed: dict[str, dict[str, Any]] = {"route": document}
    if isinstance(ships, list):
        document["ships"] = ships = [dict(ship) if isinstance(ship, dict) else ship for ship in ships]
        routed = {f"ships[{i}].route": ship for i, ship in enumerate(ships) if isinstance(ship, dict)}
    routed = {
        key: x for key, x in routed.items() if "follows" not in x and ("route" in x or "destination" not in x)
    }
    named = {key: table for key, table in routed.items() if isinstance(table.get("route"), str)}
    if not named and "chart" not in document:
        return document

    given = {key: document[key] for key in ("origin", "chart") if key in document}
    files = validate(given, ChartFiles, str(path))
    routes = {key: _route(path, key, table["route"]) for key, table in named.items()}
    if files.origin is None and not 0 < len(named) == len(routed):
        raise InputError(f"{path}: origin: is needed for a route in metres beside a chart or a route file.")
    origin = files.origin or origin or _middle(list(routes.values()))
    document["origin"] = origin.model_dump()
    for key, route in routes.items():
        _put_route(named[key], route, origin, f"{path}: {key}")
    if files.chart:
        lines = [validate({"route": x.get("route")}, RoutePoints, str(path)).route for x in routed.values()]
        _put_charts(document, files, lines, origin, path)
    document.pop("chart", None)
    return document


def _route(path: Path, key: str, name: str) -> Route:
    try:
        route = read_route(path.parent / name)
    except (InputError, ValueError) as error:  # a name with a NUL in it is the latter
        raise InputError(f"{path}: {key}: {error}") from None
    for warning in route.warnings:
        log.warning("%s: %s", name, warning)
    return route


def _middle(routes: Sequence[Route]) -> Origin:
    lats, lons = zip(*((x.lat_deg, x.lon_deg) for route in routes for x in route.waypoints), strict=True)
    east_of_first = [(lon - lons[0] + 180) % 360 - 180 for lon in lons]
    lon_deg = (lons[0] + (min(east_of_first) + max(east_of_first)) / 2 + 180) % 360 - 180
    lat_deg = max(-85.0, min(85.0, (min(lats) + max(lats)) / 2))
    return Origin(lat=round(lat_deg, 4), lon=round(lon_deg, 4))


def _put_route(table: dict[str, Any], route: Route, origin: Origin, place: str) -> None:
    """Legs that the configuration gives itself take the place of the file's."""
    frame = origin.frame()
    points = [frame.to_local(each.lat_deg, each.lon_deg) for each in route.waypoints]
    for number, point in enumerate(points):
        if not math.hypot(*point) <= MAX_DISTANCE_M:
            raise InputError(
                f"{place}: waypoint {number} is over {MAX_DISTANCE_M // 1000} km from the origin at "
                f"{origin.lat}, {origin.lon}. Sail the route in parts, or check that latitude and longitude "
                "are not swapped."
            )
    table["route"] = [[round(point.east_m, 3), round(point.north_m, 3)] for point in points]
    keys = "speed_mps", "port_m", "starboard_m", "turn_radius_m", "due_s", "wait_s"
    legs = [{key: getattr(end, key) for key in keys if getattr(end, key)} for end in route.waypoints[1:]]
    if "legs" in table and any("wait_s" in leg for leg in legs):
        log.warning(
            "%s: the waits in the file are not used, because `legs` is given. Use wait_s there.", place
        )
    for leg, end in zip(legs, route.waypoints[1:], strict=True):
        if end.wait_s == math.inf:
            leg["wait_s"] = "proceed"
        if end.name:
            leg["name"] = end.name[:80]
    if any(legs):
        table.setdefault("legs", legs)


def _put_charts(
    document: dict[str, Any], files: ChartFiles, routes: Sequence[Points], origin: Origin, path: Path
) -> None:
    """Fairways that the configuration gives itself take the place of the chart's."""
    from vaarweg.interfaces.charts import Layout, read_chart

    reach_m = CHART_REACH_M if routes else FOLLOWER_REACH_M
    try:
        charts = [read_chart(each, path.parent) for each in files.chart]
        layout = Layout(charts, origin.frame(), routes or [ORIGIN], reach_m)
        water, fairways = layout.water(), layout.fairways()
    except InputError as error:
        raise InputError(f"{path}: chart: {error}") from None
    for settings, chart in zip(files.chart, charts, strict=True):
        for warning in chart.warnings:
            log.warning("%s: %s", settings.file, warning)
    if not water:
        lat_deg, lon_deg = charts[0].middle
        raise InputError(
            f"{path}: chart: has no water near the route. It lies about {lat_deg:.3f}, {lon_deg:.3f}, "
            f"and the origin at {origin.lat:.3f}, {origin.lon:.3f}."
        )
    document["water"] = [each.model_dump() for each in water]
    document.setdefault("fairways", [each.model_dump() for each in fairways])
    for key, charted in layout.structures().model_dump(exclude_none=True).items():
        if charted and isinstance(given := document.get(key, []), list):
            document[key] = [*given, *charted]
    for warning in layout.warnings:
        log.warning("%s: chart: %s", path.name, warning)
    if "ships" in document:  # a chart has no timetable for its lights
        document.setdefault("proceed_after_s", KEEPER_S)
