"""The ship's route, its water and its structures, thinned until they fit one message."""

import hashlib

import numpy as np
import shapely
from pydantic_core import to_json
from shapely.geometry.base import BaseGeometry

from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.fleet.fields import MAX_TEXT
from vaarweg.interfaces.fleet.reports import (
    MAX_PASSAGE_BYTES,
    MAX_PASSAGE_POINTS,
    PassageReport,
    Place,
    ReportedStructure,
)
from vaarweg.nautical.drawings import Drawing, drawings_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, clamp

ROUTE_POINTS = MAX_PASSAGE_POINTS // 3
FINEST_M = 0.05
STRETCH_M = 5000.0
DRAWING_POINTS = 200
SPARE_BYTES = 500  # for the ids and the names of the fields


def stretch_at(passage: Passage, along_m: float) -> int | None:
    """Which part of a long passage is to be shown, because thinning it whole would lose the banks."""
    points = shapely.get_num_coordinates(passage.waterway.water)
    if points < MAX_PASSAGE_POINTS or passage.line.length_m < 3 * STRETCH_M:
        return None
    return int(clamp(along_m, 0.0, passage.line.length_m) // STRETCH_M)


def passage_report(passage: Passage, frame: LocalFrame, stretch: int | None = None) -> PassageReport:
    def places(line: BaseGeometry) -> list[Place]:
        degrees = (frame.to_wgs84(Point(*point)) for point in shapely.get_coordinates(line))
        return [(round(lat_deg, 7), round(lon_deg, 7)) for lat_deg, lon_deg in degrees]

    def reported(drawing: Drawing) -> ReportedStructure:
        rings = drawing._replace(shape=_thinned(drawing.shape, DRAWING_POINTS)).rings
        return ReportedStructure(
            kind=drawing.kind,
            label=drawing.label[:MAX_TEXT],
            at=places(shapely.Point(drawing.at))[0],
            rings=[places(shapely.LineString(ring)) for ring in rings],
            light=drawing.light,
        )

    from_m, to_m, known = 0.0, passage.line.length_m, passage.waterway.water
    if stretch is not None:
        from_m, to_m = max(from_m, (stretch - 1) * STRETCH_M), min(to_m, (stretch + 2) * STRETCH_M)
    count = 2 + int((to_m - from_m) / passage.vessel.hull.beam_m)
    east, north, _ = passage.line.place(np.linspace(from_m, to_m, count))
    line = _thinned(shapely.LineString(np.column_stack((east, north))), ROUTE_POINTS)
    if stretch is not None:
        known = shapely.clip_by_rect(known, *line.envelope.buffer(STRETCH_M / 5).bounds)
    route, waters = places(line), shapely.get_parts(_thinned(known, MAX_PASSAGE_POINTS - ROUTE_POINTS))
    water = [[places(ring) for ring in shapely.get_rings(each)] for each in waters if not each.is_empty]
    drawings, kept = list(drawings_of(passage.waterway.structures)), {}
    room = MAX_PASSAGE_BYTES - SPARE_BYTES - len(to_json((route, water)))
    for k in sorted(range(len(drawings)), key=lambda k: line.distance(shapely.Point(drawings[k].at))):
        structure = reported(drawings[k])
        if (room := room - len(to_json(structure)) - 1) < 0:
            break
        kept[k] = structure
    structures = [kept[k] for k in sorted(kept)]
    return PassageReport(
        version=1,
        mmsi=passage.vessel.mmsi,
        passage_id=_digest((route, water, *structures)),
        water_id=_digest(water),
        route=route,
        water=water,
        structures=structures,
        structures_left_out=len(drawings) - len(kept),
    )


def _thinned(shape: BaseGeometry, most_points: int) -> BaseGeometry:
    tolerance_m, thinned = FINEST_M, shape.simplify(FINEST_M)
    while shapely.get_num_coordinates(thinned) > most_points:
        tolerance_m *= 2
        thinned = shape.simplify(tolerance_m, preserve_topology=False)  # so that small islands can go
    return thinned


def _digest(content: object) -> str:
    return hashlib.sha256(repr(content).encode()).hexdigest()[:20]
