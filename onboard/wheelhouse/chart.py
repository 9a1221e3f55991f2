"""The water, route and structures around the ship, in metres on its plane and at their full detail."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from pydantic import BaseModel
from shapely.geometry.base import BaseGeometry

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.drawings import drawings_of
from vaarweg.nautical.geometry import Floats, Point

SHEET_REACHES = 4.0  # from the middle of a sheet to its edge. A screen shows at most three from the ship
FINEST_BEAMS = 0.02
Outline = list[tuple[float, float]]


class ChartedStructure(BaseModel):
    kind: str
    label: str
    at: tuple[float, float]
    rings: list[Outline]
    light: str | None


class Sheet(BaseModel):
    route: list[Outline]
    water: list[Outline]  # banks and islands alike
    structures: list[ChartedStructure]


class Square(NamedTuple):
    """Which sheet is needed. The next is due when the ship is a reach from the middle of this one."""

    passage: Passage
    middle: Point

    def serves(self, passage: Passage, position: Point) -> bool:
        return passage is self.passage and math.dist(position, self.middle) < passage.reach_m

    def sheet(self, with_route: bool) -> Sheet:
        """On a large chart this takes a while, so call it in a thread."""
        passage, (east_m, north_m) = self.passage, self.middle
        half_m, beam_m = SHEET_REACHES * passage.reach_m, passage.vessel.hull.beam_m
        bounds = east_m - half_m, north_m - half_m, east_m + half_m, north_m + half_m

        def parts(shape: BaseGeometry) -> list[BaseGeometry]:
            return list(
                shapely.get_parts(shapely.clip_by_rect(shape, *bounds).simplify(FINEST_BEAMS * beam_m))
            )

        stations_m = np.linspace(0.0, passage.line.length_m, 2 + int(passage.line.length_m / beam_m))
        route = parts(shapely.LineString(np.column_stack(passage.line.place(stations_m)[:2])))
        banks = [ring for each in parts(passage.waterway.water) for ring in shapely.get_rings(each)]
        return Sheet(
            route=[outline(shapely.get_coordinates(each)) for each in route if with_route],
            water=[outline(shapely.get_coordinates(each)) for each in banks],
            structures=[
                ChartedStructure(
                    kind=each.kind,
                    # The label of a span or a cable is English. The next one's headroom is beside the chart.
                    label="" if each.light else each.label,
                    at=each.at,
                    rings=list(map(outline, each.rings)),
                    light=each.light,
                )
                for each in drawings_of(passage.waterway.structures)
                if math.dist(each.at, self.middle) < 1.5 * half_m
            ],
        )


def outline(points: Floats) -> Outline:
    return [(east_m, north_m) for east_m, north_m in points.round(2).tolist()]
