"""GeoJSON, read without GDAL."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.config.syntax import parse
from vaarweg.config.text import decode
from vaarweg.interfaces.charts.chart import Feature, Layer
from vaarweg.interfaces.charts.files import File
from vaarweg.interfaces.geography import geojson_crs
from vaarweg.nautical.geometry import Floats

MAX_BYTES = 50_000_000
NUMBER_TYPES = {int, float, str}
SINGLE = ("Point", "LineString", "Polygon")


def geojson_layer(file: File) -> Layer:
    document = _document(file)
    features: list[Feature] = []
    try:
        for each in _features(document):
            attributes = {key.strip().lower(): value for key, value in (each.get("properties") or {}).items()}
            features.append(Feature(_shape(each["geometry"]), attributes))
    except (KeyError, TypeError, AttributeError, ValueError, OverflowError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{file.label}: feature {len(features) + 1} is not GeoJSON: {cause:.100}.") from None
    if (crs := geojson_crs(document.get("crs"))) is None and document.get("crs") is not None:
        raise InputError(f"{file.label}: crs: names no coordinate system. Remove it, and set chart.crs.")
    return Layer(file.name.stem, features, crs, usual_crs="EPSG:4326")


def _document(file: File) -> dict[str, Any]:
    if file.size > MAX_BYTES:
        limit = f"the limit of {MAX_BYTES // 1_000_000} MB for GeoJSON"
        raise InputError(f"{file.label}: is larger than {limit}. Save it as a GeoPackage.")
    with file.open() as stream:
        text = decode(stream.read(MAX_BYTES), file.label)
    document = parse(text, "JSON", file.label) if "{" in text[:10_000] else None
    if not isinstance(document, dict) or "type" not in document:
        formats = "an Inland ENC cell, GeoJSON, a shapefile or a GeoPackage"
        raise InputError(f"{file.label}: is not a chart. Give {formats}.")
    return document


def _features(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if document["type"] == "FeatureCollection":
        yield from document["features"]
    else:
        yield document if document["type"] == "Feature" else {"geometry": document}


def _shape(geometry: dict[str, Any] | None) -> BaseGeometry | None:
    if geometry is None:
        return None
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return shapely.GeometryCollection([shape for x in geometry["geometries"] if (shape := _shape(x))])
    if kind.removeprefix("Multi") not in SINGLE:
        raise ValueError(f"{kind!r} is no type of geometry")
    parts = [geometry["coordinates"]] if kind in SINGLE else geometry["coordinates"]
    shapes = [_single(kind.removeprefix("Multi"), part) for part in parts if part != []]
    return shapely.GeometryCollection(shapes)


def _single(kind: str, coordinates: Any) -> BaseGeometry:
    if kind == "Point":
        return shapely.Point(_positions([coordinates], least=1)[0])
    if kind == "LineString":
        return shapely.LineString(_positions(coordinates, least=2))
    outline, *holes = (_positions(ring, least=3) for ring in coordinates)
    return shapely.Polygon(outline, holes)


def _positions(listed: Any, least: int) -> Floats:
    if not all(isinstance(x, list) and len(x) > 1 and {*map(type, x[:2])} <= NUMBER_TYPES for x in listed):
        raise ValueError("a position should be [longitude, latitude]")
    if len(listed) < least:
        raise ValueError(f"a line or ring of {len(listed)} points needs at least {least}")
    positions = np.array([each[:2] for each in listed], dtype=float)
    if not np.isfinite(positions).all():
        raise ValueError("a coordinate is not a finite number")
    return positions
