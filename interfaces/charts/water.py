"""Overlapping areas, centre lines and obstacles made into zones of one depth that fit together exactly."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.interfaces.charts.chart import Area, parts_of, polygons_of

GRID_M = 0.01
TOLERANCE_M = 0.1
SEAM_M = 0.2  # a strip of land narrower than this is where two areas or cells failed to meet
POST_RADIUS_M = 0.5  # of an obstacle that is charted as a point, and half the thickness of a line


def band(line: BaseGeometry, width_m: float) -> BaseGeometry:
    return line.buffer(width_m / 2, quad_segs=16)


def zones_of(areas: Sequence[Area], obstacles: Sequence[Area]) -> list[Area]:
    """Where areas overlap the least depth holds, and a charted depth before an unknown one."""
    charted = shapely.union_all([area.shape for area in areas])
    grown = charted.buffer(SEAM_M / 2, join_style="mitre")
    water: BaseGeometry = grown.buffer(-SEAM_M / 2, join_style="mitre")
    off_the_bank = water.buffer(-TOLERANCE_M)
    shapely.prepare(off_the_bank)
    standing = [Area(_footprint(each.shape, off_the_bank), each.depth_m) for each in obstacles]
    water = water.difference(shapely.union_all([each.shape for each in standing if each.depth_m is None]))
    shoals = [each for each in standing if each.depth_m is not None]
    depths = _by_depth([*areas, *shoals])
    outlines = shapely.boundary([water, *(each.shape for each in depths)])
    return _by_depth(_faces(shapely.union_all(outlines, grid_size=GRID_M), water, depths))


def simplified(zones: Sequence[Area], region: BaseGeometry) -> list[Area]:
    """Within the region. An edge that two zones share is simplified once, so that no gap opens."""
    edges = shapely.union_all([region.boundary, *(zone.shape.boundary for zone in zones)], grid_size=GRID_M)
    edges = _with_rings(parts_of(shapely.line_merge(edges)))
    water = shapely.union_all([zone.shape for zone in zones]).intersection(region)
    return _faces(shapely.union_all([edges.simplify(TOLERANCE_M)], grid_size=GRID_M), water, zones)


def _with_rings(edges: Sequence[BaseGeometry]) -> BaseGeometry:
    """The ends of a line are never simplified away, but a loop that meets no other edge has none."""
    ends = Counter(edge.coords[k] for edge in edges for k in (0, -1))
    return shapely.GeometryCollection(
        [shapely.LinearRing(x.coords) if x.is_closed and ends[x.coords[0]] == 2 else x for x in edges]
    )


def _footprint(obstacle: BaseGeometry, off_the_bank: BaseGeometry) -> BaseGeometry:
    """A quay wall or a ladder that is charted on the bank takes no water."""
    if obstacle.area:
        return obstacle
    if not off_the_bank.intersects(obstacle):
        return shapely.Polygon()
    return obstacle.intersection(off_the_bank).buffer(POST_RADIUS_M, cap_style="square", join_style="mitre")


def _by_depth(areas: Sequence[Area]) -> list[Area]:
    """One for each depth, the shallowest first and the unknown last."""
    shapes: dict[float | None, list[BaseGeometry]] = defaultdict(list)
    for area in areas:
        for polygon in polygons_of(area.shape):
            shapes[area.depth_m].append(polygon)
    depths_m = sorted(shapes, key=lambda depth_m: np.inf if depth_m is None else depth_m)
    return [Area(shapely.union_all(shapes[depth_m]), depth_m) for depth_m in depths_m]


def _faces(edges: BaseGeometry, water: BaseGeometry, depths: Sequence[Area]) -> list[Area]:
    """The faces that are water, each with the first depth that covers it, or else the nearest."""
    faces = np.array(polygons_of(shapely.polygonize(parts_of(edges))), dtype=object)
    shapely.prepare(water)
    inside = shapely.point_on_surface(faces)
    wet = shapely.intersects(water, inside)
    faces, inside = faces[wet], inside[wet]
    parts = [Area(part, each.depth_m) for each in depths for part in polygons_of(each.shape)]
    face, part = shapely.STRtree([each.shape for each in parts]).query_nearest(inside, all_matches=True)
    first = np.full(len(faces), len(parts))
    np.minimum.at(first, face, part)
    return [Area(shape, parts[k].depth_m) for shape, k in zip(faces, first, strict=True)]
