"""Which notice marks a ship passes as it follows a line."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.lines import Line
from vaarweg.nautical.structures import NoticeMark, Sign, Structures

FURTHEST_M = 250.0
ASHORE_M = 25.0  # a mark with more land before it is for another waterway


def posted_along(
    line: Line, water: BaseGeometry, structures: Structures, *signs: Sign, both_ways: bool = False
) -> Iterator[tuple[NoticeMark, float]]:
    """Each with its station. Unless the line is sailed `both_ways`, not those that face away."""
    for mark in (each for each in structures.marks if each.sign in signs):
        for visit in line.within(shapely.Point(mark.position).buffer(FURTHEST_M), apart_m=1.0):
            station = line.locate(mark.position, visit)
            east, north, _ = line.place(np.array([station.along_m]))
            sight = shapely.LineString([(east[0], north[0]), mark.position])
            against = mark.heading is not None and abs(wrap(mark.heading - station.direction)) > math.pi / 2
            if (both_ways or not against) and sight.difference(water).length <= ASHORE_M:
                yield mark, station.along_m
