"""Reading a chart: sorting the features of its layers into water, centre lines and obstacles."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.config.places import ChartSettings
from vaarweg.interfaces.charts import enc
from vaarweg.interfaces.charts.chart import (
    UNUSED_FILE,
    UNUSED_LAYER,
    Area,
    CentreLine,
    Chart,
    Feature,
    Layer,
    Part,
    parts_of,
    polygons_of,
)
from vaarweg.interfaces.charts.coordinates import crs_of, in_wgs84, title_of
from vaarweg.interfaces.charts.enc import FeatureRole
from vaarweg.interfaces.charts.files import ENC, GEOJSON, SHAPEFILE, Dataset, File, datasets_in
from vaarweg.interfaces.charts.gdal import gdal_layers
from vaarweg.interfaces.charts.geojson import geojson_layer
from vaarweg.interfaces.charts.scales import by_scale, cell_of

LEAST_WIDTH_M, GREATEST_WIDTH_M = 0.5, 5000.0  # outside these it is a placeholder, such as 0 or 9999
GREATEST_DEPTH_M = 900.0  # likewise
WIDTH_FIELDS = ("width_m", "width", "breedte", "breite", "largeur")
DEPTH_FIELDS = ("depth_m", "drval1", "min_depth", "depth", "diepte", "tiefe", "profondeur")
COVER_FIELDS = ("valsou",)  # the depth over an obstacle
GREATEST_DEPTH_FIELDS = ("drval2",)
METRES = re.compile(r"([-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d+)?)\s*m?", re.IGNORECASE)


def read_chart(settings: ChartSettings, folder: Path) -> Chart:
    """Raises InputError. A relative file name is taken from `folder`."""
    if "\0" in settings.file:
        raise InputError(f"{settings.file!r}: is not a file name.")
    path = folder / settings.file
    with datasets_in(path) as (datasets, others):
        reader = _Reader(settings, Chart(path, ", ".join(sorted({each.format for each in datasets}))))
        for dataset in datasets:
            reader.add(dataset, is_alone=len(datasets) == 1 and dataset.format in (GEOJSON, SHAPEFILE))
        reader.leave_out(others)
    return reader.finished()


class _Reader:
    def __init__(self, settings: ChartSettings, chart: Chart) -> None:
        self._settings, self._whole = settings, chart
        self._pieces: list[Chart] = []  # one for each dataset. They share their counts and warnings
        self._chart = chart  # the piece that is being read
        self._width_fields = (settings.width_field.lower(),) if settings.width_field else WIDTH_FIELDS
        self._depth_fields = (settings.depth_field.lower(),) if settings.depth_field else DEPTH_FIELDS
        self._layers, self._fields, self._systems = set[str](), set[str](), set[str]()
        self._unnamed: list[str] = []  # layers of polygons whose names do not say what they are
        self._doubts: Counter[str] = Counter()

    def add(self, dataset: Dataset, is_alone: bool) -> None:
        is_cell = dataset.format == ENC
        is_whole_cell = is_cell and not (self._settings.layer or self._settings.obstacles)
        self._chart = replace(self._whole, areas=[], lines=[], obstacles=[], parts=[], cells=[])
        self._pieces.append(self._chart)

        def describes_cell(name: str) -> bool:
            return is_whole_cell and (name == enc.HEADER or name.lower() == enc.COVERAGE)

        def wanted(name: str) -> bool:
            return describes_cell(name) or self._wants(name, enc.class_in(name, is_alone), is_cell)

        if dataset.format != GEOJSON:
            layers = gdal_layers(dataset, wanted, self._chart)
        elif wanted(dataset.file.name.stem):
            layers = [geojson_layer(dataset.file)]
        else:
            layers, count = [], 1
            with suppress(InputError):
                count = len(geojson_layer(dataset.file).features)
            self._chart.skipped[UNUSED_LAYER + dataset.file.name.stem] += count
        for layer in (each for each in layers if not describes_cell(each.name)):
            place = dataset.file.label + ("" if layer.name == dataset.file.name.stem else f": {layer.name}")
            self._add_layer(layer, enc.class_in(layer.name, is_alone), place)
        if is_whole_cell:
            self._chart.cells.append(cell_of(dataset.file.name.name, layers))

    def leave_out(self, files: list[File]) -> None:
        """What else lies in the folder or the zip."""
        for file in files:
            self._whole.skipped[f"{UNUSED_FILE}*{file.suffix}"] += 1
        if names := ", ".join(file.name.name for file in files if file.may_be_chart()):
            self._whole.warn(
                f"these files may be charts, and are not read: {names:.400}. "
                "Unpack a zip, give a chart its usual suffix, and put an update beside its cell."
            )

    def finished(self) -> Chart:
        settings, chart = self._settings, self._whole
        for piece in by_scale(self._pieces):
            chart.areas += piece.areas
            chart.lines += piece.lines
            chart.obstacles += piece.obstacles
            chart.parts += piece.parts
            chart.cells += piece.cells
        choices = {"layer": self._layers, "width_field": self._fields, "depth_field": self._fields}
        for key, known in choices.items():
            if (name := getattr(settings, key)) and name.lower() not in map(str.lower, known):
                there = ", ".join(sorted(known)) or "none"
                raise InputError(f"{chart.path}: {key}: there is no {name!r}. It has: {there:.400}.")
        if not (chart.areas or chart.lines or chart.obstacles or chart.parts):
            causes = "".join(f" Skipped: {cause} ({count})." for cause, count in chart.skipped.items())
            raise InputError(f"{chart.path}: holds no water. It needs polygons or centre lines.{causes}")
        if not chart.areas and (n := sum(line.width_m is None for line in chart.lines)):
            self._doubts["centre lines have no width, and give no water without width_field or width_m"] = n
        if len(self._unnamed) > 1:
            names = ", ".join(sorted(self._unnamed))
            chart.warn(f"these layers all count as water: {names:.400}. Choose a layer.")
        for doubt, count in self._doubts.items():
            chart.warn(f"{doubt} ({count}).")
        if chart.unheeded and not settings.layer:
            names = ", ".join(f"{name} ({count})" for name, count in chart.unheeded.most_common())
            chart.warn(
                f"check these classes yourself. They may limit a passage, and are not used: {names:.400}."
            )
        chart.crs = ", ".join(sorted(self._systems))
        return chart

    def _wants(self, name: str, object_class: str | None, is_cell: bool) -> bool:
        if is_cell and name == enc.HEADER:
            return False
        self._layers.add(name)
        if self._settings.layer:
            return name.lower() == self._settings.layer.lower()
        return object_class in enc.ROLES or not (is_cell or object_class)

    def _add_layer(self, layer: Layer, object_class: str | None, place: str) -> None:
        role = FeatureRole.OBSTACLE if self._settings.obstacles else enc.ROLES.get(object_class or "")
        found: list[tuple[BaseGeometry, Feature]] = []
        for feature in layer.features:
            self._fields.update(feature.attributes)
            if not (parts := parts_of(feature.shape) if feature.shape else []):
                self._chart.skipped["features with no shape, or a damaged one"] += 1
                self._doubts["features have no shape, or a damaged one"] += 1
            for part in parts:
                if not self._settings.obstacles and enc.is_ashore(object_class, feature._replace(shape=part)):
                    self._chart.skipped["land and bollards"] += 1
                else:
                    found.append((part, feature))
        if found:
            crs = crs_of(layer, self._settings.crs, self._chart, place)
            self._systems.add(title_of(crs))
            shapes, features = zip(*found, strict=True)
            placed = in_wgs84(shapes, crs, place)  # first, because it refuses wild coordinates
            if role is None and shapely.area(shapes).any():
                self._unnamed.append(layer.name)
            for shape, feature in zip(placed, features, strict=True):
                if object_class and (role is FeatureRole.STRUCTURE or object_class in enc.CHAMBERS):
                    self._chart.parts.append(Part(shapely.make_valid(shape), object_class, feature))
                    if not shape.length and object_class in (*enc.CABLES, "bridge", "gatcon"):
                        self._doubts[
                            f"features of class {object_class} are only a point, and stop no ship"
                        ] += 1
                if role is not FeatureRole.STRUCTURE:
                    self._add_shape(shape, feature, role)
                elif object_class == "gatcon" and shape.area:  # some cells have no depth area under a gate
                    self._add_shape(shape, feature._replace(attributes={}), FeatureRole.WATER)

    def _add_shape(self, shape: BaseGeometry, feature: Feature, role: FeatureRole | None) -> None:
        chart = self._chart
        if isinstance(shape, shapely.Polygon) and not shape.is_valid:
            cause = shapely.is_valid_reason(shape).split("[")[0].lower()
            shape = shapely.MultiPolygon(polygons_of(shapely.make_valid(shape, method="structure")))
            if not shape.is_empty:
                self._doubts[f"polygons were repaired for {cause}"] += 1
        if not shape.is_valid or shape.is_empty:
            chart.skipped["shapes with no area or length"] += 1
        elif role is FeatureRole.OBSTACLE:
            chart.obstacles.append(Area(shape, self._depth_m(feature, COVER_FIELDS)))
        elif shape.area and role is not FeatureRole.AXIS:
            depth_m = self._depth_m(feature, self._depth_fields)
            if depth_m is None and (greatest_m := self._depth_m(feature, GREATEST_DEPTH_FIELDS)) is not None:
                depth_m = min(0.0, greatest_m)  # the slope from a bank to the channel is charted so
            chart.areas.append(Area(shape, depth_m))
        elif isinstance(shape, shapely.LineString) and role is not FeatureRole.WATER:
            depth_m = self._depth_m(feature, self._depth_fields)
            chart.lines.append(CentreLine(shape, feature.name, self._width_m(feature), depth_m))
        else:
            chart.skipped["points and lines that bound no water"] += 1

    def _width_m(self, feature: Feature) -> float | None:
        if (value := feature.stated(self._width_fields)) is not None:
            if (width_m := metres(value)) and LEAST_WIDTH_M <= width_m <= GREATEST_WIDTH_M:
                return width_m
            limits = f"{LEAST_WIDTH_M:g} to {GREATEST_WIDTH_M:g} m"
            self._doubts[f"widths are not {limits}, and count as missing"] += 1
        return self._settings.width_m

    def _depth_m(self, feature: Feature, fields: tuple[str, ...]) -> float | None:
        if (value := feature.stated(fields)) is None:
            return None
        if (depth_m := metres(value)) is None or abs(depth_m) > GREATEST_DEPTH_M:
            self._doubts["depths are no number of metres, and count as unknown"] += 1
            return None
        return depth_m


def metres(value: object) -> float | None:
    """From 12.5, "12,5" or "12.5 m"."""
    match = METRES.fullmatch(str(value).strip())
    number = float(match[1].replace(",", ".")) if match else math.nan
    return number if math.isfinite(number) else None
