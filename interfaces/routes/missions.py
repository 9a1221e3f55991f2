"""MAVLink missions: QGroundControl's .plan, and the .waypoints list that Mission Planner writes too."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from vaarweg.interfaces.routes.route import NO_WAIT_AT_START, Route, RouteSource, Waypoint

WAYPOINT, RETURN_TO_LAUNCH, JUMP, CHANGE_SPEED = 16, 20, 177, 178
LOITER_UNLIMITED, LOITER_TIME, NAV_DELAY, CONDITION_DELAY = 17, 19, 93, 112
DELAYS = {NAV_DELAY, CONDITION_DELAY}
TIMED = {WAYPOINT, 82, LOITER_TIME, *DELAYS}  # the first parameter is a wait. 82 is the spline waypoint
AIRBORNE = {18, 21, 22, 31, 84, 85}  # circle, land and take off
LONGEST_WAIT_S = 604_800
GLOBAL_FRAMES = {0, 3, 5, 6, 10, 11}
DEFAULT_SPEED = -2
VERTICAL_SPEEDS = {2, 3}


@dataclass(frozen=True)
class _Item:
    place: str  # in the file
    name: str  # as the ground station numbers it
    command: float
    frame: float
    params: Sequence[float]  # seven, of which the fifth and sixth are latitude and longitude


def read_plan(document: dict[str, Any], source: RouteSource) -> Route:
    mission = document.get("mission")
    if not isinstance(mission, dict) or not isinstance(mission.get("items"), list):
        raise source.error("has no list mission.items. Save the plan again from QGroundControl.")
    source.limit(len(mission["items"]))
    fence = document.get("geoFence")
    if isinstance(fence, dict) and any(fence.get(key) for key in ("polygons", "polygon", "circles")):
        source.warn("The geofence is not used. Give the water as a chart.")
        source.skip("geofence")
    rally = document.get("rallyPoints")
    if isinstance(rally, dict) and isinstance(rally.get("points"), list):
        source.skip("rally points", len(rally["points"]))
    for key in ("cruiseSpeed", "hoverSpeed"):  # the ground station's own guesses, for its time estimate
        source.skip(key, int(key in mission))
    items: list[_Item] = []
    for number, entry in enumerate(mission["items"], 1):
        items += _unfold(entry, f"item {number}", source)
        source.limit(len(items))
    home = _planned_home(mission.get("plannedHomePosition"), source)
    return source.route("QGroundControl plan", None, _waypoints(items, home, source))


def read_waypoint_list(text: str, source: RouteSource) -> Route:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    source.limit(len(lines) - 2)
    items, home = [], None
    for number, line in lines[1:]:
        if line.startswith("#"):
            continue
        cells = re.split(r"[\s;]+", line.strip(";"))
        cells = cells if len(cells) >= 11 else line.strip(",").split(",")
        if len(cells) not in (11, 12):
            raise source.error(f"line {number}: should have 12 values between tabs. Save the mission again.")
        index, _, frame, command, *params = (_value(cell, f"line {number}", source) for cell in cells[:11])
        if index != 0:
            items.append(_Item(f"line {number}", f"item {index:g}", command, frame, params))
        elif params[4] or params[5]:
            home = _Item(f"line {number}", "home", command, frame, params)
    if home and not any(each.command == RETURN_TO_LAUNCH for each in items):
        source.warn("Row 0 is the home position, and is left out.")
        source.skip("home position")
    return source.route("QGC WPL", None, _waypoints(items, home, source))


def _planned_home(given: object, source: RouteSource) -> _Item | None:
    place = "plannedHomePosition"
    match given:
        case [lat, lon, *_] | {"coordinate": [lat, lon, *_]} if lat or lon:  # the latter in older plans
            params = [_value(each, place, source) for each in (0, 0, 0, 0, lat, lon, 0)]
            return _Item(place, "home", WAYPOINT, 0, params)
    return None


def _unfold(entry: object, place: str, source: RouteSource) -> Iterator[_Item]:
    """A survey or a corridor scan holds the simple items that it stands for."""
    if not isinstance(entry, dict) or entry.get("type") != "ComplexItem":
        yield _simple(entry, place, source)
        return
    transects = entry.get("TransectStyleComplexItem")
    if not isinstance(transects, dict) or not isinstance(transects.get("Items"), list):
        raise source.error(
            f"{place}: the pattern {entry.get('complexItemType')!r:.40} holds no waypoints. "
            "Replace it with waypoints, a survey or a corridor scan."
        )
    source.limit(len(transects["Items"]))
    yield from (_simple(each, place, source) for each in transects["Items"])


def _simple(entry: object, place: str, source: RouteSource) -> _Item:
    match entry:
        case {"params": [_, _, _, _] as first, "coordinate": [_, _, _] as last}:  # older plans
            params = [*first, *last]
        case {"params": [_, _, _, _, _, _, _] as given}:
            params = list(given)
        case _:
            raise source.error(f"{place}: should have seven params. Save the plan again from QGroundControl.")
    assert isinstance(entry, dict)
    command, frame = (source.number(entry.get(key), f"{place}: {key}") for key in ("command", "frame"))
    name = f"item {shown}" if isinstance(shown := entry.get("doJumpId"), int) else place
    return _Item(place, name, command, frame, [_value(each, place, source) for each in params])


def _value(given: object, place: str, source: RouteSource) -> float:
    """MAVLink leaves a parameter open with NaN, which JSON writes as null."""
    is_unset = given is None or str(given).lower() == "nan"
    return 0.0 if is_unset else source.number(given, f"{place}: each value")


def _waypoints(items: list[_Item], home: _Item | None, source: RouteSource) -> list[Waypoint]:
    waypoints, skipped = list[Waypoint](), Counter[float]()
    speed_mps = None
    for count, item in enumerate(items, 1):
        if item.command == RETURN_TO_LAUNCH:
            if waypoints:
                back = _position(home, source) if home else (waypoints[0].lat_deg, waypoints[0].lon_deg)
                waypoints.append(Waypoint(*back, item.name, speed_mps=speed_mps))
            if count < len(items):
                source.warn(f"{item.place}: the return to launch ends the route. What follows is left out.")
                source.skip("items after the return to launch", len(items) - count)
            break
        wait_s = _wait_s(item, source)
        has_position = item.command not in DELAYS and any(item.params[4:6])
        if item.command == CHANGE_SPEED:
            kind, speed = item.params[:2]
            if kind not in VERTICAL_SPEEDS and (speed > 0 or speed == DEFAULT_SPEED):
                speed_mps = speed if speed > 0 else None
        elif item.command == JUMP:
            source.warn(f"{item.place}: the jump is not followed, so each leg is sailed once.")
            source.skip("jumps")
        elif has_position and item.command in {LOITER_UNLIMITED, *TIMED, *AIRBORNE}:
            if item.command in AIRBORNE:
                source.warn(f"{item.place}: the circling, take-off or landing is read as a plain waypoint.")
            waypoints.append(
                Waypoint(*_position(item, source), item.name, speed_mps=speed_mps, wait_s=wait_s)
            )
        elif wait_s and waypoints:  # where the ship then is
            waypoints[-1] = replace(waypoints[-1], wait_s=(waypoints[-1].wait_s or 0.0) + wait_s)
        elif wait_s:
            source.warn(NO_WAIT_AT_START)
        else:
            skipped[item.command] += 1
    for command, count in skipped.items():
        source.skip(f"command {command:g}", count)
    if skipped:
        listed = ", ".join(f"{command:g}" for command in skipped)
        source.warn(f"Items without a waypoint are left out: {skipped.total()}, with commands {listed:.80}.")
    return waypoints


def _wait_s(item: _Item, source: RouteSource) -> float | None:
    given_s = item.params[0] if item.command in TIMED else 0.0
    if item.command == NAV_DELAY and given_s < 0:
        source.warn(f"{item.place}: the time of day is not used. The ship waits until someone says proceed.")
        return math.inf
    if not 0 <= given_s <= LONGEST_WAIT_S:
        raise source.error(f"{item.place}: the wait should be from 0 s to a week, not {given_s:g} s.")
    return math.inf if item.command == LOITER_UNLIMITED else given_s or None


def _position(item: _Item, source: RouteSource) -> tuple[float, float]:
    if (frame := item.frame) not in GLOBAL_FRAMES:
        raise source.error(f"{item.place}: frame {frame:g} is not in degrees. Use a global frame.")
    return source.position(item.params[4], item.params[5], item.place)
