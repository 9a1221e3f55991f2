"""A chart in WGS84, with longitude as x, and the layers that it is read from."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

NAME_FIELDS = ("name", "objnam", "naam", "vwg_naam", "nom")
UNUSED_CLASS, UNUSED_LAYER, UNUSED_FILE = "class ", "layer ", "file "  # how these causes in `skipped` begin


class Feature(NamedTuple):
    shape: BaseGeometry | None
    attributes: Mapping[str, object]  # by lower-case name

    @property
    def name(self) -> str:
        return " ".join(str(self.stated(NAME_FIELDS) or "").split())

    def stated(self, fields: Sequence[str]) -> object | None:
        """The first of these fields that is filled in. GDAL gives an empty number as NaN."""
        values = (self.attributes.get(each) for each in fields)
        return next((x for x in values if x is not None and str(x).strip().lower() not in ("", "nan")), None)


@dataclass(frozen=True)
class Layer:
    name: str
    features: Sequence[Feature]
    crs: str | None  # as the file states it
    usual_crs: str | None = None  # of its format


class Area(NamedTuple):
    shape: BaseGeometry
    depth_m: float | None  # the least in water, and that over an obstacle


class CentreLine(NamedTuple):
    shape: BaseGeometry
    name: str
    width_m: float | None  # without one it is only the axis of water that is charted otherwise
    depth_m: float | None


class Part(NamedTuple):
    """Of a bridge or a lock, or a cable, a berth or a notice mark."""

    shape: BaseGeometry
    object_class: str
    feature: Feature


@dataclass(frozen=True)
class Cell:
    """What decides between Inland ENC cells that overlap."""

    name: str
    usage: int  # the higher, the more detailed
    scale: int  # 5000 for 1:5000, or 0 if it is not stated
    issue: tuple[int, int]  # edition and update
    coverage: BaseGeometry
    land: BaseGeometry
    only_depths: bool


@dataclass
class Chart:
    path: Path
    format: str
    crs: str = ""  # of the file
    areas: list[Area] = field(default_factory=list)
    lines: list[CentreLine] = field(default_factory=list)
    obstacles: list[Area] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)  # by cause
    warnings: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    unheeded: Counter[str] = field(default_factory=Counter)  # unused classes that may limit a passage

    @property
    def has_water(self) -> bool:
        return bool(self.areas) or any(line.width_m for line in self.lines)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        shapes = [
            each.shape for kind in (self.areas, self.lines, self.obstacles, self.parts) for each in kind
        ]
        west, south, east, north = shapely.total_bounds(shapes).tolist()
        return west, south, east, north

    @property
    def middle(self) -> tuple[float, float]:
        """Latitude and longitude in degrees."""
        west, south, east, north = self.bounds
        return (south + north) / 2, (west + east) / 2

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)


def parts_of(shape: BaseGeometry) -> list[BaseGeometry]:
    """Its single points, lines and polygons."""
    if hasattr(shape, "geoms"):
        return [part for each in shape.geoms for part in parts_of(each)]
    return [] if shape.is_empty else [shape]


def polygons_of(shape: BaseGeometry) -> list[shapely.Polygon]:
    return [part for part in parts_of(shape) if isinstance(part, shapely.Polygon)]
