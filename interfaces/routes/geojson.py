"""A route as GeoJSON: a line, lines that follow on from each other, or points."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pyproj import Transformer
from pyproj.exceptions import ProjError

from vaarweg.interfaces.csv.headings import Heading, Headings
from vaarweg.interfaces.geography import crs_named, geojson_crs
from vaarweg.interfaces.routes.columns import COLUMNS, UNITS, waypoint_with
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint, sounds_like_limit

_PROPERTIES = Headings(COLUMNS)


@dataclass(frozen=True)
class _Properties:
    """A feature's. They are read once, however many parts it has."""

    place: str
    given: dict[str, Any]
    source: RouteSource

    @cached_property
    def name(self) -> str | None:
        return str(self.given[self._found["name"][0].text]).strip() if "name" in self._found else None

    @cached_property
    def amounts(self) -> dict[str, float | None]:
        used = {self._found[column][0].text for column in ("name", *UNITS) if column in self._found}
        for key, value in self.given.items():
            if key not in used and value not in (None, ""):
                self.source.skip(f"property {key}", may_matter=sounds_like_limit(key))
        return {column: self._amount(column) for column in UNITS if column in self._found}

    @cached_property
    def _found(self) -> dict[str, list[Heading]]:
        return _PROPERTIES.find([key for key, value in self.given.items() if value not in (None, "")])

    def _amount(self, column: str) -> float | None:
        (heading, *others), units = self._found[column], UNITS[column]
        what = f"{self.place}: {heading.text}"
        if others:
            raise self.source.error(f"{what} and {others[0].text} both give the {column}. Remove one.")
        if heading.unit is None or heading.unit not in units:
            remedy = "speed_kn, speed_kmh or speed_mps" if column == "speed" else f"{column}_m or {column}_nm"
            raise self.source.error(f"{what} has no clear unit. Name it {remedy}.")
        return self.source.amount(self.given[heading.text], units[heading.unit], what)


@dataclass(frozen=True)
class _Part:
    place: str
    positions: list[Any]
    properties: _Properties
    is_line: bool


def read_geojson(document: dict[str, Any], source: RouteSource) -> Route:
    features = document.get("features", [document])
    if not isinstance(features, list):
        raise source.error("features should be a list.")
    source.limit(len(features))
    bare = _Properties("", {}, source)
    parts = [part for n, x in enumerate(features, 1) for part in _parts(x, f"feature {n}", bare, source)]
    lines = [part for part in parts if part.is_line]
    source.limit(sum(len(part.positions) for part in lines or parts) - max(len(lines) - 1, 0))
    transformer = _transformer(document.get("crs"), source)
    title = document.get("name") if isinstance(document.get("name"), str) else None
    if not lines:
        points = [waypoint for part in parts for waypoint in _waypoints(part, transformer, source)]
        return source.route("GeoJSON", title, points)
    if len(lines) < len(parts):
        source.warn("The route is taken from the line, and the points beside it are left out.")
        source.skip("points beside the line", sum(len(x.positions) for x in parts if not x.is_line))
    waypoints = _waypoints(lines[0], transformer, source)
    for line in lines[1:]:
        start, *rest = _waypoints(line, transformer, source)
        end = waypoints[-1]
        if max(abs(start.lat_deg - end.lat_deg), abs(start.lon_deg - end.lon_deg) % 360) > 1e-6:
            raise source.error(
                f"{line.place}: the line does not start where the one before it ends, so the route is "
                "ambiguous. Keep one line, or join them in order."
            )
        waypoints += rest
    return source.route("GeoJSON", lines[0].properties.name or title, waypoints)


def _parts(
    given: object, place: str, properties: _Properties, source: RouteSource, depth: int = 0
) -> list[_Part]:
    match given:
        case {"type": "Feature", "geometry": None}:
            source.warn(f"{place} has no geometry, and is left out.")
            source.skip("features with no geometry")
            return []
        case {"type": "Feature", "geometry": geometry, **rest} if depth == 0:
            own = rest.get("properties")
            described = _Properties(place, own, source) if isinstance(own, dict) else properties
            return _parts(geometry, place, described, source, 1)
        case {"type": "GeometryCollection", "geometries": list(members)} if depth < 2:
            return [part for member in members for part in _parts(member, place, properties, source, 2)]
        case {"type": "Point", "coordinates": position}:
            return [_Part(place, [position], properties, is_line=False)]
        case {"type": "MultiPoint" | "LineString" as kind, "coordinates": list(positions)} if positions:
            return [_Part(place, positions, properties, is_line=kind == "LineString")]
        case {"type": "MultiLineString", "coordinates": list(lines)}:
            if all(isinstance(line, list) for line in lines):
                return [_Part(place, line, properties, is_line=True) for line in lines if line]
        case {"type": "Polygon" | "MultiPolygon"}:
            raise source.error(f"{place}: is a polygon, which belongs in a chart. Give a line or points.")
    raise source.error(f"{place}: should be a GeoJSON LineString or Point with coordinates.")


def _transformer(crs: object, source: RouteSource) -> Transformer | None:
    """GeoJSON of before RFC 7946 may name its own coordinate system, still with east first."""
    if crs is None:
        return None
    if (name := geojson_crs(crs)) is None:
        raise source.error("crs should name a coordinate system, such as EPSG:28992.")
    try:
        return Transformer.from_crs(crs_named(name), "OGC:CRS84", always_xy=True)
    except ProjError:
        raise source.error(f"crs {name!r:.60} is unknown. Name one such as EPSG:28992.") from None


def _waypoints(part: _Part, transformer: Transformer | None, source: RouteSource) -> list[Waypoint]:
    name, amounts = part.properties.name, part.properties.amounts
    waypoints = []
    for number, position in enumerate(part.positions, 1):
        place = f"{part.place}, position {number}"
        if not isinstance(position, list) or not 2 <= len(position) <= 4:
            raise source.error(f"{place}: should be [longitude, latitude].")
        x, y = (source.number(each, f"{place}: each coordinate") for each in position[:2])
        lon, lat = transformer.transform(x, y) if transformer else (x, y)
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            raise source.error(
                f"{place}: [{x:g}, {y:g}] is no [longitude, latitude]. "
                "Check their order, or name their grid in crs."
            )
        waypoints.append(waypoint_with((lat, lon), None if part.is_line else name, amounts))
    return waypoints
