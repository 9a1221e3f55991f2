"""Her route and her water, thinned until they fit one message."""

import hashlib

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from guidance.passage import Passage
from interfaces.fleet.reports import MAX_PASSAGE_POINTS, PassageReport, Place
from nautical.frames import LocalFrame
from nautical.geometry import Point

ROUTE_POINTS = MAX_PASSAGE_POINTS // 3
FINEST_M = 0.05


def passage_report(passage: Passage, frame: LocalFrame) -> PassageReport:
    def places(line: BaseGeometry) -> list[Place]:
        degrees = (frame.to_wgs84(Point(*point)) for point in shapely.get_coordinates(line))
        return [(round(lat_deg, 7), round(lon_deg, 7)) for lat_deg, lon_deg in degrees]

    line = passage.line
    east, north, _ = line.place(
        np.linspace(0, line.length_m, 2 + int(line.length_m / passage.vessel.hull.beam_m))
    )
    route = places(_thinned(shapely.LineString(np.column_stack((east, north))), ROUTE_POINTS))
    waters = shapely.get_parts(_thinned(passage.waterway.water, MAX_PASSAGE_POINTS - ROUTE_POINTS))
    water = [[places(ring) for ring in shapely.get_rings(each)] for each in waters if not each.is_empty]
    return PassageReport(
        version=1,
        mmsi=passage.vessel.mmsi,
        passage_id=_digest((route, water)),
        water_id=_digest(water),
        route=route,
        water=water,
    )


def _thinned(shape: BaseGeometry, most_points: int) -> BaseGeometry:
    tolerance_m, thinned = FINEST_M, shape.simplify(FINEST_M)
    while shapely.get_num_coordinates(thinned) > most_points:
        tolerance_m *= 2
        thinned = shape.simplify(tolerance_m, preserve_topology=False)  # so that small islands can go
    return thinned


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:20]
