"""Between WGS84 and the local plane."""

from pyproj import Proj

from nautical.geometry import Point


class LocalFrame:
    """Transverse Mercator about an origin."""

    def __init__(self, lat_deg: float, lon_deg: float) -> None:
        self._projection = Proj(proj="tmerc", lat_0=lat_deg, lon_0=lon_deg, ellps="WGS84")

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        """Infinite for a place too far round the globe to project."""
        return Point(*self._projection(lon_deg, lat_deg))

    def to_wgs84(self, point: Point) -> tuple[float, float]:
        """Latitude and longitude in degrees."""
        lon_deg, lat_deg = self._projection(*point, inverse=True)
        return lat_deg, lon_deg
