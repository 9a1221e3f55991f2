"""The plane on which regions in degrees are drawn: Mercator, where an edge is straight as on a chart.

It has no origin, so ships with different origins find a boundary in the same place.
"""

import numpy as np

from vaarweg.nautical.geometry import Floats

EQUATOR_RADIUS_M = 6_378_137.0
ECCENTRICITY = 0.0818191908426
MAX_LAT_DEG = 85


def mercator(lat_lon_deg: Floats) -> Floats:
    """From rows of latitude and longitude to rows of east and north."""
    lat, lon = np.radians(lat_lon_deg).T
    north = np.arcsinh(np.tan(lat)) - ECCENTRICITY * np.arctanh(ECCENTRICITY * np.sin(lat))
    return np.array([EQUATOR_RADIUS_M * lon, EQUATOR_RADIUS_M * north]).T


def units_per_metre(lat_deg: Floats) -> Floats:
    lat = np.radians(lat_deg)
    scale: Floats = np.sqrt(1 - (ECCENTRICITY * np.sin(lat)) ** 2) / np.cos(lat)
    return scale
