"""The shortest way through a polygon, over the edges of its triangles. It needs no charted axis."""

import heapq
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from vaarweg.nautical.geometry import Floats, Point

TILE_STEPS = 20  # each tile is cut into triangles by itself, which keeps the cost linear
DETOUR_STEPS = 40  # worth making, to avoid one of the shapes that cost extra


def shortest_way(
    water: BaseGeometry, start: Point, goal: Point, step_m: float, avoided: Sequence[BaseGeometry] = ()
) -> Floats:
    """Both ends lie in one polygon. The way runs down the middle, in steps of about `step_m`."""
    triangles = _triangles(water, step_m)
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2).round(4)
    middles = ((corners[:, :3] + corners[:, 1:]) / 2).tolist()
    sharing: dict[tuple[float, float], list[int]] = defaultdict(list)
    for k, edges in enumerate(middles):
        for east_m, north_m in edges:
            sharing[east_m, north_m].append(k)
    tree = shapely.STRtree(triangles)
    first, last = (int(tree.nearest(shapely.Point(each))) for each in (start, goal))
    near: dict[int, list[BaseGeometry]] = defaultdict(list)
    for shape in avoided:
        for k in tree.query(shape, "intersects").tolist():
            near[k].append(shape)

    came_from: dict[tuple[float, float], tuple[float, float]] = {}
    frontier: list[tuple[float, float, tuple[float, float], tuple[float, float], int]] = [
        (0.0, 0.0, start, start, first)
    ]
    while frontier:
        _, cost_m, here, before, triangle = heapq.heappop(frontier)
        if here in came_from:
            continue
        came_from[here] = before
        if triangle == last:
            way = [goal, here]
            while way[-1] != start:
                way.append(came_from[way[-1]])
            return np.array(way[::-1])
        for east_m, north_m in middles[triangle]:
            edge = east_m, north_m
            for beyond in sharing[edge] if edge not in came_from else ():
                if beyond != triangle:
                    leg = shapely.LineString([here, edge]) if triangle in near else None
                    extra_m = (
                        DETOUR_STEPS * step_m * sum(_enters(leg, shape) for shape in near.get(triangle, ()))
                    )
                    then_m = cost_m + math.dist(here, edge) + extra_m
                    heapq.heappush(frontier, (then_m + math.dist(edge, goal), then_m, edge, here, beyond))
    raise ValueError("the two places are not in one piece of water")


def pulled_taut(way: Floats, water: BaseGeometry, step_m: float) -> Floats:
    """Each corner that the water does not force is cut off."""
    shapely.prepare(water)
    for _ in range(2):
        points = shapely.get_coordinates(shapely.LineString(way).segmentize(step_m))
        kept = [0]
        while (here := kept[-1]) < len(points) - 1:
            seen, stride = here + 1, 1
            while stride:
                ahead = min(seen + stride, len(points) - 1)
                free = ahead > seen and water.covers(shapely.LineString(points[[here, ahead]]))
                seen, stride = (ahead, 2 * stride) if free else (seen, stride // 2)
            kept.append(seen)
        way = points[kept][::-1]
    return way


def _enters(leg: BaseGeometry | None, shape: BaseGeometry) -> bool:
    return leg is not None and shape.intersects(leg) and not shape.intersects(shapely.get_point(leg, 0))


def _triangles(water: BaseGeometry, step_m: float) -> Floats:
    west, south, east, north = water.bounds
    tile_m = TILE_STEPS * step_m
    grid = [shapely.LineString([(x, south), (x, north)]) for x in np.arange(west + tile_m / 2, east, tile_m)]
    grid += [shapely.LineString([(west, y), (east, y)]) for y in np.arange(south + tile_m / 2, north, tile_m)]
    edges = shapely.get_parts(shapely.union_all([water.boundary, *grid]))
    shapely.prepare(water)
    wet = shapely.dwithin(water, shapely.line_interpolate_point(edges, 0.5, normalized=True), 1e-6)
    faces = shapely.get_parts(shapely.polygonize(shapely.segmentize(edges[wet], step_m)))
    faces = faces[shapely.intersects(water, shapely.point_on_surface(faces))]
    return np.asarray(shapely.get_parts(shapely.constrained_delaunay_triangles(faces)))
