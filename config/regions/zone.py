"""A region made ready for looking up: its shape on the plane, and what it says."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats


@dataclass(frozen=True)
class RiverStretch:
    """Lengths are in the plane's units."""

    line: shapely.LineString
    width: float
    stations: Floats  # of the line's points
    headings: Floats  # of its legs
    km: Floats | None  # at its points

    def km_and_heading(self, place: shapely.Point) -> tuple[float, float] | None:
        """Nearest to `place`. None for a stretch without kilometres, which is not known to be a river."""
        if self.km is None:
            return None
        station = self.line.project(place)
        leg = int(np.searchsorted(self.stations[1:-1], station))
        return float(np.interp(station, self.stations, self.km)), float(self.headings[leg]) % math.tau


@dataclass(frozen=True)
class Zone:
    name: str
    precedence: int
    rules: str | None
    terms: Mapping[str, Any]  # the fields of Waters that it sets
    options: Mapping[str, str | float | bool]
    shape: BaseGeometry
    units_per_metre: float
    stretch: RiverStretch | None
