"""Message 21: a buoy, a beacon or a platform. A real one is reported like a ship that never moves."""

from typing import Any

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import AisReport, Dimensions, PositionReport, StaticReport

REFERENCE_POINT = 1  # a kind of aid that is only a place
USUAL_RADIUS_M = 1.5  # of a buoy that gives no size


def why_no_obstacle(fields: dict[str, Any]) -> str | None:
    if fields["virtual_aid"]:
        return "virtual aid"
    return "reference point" if fields["aid_type"] == REFERENCE_POINT else None


def aid_reports(time_s: float, fields: dict[str, Any], place: Point) -> list[AisReport]:
    """The side that a ship calls its bow points north."""
    north, south, west, east = (float(fields[f"to_{side}"]) for side in ("bow", "stern", "port", "starboard"))
    if not (north or west):  # it does not say where in it the position lies
        north, west = south, east
    size = Dimensions(*(side_m or USUAL_RADIUS_M for side_m in (north, south, west, east)))
    name = (fields["name"] or "") + (fields["name_ext"] or "")
    return [
        StaticReport(time_s, fields["mmsi"], name or None, size),
        PositionReport(time_s, fields["mmsi"], place, 0.0, None, 0.0),
    ]
