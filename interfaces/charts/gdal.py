"""Inland ENC cells, shapefiles and GeoPackages, read through pyogrio."""

import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts import enc
from vaarweg.interfaces.charts.cells import count_unused, prepare_cell
from vaarweg.interfaces.charts.chart import UNUSED_LAYER, Chart, Feature, Layer
from vaarweg.interfaces.charts.files import ENC, FORMATS, GEOPACKAGE, SHAPEFILE, Dataset

MAX_FEATURES = 500_000  # in a layer
DRIVERS = {ENC: "S57", SHAPEFILE: "ESRI Shapefile", GEOPACKAGE: "GPKG"}
SUFFIXES = {kind: suffix for suffix, kind in FORMATS.items()}
UNKNOWN_CLASSES = "Generic"  # GDAL's layer for them, which pyogrio cannot read


def gdal_layers(dataset: Dataset, wanted: Callable[[str], bool], chart: Chart) -> list[Layer]:
    label = dataset.file.label
    kind = "an Inland ENC cell" if dataset.format == ENC else f"a {dataset.format}"
    if dataset.file.signed_format() != dataset.format:
        raise InputError(f"{label}: is not {kind}, or is damaged or encrypted. Fetch or export it again.")
    try:
        import pyogrio  # type: ignore[import-untyped]
    except ImportError:
        raise InputError(f"{label}: reading {kind} needs: pip install 'vaarweg[charts]'") from None
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # GDAL remarks on every inland attribute that it does not know
        copy = Path(folder, "chart" + SUFFIXES[dataset.format])
        try:
            if dataset.format == ENC:
                classes = prepare_cell(pyogrio, dataset, copy)
            else:
                _copy(dataset, copy)
            if pyogrio.read_info(copy, layer=0)["driver"] != DRIVERS[dataset.format]:
                raise InputError(f"{label}: is not {kind}. Export it again.")
            is_shapefile = dataset.format == SHAPEFILE
            names = [dataset.file.name.stem] if is_shapefile else pyogrio.list_layers(copy)[:, 0]
            layers = [
                _layer(pyogrio, dataset, copy, index, name)
                for index, name in enumerate(names)
                if not (dataset.format == ENC and name == UNKNOWN_CLASSES) and wanted(name)
            ]
            if dataset.format == ENC:
                count_unused(pyogrio, classes, layers, chart)
            else:
                read = {layer.name for layer in layers if layer.features}
                for index, name in enumerate(names):
                    if name not in read and (count := pyogrio.read_info(copy, layer=index)["features"]):
                        chart.skipped[UNUSED_LAYER + name] += abs(count)  # -1 if it cannot be counted
            return layers
        except (RuntimeError, ValueError, IndexError) as error:
            cause = str(error).replace(str(copy), dataset.file.name.name).split(";")[0].rstrip(".")
            raise InputError(f"{label}: is damaged ({cause:.200}). Fetch or export it again.") from None


def _copy(dataset: Dataset, copy: Path) -> None:
    dataset.file.copy_to(copy)
    for suffix in (".shx", ".dbf") if dataset.format == SHAPEFILE else ():
        if suffix not in dataset.companions:
            raise InputError(f"{dataset.file.label}: its {suffix} file is missing. Put it beside the .shp.")
    for suffix, file in dataset.companions.items():
        file.copy_to(copy.with_suffix(suffix))


def _layer(pyogrio: Any, dataset: Dataset, copy: Path, index: int, name: str) -> Layer:
    # By index, because GDAL finds a name in either case, and DEPARE and depare are two layers.
    header, _, binary, columns = pyogrio.raw.read(
        copy, layer=index, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True
    )
    if dataset.format == ENC and name == enc.HEADER:
        binary = [None] * len(columns[0])
    elif binary is None:  # a plain table
        return Layer(name, [], None)
    if len(binary) > MAX_FEATURES:
        raise InputError(f"{dataset.file.label}: {name} has more than the limit of {MAX_FEATURES} features.")
    fields = [field.strip().lower() for field in header["fields"]]
    rows = zip(shapely.from_wkb(binary, on_invalid="fix"), *(each.tolist() for each in columns), strict=True)
    features = [Feature(shape, dict(zip(fields, values, strict=True))) for shape, *values in rows]
    undefined = "undefined" in (header["crs"] or "undefined").lower()[:40]
    return Layer(name, features, None if undefined else header["crs"])
