"""One region, as it is written in TOML."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
import shapely
from pydantic import Field, field_validator, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.regions.plane import MAX_LAT_DEG, mercator, units_per_metre
from vaarweg.config.settings import MAX_DISTANCE_M, MAX_POINTS, Flag, Name, Number, Width
from vaarweg.nautical.geometry import Floats

Ring = Annotated[list[tuple[Number, Number]], Field(min_length=3)]
Outline = Annotated[list[Ring], Field(min_length=1)]  # and then its holes
LinePoint = Annotated[list[Number], Field(min_length=2, max_length=3)]  # the third number is its km
OPTION_NAME = re.compile(r"[A-Za-z0-9_-]{1,80}")
MAX_OPTION_LETTERS = 200
FLAGS = ("ijssel_maas", "no_overtaking", "no_convoy_overtaking", "signs_regulate")


class Region(Settings):
    """An area or a stretch. What it leaves out, it leaves to the other regions at that place."""

    name: Name
    file: str | None = None  # where it was read, for messages
    rules: Name | None = None
    precedence: int = Field(default=0, ge=-1000, le=1000, strict=True)
    coordinates: Literal["lat_lon", "lon_lat", "metres"]
    area: list[Outline] | None = Field(default=None, min_length=1)
    line: list[LinePoint] | None = Field(default=None, min_length=2, max_length=MAX_POINTS)
    width_m: Width | None = None
    km: list[Number] | None = None
    ijssel_maas: Flag | None = None
    no_overtaking: Flag | None = None
    no_convoy_overtaking: Flag | None = None
    signs_regulate: Flag | None = None
    speed_limit_kmh: Number | None = Field(default=None, ge=0.18, le=180)
    speed_limit_mps: Number | None = Field(default=None, ge=0.05, le=50)
    options: dict[str, Flag | Number | str] = Field(default={}, max_length=50)

    @property
    def in_metres(self) -> bool:
        return self.coordinates == "metres"

    @property
    def points(self) -> Floats:
        """All of them, as east and north or as latitude and longitude."""
        corners = [point for rings in self.area or () for ring in rings for point in ring]
        return self._in_order(np.array(corners) if corners else np.array([p[:2] for p in self.line or ()]))

    def on_the_plane(self, written: Floats) -> Floats:
        return written if self.in_metres else mercator(self._in_order(written))

    def scales(self) -> Floats:
        """The plane's units to a metre, at each point."""
        return np.ones(len(self.points)) if self.in_metres else units_per_metre(self.points[:, 0])

    def polygons(self) -> list[shapely.Polygon]:
        """As written, not on the plane."""
        return [shapely.Polygon(outline, holes) for outline, *holes in self.area or ()]

    def km_marks(self) -> dict[int, float]:
        """The kilometres that are given, by the index of their point."""
        line = self.line or []
        if self.km is None:
            return {i: point[2] for i, point in enumerate(line) if len(point) == 3}
        return dict(zip((0, len(line) - 1) if len(self.km) == 2 else range(len(line)), self.km, strict=True))

    def _in_order(self, written: Floats) -> Floats:
        return written[:, ::-1] if self.coordinates == "lon_lat" else written

    @model_validator(mode="before")
    @classmethod
    def _says_what_its_numbers_are(cls, table: object) -> object:
        if isinstance(table, dict) and "coordinates" not in table:
            raise ValueError('coordinates: is missing. Say "lat_lon", "lon_lat" or "metres"')
        return table

    @field_validator("area", mode="before")
    @classmethod
    def _as_a_multipolygon(cls, area: object) -> object:
        depth, first = 0, area
        while isinstance(first, list | tuple) and first:
            depth, first = depth + 1, first[0]
        return {2: [[area]], 3: [area]}.get(depth, area)

    @field_validator("options", mode="before")
    @classmethod
    def _are_plain(cls, options: object) -> object:
        for key, value in options.items() if isinstance(options, dict) else ():
            if not OPTION_NAME.fullmatch(str(key)):
                raise ValueError(f"{key!r:.40} should be a name of letters, digits, - and _")
            if not isinstance(value, str | int | float) or len(str(value)) > MAX_OPTION_LETTERS:
                raise ValueError(f"{key} should be true, false, a number or a short text")
        return options

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.area is None) == (self.line is None):
            raise ValueError("should have either an area, or a line and its width_m")
        if self.speed_limit_kmh and self.speed_limit_mps:
            raise ValueError("should have speed_limit_kmh or speed_limit_mps, not both")
        self._check_range()
        if self.line is None:
            self._check_area()
        else:
            self._check_stretch(self.line)
        return self

    def _check_range(self) -> None:
        sizes = np.abs(self.points)
        limits = (MAX_DISTANCE_M, MAX_DISTANCE_M) if self.in_metres else (MAX_LAT_DEG, 180)
        beyond = (sizes > limits).any(axis=1)
        if not beyond.any():
            if not self.in_metres and np.ptp(self.points[:, 1]) > 180:
                raise ValueError("spans more than 180 degrees of longitude. Cut it in two")
            return
        point = self._in_order(self.points[beyond])[0].tolist()
        if self.in_metres:
            raise ValueError(f"{point} is over {MAX_DISTANCE_M // 1000} km from the origin. Move it nearer")
        if (sizes[:, ::-1] <= limits).all():
            raise ValueError(f"{point} has a latitude beyond {MAX_LAT_DEG} degrees. {self.order_remedy}")
        raise ValueError(f"{point} is not in degrees. Convert it to WGS84 (EPSG:4326)")

    @property
    def order_remedy(self) -> str:
        first = "latitude" if self.coordinates == "lat_lon" else "longitude"
        return f"Its coordinates seem swapped: give the {first} first"

    def _check_area(self) -> None:
        if self.width_m is not None or self.km is not None:
            raise ValueError("width_m and km belong to a line. Take them out of an area")
        for polygon in self.polygons():
            if not polygon.is_valid:
                fault = shapely.is_valid_reason(polygon).replace("[", " at [").replace("Ring ", "").lower()
                raise ValueError(
                    f"the polygon is broken: {fault}. Give its corners in order, "
                    "with no edge across another and each hole inside the outline"
                )

    def _check_stretch(self, line: list[list[float]]) -> None:
        if self.width_m is None:
            raise ValueError("width_m: is missing. A line needs the width of its water")
        drawn = shapely.LineString(self.points)
        if drawn.length == 0 or not drawn.is_simple:
            raise ValueError("line: should neither stand still nor cross itself. Give its points in order")
        if self.km is not None and any(len(point) == 3 for point in line):
            raise ValueError("km: is also given in the points of the line. Keep one of the two")
        if self.km is not None and len(self.km) not in (2, len(line)):
            raise ValueError(f"km: should be two numbers for the ends, or one for each of {len(line)} points")
        marks = self.km_marks()
        if marks and not {0, len(line) - 1} <= set(marks):
            raise ValueError("line: has kilometres, so give them at its first and last points too")
        steps = [after - before for before, after in pairwise(marks.values())]
        if steps and min(steps) <= 0 <= max(steps):
            raise ValueError("km: should rise all along the line, or fall all along it")
