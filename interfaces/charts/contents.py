"""What a chart holds, read by the same reader that a ship uses."""

import re
from pathlib import Path

import numpy as np
import shapely
from pydantic import BaseModel
from pyproj import Proj
from shapely.geometry.base import BaseGeometry

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import ChartSettings
from vaarweg.config.structures import StructureSettings
from vaarweg.interfaces.charts.chart import (
    UNUSED_CLASS,
    UNUSED_FILE,
    UNUSED_LAYER,
    Chart,
    Feature,
    parts_of,
    polygons_of,
)
from vaarweg.interfaces.charts.files import FORMATS, GEOJSON, SHAPEFILE_PARTS, datasets_in
from vaarweg.interfaces.charts.geojson import geojson_layer
from vaarweg.interfaces.charts.layout import whole_of
from vaarweg.interfaces.charts.reading import WIDTH_FIELDS, read_chart
from vaarweg.interfaces.charts.strokes import Stroke, strokes
from vaarweg.interfaces.charts.water import band
from vaarweg.interfaces.geography import GeographicBounds
from vaarweg.interfaces.routes import is_route
from vaarweg.nautical.frames import LocalFrame

POLYGON = re.compile(rb'"type"\s*:\s*"(Multi)?Polygon"')
UNUSED = {UNUSED_CLASS: "Classes not used", UNUSED_LAYER: "Layers not used", UNUSED_FILE: "Files not used"}


class ChartContents(BaseModel):
    format: str
    crs: str
    bounds: GeographicBounds
    water_area_m2: float  # overlaps count once, and obstacles are not taken off
    fairways: int  # centre lines, joined where one continues another
    centre_lines: int
    depths_m: tuple[float, float] | None  # the least depths of the shallowest and the deepest water
    obstacles: int
    bridges: int = 0  # these and the cables: over water
    cables: int = 0
    locks: int = 0
    berths: int = 0
    notice_marks: int = 0
    skipped: dict[str, int]
    warnings: list[str]

    def rows(self) -> dict[str, str]:
        depths_m = self.depths_m
        rows = {
            "Format": self.format,
            "Coordinate system": self.crs,
            **self.bounds.rows(),
            "Water": f"{self.water_area_m2:,.0f} m²",
            "Fairways": f"{self.fairways}, from {self.centre_lines} centre lines",
            "Least depths": f"{depths_m[0]:g} to {depths_m[1]:g} m" if depths_m else "not charted",
            "Obstacles": str(self.obstacles),
            "Bridges and cables": f"{self.bridges} and {self.cables}",
            "Locks": str(self.locks),
            "Berths": str(self.berths),
            "Notice marks": str(self.notice_marks),
        }
        for start, label in UNUSED.items():  # a row each would hide the rest
            if names := [
                f"{x.removeprefix(start)} {n}" for x, n in self.skipped.items() if x.startswith(start)
            ]:
                rows[label] = ", ".join(names)
        rows |= {f"Skipped: {x}": str(n) for x, n in self.skipped.items() if not x.startswith(tuple(UNUSED))}
        return rows | {f"Warning {k}": warning for k, warning in enumerate(self.warnings, start=1)}


def is_chart(path: Path) -> bool:
    """Whether it is meant as a chart, valid or not. GeoJSON with only points and plain lines is a route."""
    suffix = path.suffix.lower()
    if FORMATS.get(suffix, GEOJSON) != GEOJSON or suffix in (*SHAPEFILE_PARTS, ".001"):
        return True
    try:
        if path.is_dir():
            return True
        with datasets_in(path) as ((dataset, *_), _):
            if dataset.format != GEOJSON or dataset.file.name != path:  # the latter lies in a zip
                return True
            with dataset.file.open() as stream:
                start = stream.read(100_000).replace(b"\0", b"")
            if POLYGON.search(start):
                return True
            return b'"type"' in start and any(map(_is_water, geojson_layer(dataset.file).features))
    except (InputError, OSError, ValueError):
        return suffix == ".zip" and not is_route(path)


def _is_water(feature: Feature) -> bool:
    if not feature.shape:
        return False
    has_width = any(field in feature.attributes for field in WIDTH_FIELDS)
    return bool(polygons_of(feature.shape)) or (has_width and any(x.length for x in parts_of(feature.shape)))


def inspect_chart(path: Path, crs: str | None = None) -> ChartContents:
    """Raises InputError."""
    chart = read_chart(validate({"file": str(path), "crs": crs}, ChartSettings, str(path)), Path())
    area_m2, fairways = _measured(chart)
    depths_m = [x.depth_m for kind in (chart.areas, chart.lines) for x in kind if x.depth_m is not None]
    west, south, east, north = (round(edge, 7) for edge in chart.bounds)
    structures, warnings = StructureSettings(), []
    if chart.parts and chart.has_water:
        structures = (layout := whole_of([chart], LocalFrame(*chart.middle))).structures()
        chart.skipped += layout.skipped
        warnings = layout.warnings
    return ChartContents(
        format=chart.format,
        crs=chart.crs,
        bounds=GeographicBounds(west_deg=west, south_deg=south, east_deg=east, north_deg=north),
        water_area_m2=round(area_m2, 1),
        fairways=fairways,
        centre_lines=len(chart.lines),
        depths_m=(min(depths_m), max(depths_m)) if depths_m else None,
        obstacles=len(chart.obstacles),
        bridges=len(structures.bridges),
        cables=len(structures.cables),
        locks=len(structures.locks),
        berths=len(structures.berths),
        notice_marks=len(structures.marks),
        skipped=dict(chart.skipped.most_common()),
        warnings=chart.warnings + warnings,
    )


def _measured(chart: Chart) -> tuple[float, int]:
    lat_deg, lon_deg = chart.middle
    equal_area = Proj(proj="laea", lat_0=lat_deg, lon_0=lon_deg, ellps="WGS84")

    def flat(shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda points: np.column_stack(equal_area(*points.T)))

    lines = [line._replace(shape=flat(line.shape)) for line in chart.lines]
    water = [shapely.make_valid(flat(area.shape)) for area in chart.areas]
    water += [band(line.shape, line.width_m) for line in lines if line.width_m]
    return shapely.union_all(water).area, len(strokes([Stroke.of(line) for line in lines]))
