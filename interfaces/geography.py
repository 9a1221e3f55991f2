"""What routes and charts share: coordinate systems, and their extent."""

import warnings

from pydantic import BaseModel
from pyproj import CRS
from pyproj.exceptions import CRSError


class GeographicBounds(BaseModel):
    """West is greater than east for a route across the 180th meridian."""

    south_deg: float
    west_deg: float
    north_deg: float
    east_deg: float

    def rows(self) -> dict[str, str]:
        return {
            "Latitude": f"{self.south_deg:.5f} to {self.north_deg:.5f}",
            "Longitude": f"{self.west_deg:.5f} to {self.east_deg:.5f}",
        }


def geojson_crs(member: object) -> str | None:
    """The name in the `crs` member of the 2008 format, which GIS programs still write."""
    match member:
        case str(name) | {"properties": {"name": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return None


def crs_named(name: str) -> CRS:
    """Raises CRSError, whatever is wrong with the name."""
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # old files say +init=epsg:
            return CRS.from_user_input(name)
    except (AttributeError, RecursionError, TypeError, ValueError) as error:  # pyproj takes a brace for JSON
        raise CRSError(str(error)) from None
