"""Routes from the files that plotters, ground stations and spreadsheets write."""

from vaarweg.interfaces.routes.contents import RouteContents, inspect_route
from vaarweg.interfaces.routes.reading import is_route, read_route
from vaarweg.interfaces.routes.route import Route, Waypoint

__all__ = ["Route", "RouteContents", "Waypoint", "inspect_route", "is_route", "read_route"]
