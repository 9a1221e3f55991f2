"""From a layer's own coordinate system to WGS84."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from vaarweg.config.errors import InputError
from vaarweg.interfaces.charts.chart import Chart, Layer
from vaarweg.interfaces.geography import crs_named

# An edge that is straight in one system bends in another: over this length, by a few millimetres.
STRAIGHT_M = 400.0
METRES_A_DEGREE = 111_000.0
WGS84_RADIUS_M = 6_378_137
FARTHEST = 1e9  # in any unit: some projections wrap a wild coordinate back on to the earth
MAX_POINTS = 5_000_000  # in a layer
REMEDY = 'Give the chart its crs, such as "EPSG:28992".'


def crs_of(layer: Layer, given: str | None, chart: Chart, place: str) -> CRS:
    """What the file states holds, unless that cannot be used and another is given."""
    if not (name := layer.crs or given or layer.usual_crs):
        raise InputError(f"{place}: states no coordinate system (a shapefile has it in its .prj). {REMEDY}")
    try:
        crs = _named(name, place)
    except InputError:
        if not given:
            raise
        return _named(given, place)
    if given and not crs.equals(_named(given, place), ignore_axis_order=True):
        chart.warn(f"crs = {given!r} is not used, because the file states {title_of(crs)}.")
    return crs


def title_of(crs: CRS) -> str:
    return ":".join(authority) if (authority := crs.to_authority()) else crs.name


def _named(name: str, place: str) -> CRS:
    try:
        crs = crs_named(name)
    except ProjError:
        raise InputError(f"{place}: {name!r:.60} is not a known coordinate system. {REMEDY}") from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"{place}: {crs.name!r:.60} does not say where on earth it lies. {REMEDY}")
    try:
        _transformer(crs)
    except ProjError:
        fault = f"the datum of {crs.name!r:.60} has no known shift to WGS84"
        raise InputError(f"{place}: {fault}. {REMEDY}") from None
    return crs


@lru_cache(maxsize=8)
def _transformer(crs: CRS) -> Transformer:
    """Left to itself PROJ ignores a datum that it does not know, which moves a Dutch bank by 110 m."""
    is_modern = crs.ellipsoid is not None and crs.ellipsoid.semi_major_metre == WGS84_RADIUS_M
    return Transformer.from_crs(crs, "EPSG:4326", always_xy=True, allow_ballpark=is_modern)


def in_wgs84(shapes: Sequence[BaseGeometry], crs: CRS, place: str) -> list[BaseGeometry]:
    points = shapely.get_coordinates(shapes)
    transformer = _transformer(crs)
    lon_deg, lat_deg = transformer.transform(*points.T)
    on_earth = (abs(lon_deg) <= 180) & (abs(lat_deg) <= 90) & (abs(points) < FARTHEST).all(axis=1)
    if not on_earth.all():
        x, y = points[on_earth.argmin()]
        raise InputError(f"{place}: ({x:.8g}, {y:.8g}) is no place in {title_of(crs)}. {REMEDY}")
    if crs.is_projected and (abs(points) <= (180, 90)).all() and np.ptp(points, axis=0).max() < 1:
        raise InputError(f"{place}: its coordinates look like degrees, not {title_of(crs)}. {REMEDY}")
    step = STRAIGHT_M / (METRES_A_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor)
    if len(points) + shapely.length(shapes).sum() / step > MAX_POINTS:
        raise InputError(f"{place}: has more than the limit of {MAX_POINTS} points. Cut out your waters.")
    # GEOS repairs a polygon as it divides its edges, but not as we would. It refuses a line of no length.
    divided, valid = np.array(shapes), shapely.is_valid(shapes)
    divided[valid] = shapely.segmentize(divided[valid], step)
    return list(shapely.transform(divided, lambda xy: np.column_stack(transformer.transform(*xy.T))))
