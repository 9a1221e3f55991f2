"""GeoJSON (RFC 7946) features, put into the form that regions have in TOML."""

from typing import Any

WGS84_NAMES = ("CRS84", ":4326", ":4258")  # ETRS89 is within a metre of it
# What map editors add by themselves. Any other unknown property may be a misspelt option.
EDITORS_PROPERTIES = ("id", "fid", "description", "stroke", "fill", "marker")
NESTING = {"LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}


def features_of(document: dict[str, Any]) -> object:
    """Raises ValueError."""
    crs = str(document.get("crs") or WGS84_NAMES[0])
    if not any(name in crs for name in WGS84_NAMES):
        raise ValueError("crs: is not WGS84. Export the file as EPSG:4326")
    if document["type"] == "Feature":
        return [document]
    if document["type"] != "FeatureCollection":
        raise ValueError("type: should be FeatureCollection, with a Feature for each region")
    return document.get("features")


def table_of(feature: object) -> dict[str, Any]:
    """Raises ValueError."""
    if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
        raise ValueError("should be a Feature with properties, among them its name")
    table = {
        key: value
        for key, value in feature["properties"].items()
        if value is not None and key.split("-")[0] not in EDITORS_PROPERTIES
    }
    if taken := {"coordinates", "area", "line"} & set(table):
        raise ValueError(f"{min(taken)}: is no property in GeoJSON, where the geometry gives it. Take it out")
    geometry = feature.get("geometry")
    if not isinstance(geometry, dict) or (kind := str(geometry.get("type"))) not in NESTING:
        raise ValueError("geometry: should be a Polygon, a MultiPolygon or a LineString")
    points = _without_heights(geometry.get("coordinates"), NESTING[kind])
    if kind == "MultiLineString":
        if len(points) != 1:
            raise ValueError("geometry: should be one line. Merge its parts, or make a feature of each")
        points = points[0]
    return table | {"coordinates": "lon_lat", "area" if "Polygon" in kind else "line": points}


def _without_heights(coordinates: object, nesting: int) -> list[Any]:
    if not isinstance(coordinates, list):
        raise ValueError("geometry: its coordinates are not nested as its type asks. Export it again")
    return [_without_heights(each, nesting - 1) for each in coordinates] if nesting else coordinates[:2]
