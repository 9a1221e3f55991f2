"""Inland ENC cells, shapefiles and GeoPackages, read through pyogrio."""

import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely

from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts.chart import Chart, Feature, Layer
from vaarweg.interfaces.charts.files import ENC, FORMATS, GEOPACKAGE, SHAPEFILE, Dataset

MAX_FEATURES = 500_000  # in a layer
DRIVERS = {ENC: "S57", SHAPEFILE: "ESRI Shapefile", GEOPACKAGE: "GPKG"}
SUFFIXES = {kind: suffix for suffix, kind in FORMATS.items()}
ENC_RECORDS = ("DSID", "Generic")  # the cell's header, and classes that GDAL has no name for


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
        copy = dataset.file.copy_to(Path(folder, "chart" + SUFFIXES[dataset.format]))
        try:
            if dataset.format == ENC:
                _add_updates(pyogrio, dataset, copy)
            else:
                _add_companions(dataset, copy)
            if pyogrio.read_info(copy, layer=0)["driver"] != DRIVERS[dataset.format]:
                raise InputError(f"{label}: is not {kind}. Export it again.")
            is_shapefile = dataset.format == SHAPEFILE
            names = [dataset.file.name.stem] if is_shapefile else pyogrio.list_layers(copy)[:, 0]
            if dataset.format == ENC and "Generic" in names:
                chart.skipped["layers of object classes that GDAL does not know"] += 1
            return [
                _layer(pyogrio, dataset, copy, index, name)
                for index, name in enumerate(names)
                if not (dataset.format == ENC and name in ENC_RECORDS) and wanted(name)
            ]
        except (RuntimeError, ValueError, IndexError) as error:
            cause = str(error).replace(str(copy), dataset.file.name.name).split(";")[0].rstrip(".")
            raise InputError(f"{label}: is damaged ({cause:.200}). Fetch or export it again.") from None


def _add_companions(dataset: Dataset, copy: Path) -> None:
    for suffix in (".shx", ".dbf") if dataset.format == SHAPEFILE else ():
        if suffix not in dataset.companions:
            raise InputError(f"{dataset.file.label}: its {suffix} file is missing. Put it beside the .shp.")
    for suffix, file in dataset.companions.items():
        file.copy_to(copy.with_suffix(suffix))


def _add_updates(pyogrio: Any, dataset: Dataset, copy: Path) -> None:
    """GDAL applies .001 onwards, and stops silently at one that is missing or does not fit."""
    if not dataset.companions:
        return
    label = dataset.file.label
    issued = _update_number(pyogrio, copy)  # a reissued cell holds its earlier updates
    last = max(issued, *(int(suffix[1:]) for suffix in dataset.companions))
    for count, number in enumerate(range(issued + 1, last + 1), start=1):
        if (update := dataset.companions.get(f".{number:03}")) is None:
            raise InputError(f"{label}: update .{number:03} is missing. Put it beside the cell.")
        update.copy_to(copy.with_suffix(f".{count:03}"))
    if (reached := _update_number(pyogrio, copy)) != last:
        raise InputError(f"{label}: update .{reached + 1:03} is damaged or does not fit. Fetch it again.")


def _update_number(pyogrio: Any, cell: Path) -> int:
    _, _, _, columns = pyogrio.raw.read(cell, layer="DSID", columns=["DSID_UPDN"])
    return int(columns[0][0] or 0)


def _layer(pyogrio: Any, dataset: Dataset, copy: Path, index: int, name: str) -> Layer:
    # By index, because GDAL finds a name in either case, and DEPARE and depare are two layers.
    header, _, binary, columns = pyogrio.raw.read(
        copy, layer=index, force_2d=True, max_features=MAX_FEATURES + 1, datetime_as_string=True
    )
    if binary is None:  # a plain table
        return Layer(name, [], None)
    if len(binary) > MAX_FEATURES:
        raise InputError(f"{dataset.file.label}: {name} has more than the limit of {MAX_FEATURES} features.")
    fields = [field.strip().lower() for field in header["fields"]]
    rows = zip(shapely.from_wkb(binary, on_invalid="fix"), *(each.tolist() for each in columns), strict=True)
    features = [Feature(shape, dict(zip(fields, values, strict=True))) for shape, *values in rows]
    undefined = "undefined" in (header["crs"] or "undefined").lower()[:40]
    return Layer(name, features, None if undefined else header["crs"])
