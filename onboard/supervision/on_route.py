"""Whether the ship's position and heading allow it to be steered along a route."""

import math

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.lines import Station
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.supervision.engagement import Fault

MOST_OFF_COURSE = math.radians(60)  # the planner's model holds only near the route's direction


def off_route(passage: Passage, station: Station, fix: Fix, route: str = "its route") -> dict[Fault, str]:
    widest_m = passage.tuning.widest_offset_m
    if (off_m := max(abs(station.cross_track_m), -station.along_m)) > widest_m:
        return {Fault.POSITION: f"the ship is {off_m:.0f} m from {route}, and the limit is {widest_m:.0f} m"}
    if abs(wrap(fix.heading - station.direction)) > MOST_OFF_COURSE:
        course_deg = round(math.degrees(station.direction)) % 360
        return {Fault.HEADING: f"turn to {course_deg:03d}° first, to head along {route}"}
    return {}


def refusal_of_new_route(passage: Passage, fix: Fix | None) -> str | None:
    """While Vaarweg steers, it takes only a route on which it could be engaged."""
    if fix is None:
        return "there is no fix to place the ship on the new route"
    station = passage.locate(fix.position, None, fix.heading)
    if faults := off_route(passage, station, fix, "the new route"):
        return "; ".join(faults.values())
    return "the ship is past the end of the new route" if station.along_m >= passage.line.length_m else None
