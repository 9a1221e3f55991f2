"""What a route file holds."""

import math
from pathlib import Path

import numpy as np
from pydantic import BaseModel
from pyproj import Geod

from vaarweg.interfaces.geography import GeographicBounds
from vaarweg.interfaces.routes.reading import read_route


class ValueRange(BaseModel):
    count: int
    least: float
    greatest: float


class RouteContents(BaseModel):
    format: str
    name: str | None
    waypoints: int
    length_m: float
    bounds: GeographicBounds
    speed_mps: ValueRange | None
    turn_radius_m: ValueRange | None
    port_m: ValueRange | None
    starboard_m: ValueRange | None
    warnings: list[str]
    wait_s: ValueRange | None = None
    waits_for_proceed: int = 0
    skipped: dict[str, int] = {}

    def rows(self) -> dict[str, str]:
        legs = f"of {self.waypoints - 1} legs"
        return {
            "Format": self.format,
            "Name": self.name or "none",
            "Waypoints": str(self.waypoints),
            "Length": f"{self.length_m / 1000:.2f} km",
            **self.bounds.rows(),
            "Speed": _in_words(self.speed_mps, "m/s", legs),
            "Turn radius": _in_words(self.turn_radius_m, "m", f"of {self.waypoints} waypoints"),
            "Limit to port": _in_words(self.port_m, "m", legs),
            "Limit to starboard": _in_words(self.starboard_m, "m", legs),
            "Waits": self._waits(),
            "Not used": ", ".join(f"{what} ({count})" for what, count in self.skipped.items()) or "nothing",
        }

    def _waits(self) -> str:
        whole = f"of {self.waypoints} waypoints"
        waits = [_in_words(self.wait_s, "s", whole)] if self.wait_s else []
        if self.waits_for_proceed:
            waits.append(f"until proceed, for {self.waits_for_proceed} {whole}")
        return "; ".join(waits) or "none"


def inspect_route(path: Path) -> RouteContents:
    route = read_route(path)
    points = route.waypoints
    lats, lons = [each.lat_deg for each in points], [each.lon_deg for each in points]
    unwrapped = np.unwrap(lons, period=360)
    west, east = lons[unwrapped.argmin()], lons[unwrapped.argmax()]
    return RouteContents(
        format=route.format,
        name=route.name,
        waypoints=len(points),
        length_m=round(Geod(ellps="WGS84").line_length(lons, lats), 1),
        bounds=GeographicBounds(south_deg=min(lats), west_deg=west, north_deg=max(lats), east_deg=east),
        speed_mps=_given([each.speed_mps for each in points]),
        turn_radius_m=_given([each.turn_radius_m for each in points]),
        port_m=_given([each.port_m for each in points]),
        starboard_m=_given([each.starboard_m for each in points]),
        warnings=list(route.warnings),
        wait_s=_given([each.wait_s for each in points if each.wait_s != math.inf]),
        waits_for_proceed=sum(each.wait_s == math.inf for each in points),
        skipped=dict(route.skipped),
    )


def _given(values: list[float | None]) -> ValueRange | None:
    known = [round(value, 3) for value in values if value is not None]
    return ValueRange(count=len(known), least=min(known), greatest=max(known)) if known else None


def _in_words(given: ValueRange | None, unit: str, whole: str) -> str:
    if given is None:
        return "not given"
    span = " to ".join(dict.fromkeys(f"{value:.1f}" for value in (given.least, given.greatest)))
    return f"{span} {unit}, for {given.count} {whole}"
