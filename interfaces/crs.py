"""The coordinate system that a route or a chart names."""

import warnings

from pyproj import CRS
from pyproj.exceptions import CRSError


def crs_named(name: str) -> CRS:
    """Raises CRSError, whatever is wrong with the name."""
    try:
        with warnings.catch_warnings(action="ignore", category=FutureWarning):  # old files say +init=epsg:
            return CRS.from_user_input(name)
    except (AttributeError, RecursionError, TypeError, ValueError) as error:  # pyproj takes a brace for JSON
        raise CRSError(str(error)) from None
