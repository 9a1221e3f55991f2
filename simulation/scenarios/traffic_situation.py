"""A DNV traffic situation as a scenario: the own ship sails under COLREGs, among scripted targets."""

import math
import re
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import shapely

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.settings import MAX_DISTANCE_M
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.simulation.scenarios import situation_file as dnv
from vaarweg.simulation.scenarios.scenario_file import FIRST_DEFAULT_MMSI, ScenarioFile

SEA_ROOM_M = 3 * 1852.0  # a target that has left this much water round the own route no longer matters
WIDEST_M = 50_000
WITHOUT_WAYPOINTS_S = 1800.0
SPARE_TIME = 2.0  # the run may last this many times the own ship's time alone
USUAL_LENGTH_M, USUAL_SLENDERNESS = 100.0, 6.0
SLOWEST_KNOTS, FASTEST_KNOTS, SAME_KNOTS = 0.1, 38.8, 0.05
HAMPERED = {2: Hampered.NOT_UNDER_COMMAND, 3: Hampered.RESTRICTED, 4: Hampered.DRAUGHT, 7: Hampered.FISHING}
THEIR_KEYS = {"route": "waypoints", "name": "static.name", "mmsi": "static.mmsi"}
THEIR_KEYS |= {"length_m": "static.dimensions.length", "beam_m": "static.dimensions.width"}


def is_situation(document: object) -> bool:
    return isinstance(document, dict) and any(key in document for key in (*dnv.OWN_KEYS, *dnv.TARGET_KEYS))


def as_scenario(document: Any, path: Path) -> ScenarioFile:
    """Raises InputError."""
    if {"encounter", "encounters"} & set(document) and not set(dnv.TARGET_KEYS) & set(document):
        remedy = "Run trafficgen gen-situation on it."
        raise InputError(f"{path}: has encounters to generate, but no targetShips. {remedy}")
    situation = validate(document, dnv.SituationFile, str(path))
    try:
        return validate(_scenario(situation), ScenarioFile, "")
    except InputError as error:
        raise InputError(f"{path}: {in_its_own_terms(str(error).removeprefix(': '), document)}") from None


def in_its_own_terms(message: str, document: Any) -> str:
    """A message about the scenario that a situation became, with the keys of the situation."""
    if not is_situation(document) or not (place := re.match(r"ships\[(\d+)\]", message)):
        return message
    own, targets = (next(key for key in keys if key in document) for keys in (dnv.OWN_KEYS, dnv.TARGET_KEYS))
    index, rest = int(place[1]), message[place.end() :]
    rest = re.sub(r"^\.(\w+)", lambda key: f".{THEIR_KEYS.get(key[1], key[1])}", rest)
    return (f"{targets}[{index - 1}]" if index else own) + rest


def _scenario(situation: dnv.SituationFile) -> dict[str, object]:
    given = [situation.own_ship, *situation.target_ships]
    lat, lon = _positions(given[0], "ships[0]")[0]
    ships = [_ship(ship, index, LocalFrame(lat, lon)) for index, ship in enumerate(given)]
    _tell_apart(ships)
    own_route = shapely.LineString(ships[0]["route"])
    duration_s = min(86_400, math.ceil(SPARE_TIME * own_route.length / ships[0]["speed_mps"]))
    for target in ships[1:]:
        target["route"] = _carried_on(target["route"], target["speed_mps"] * duration_s, own_route)
    return {
        "name": (situation.title or "")[:80] or None,
        "description": (situation.description or "")[:2000],
        "rules": "colregs",
        "duration_s": duration_s,
        "origin": {"lat": lat, "lon": lon},
        "fairways": [_open_water([point for ship in ships for point in ship["route"]])],
        "ships": ships,
    }


def _ship(ship: dnv.SituationShip, index: int, frame: LocalFrame) -> dict[str, Any]:
    key, static, initial = f"ships[{index}]", ship.static or dnv.Static(), ship.initial or dnv.Initial()
    speed_mps = _knots(ship, key) * KNOT_MPS
    size = static.dimensions or static
    a, b, c, d = (each or 0.0 for each in (size.a, size.b, size.c, size.d))
    length_m, beam_m = max(size.length or 0.0, a + b), max(size.width or 0.0, c + d)
    length_m = length_m or min(400.0, USUAL_SLENDERNESS * beam_m) or USUAL_LENGTH_M
    if beam_m > length_m:
        raise InputError(f"{key}.beam_m: should not be more than the length.")
    route = _route(ship, key, frame, speed_mps)
    courses = [_course(*leg) for leg in pairwise(route)]
    return {
        "name": (static.name or "")[:70] or (f"Target {index}" if index else "Own ship"),
        "mmsi": static.mmsi,
        "length_m": length_m,
        "beam_m": beam_m or length_m / USUAL_SLENDERNESS,
        "speed_mps": speed_mps,
        "route": [
            point.moved(course, (a - b) / 2 if a and b else 0.0, (d - c) / 2 if c and d else 0.0)
            for point, course in zip(route, [*courses, courses[-1]], strict=True)
        ],
        "control": "scripted" if index else "cooperative",
        **_particulars(static.ship_type or 0, initial.nav_status),
    }


def _particulars(ship_type: int, status: int | None) -> dict[str, object]:
    """The status counts first: a yacht under engine is a motor ship, and so is an idle trawler."""
    under_sail = status == 8 or (ship_type == 36 and status != 0)
    return {
        "propulsion": Propulsion.SAIL if under_sail else Propulsion.MOTOR,
        "hampered": HAMPERED.get(status or 0),
        "passengers": ship_type // 10 == 6,
        "fast": ship_type // 10 == 4,
        "tug": ship_type in (31, 32, 52),
        "convoy": ship_type in (31, 32) or status in (11, 12),
    }


def _knots(ship: dnv.SituationShip, key: str) -> float:
    speeds = [
        (f"{key}.waypoints[{i}]", knots)
        for i, waypoint in enumerate(ship.waypoints or ())
        for knots in (*waypoint.knots, *(waypoint.leg.knots if waypoint.leg else ()))
    ]
    if ship.initial and ship.initial.sog is not None:
        speeds.append((f"{key}.initial", ship.initial.sog))
    if not speeds:
        raise InputError(f"{key}: has no speed. Give initial.sog or a waypoint's leg.sog, in knots.")
    first_place, first = speeds[0]
    for place, knots in speeds:
        if abs(knots - first) > SAME_KNOTS:
            raise InputError(
                f"{place}: sog is {knots:g} knots, but {first:g} on the first leg. "
                "A change of speed cannot be sailed yet: give the ship one speed."
            )
    if not SLOWEST_KNOTS <= first <= FASTEST_KNOTS:
        allowed = f"from {SLOWEST_KNOTS} to {FASTEST_KNOTS} knots"
        raise InputError(f"{first_place}: sog should be {allowed}, not {first:g}.")
    return first


def _positions(ship: dnv.SituationShip, key: str) -> list[tuple[float, float]]:
    start = ship.initial.position if ship.initial else None
    positions = [each for each in (start, *(each.position for each in ship.waypoints or ())) if each]
    if not positions:
        raise InputError(f"{key}: has no position. Give waypoints or initial.position.")
    return [(each.lat, each.lon) for each in positions]


def _route(ship: dnv.SituationShip, key: str, frame: LocalFrame, speed_mps: float) -> list[Point]:
    positions = _positions(ship, key)
    points = [frame.to_local(*each) for each in positions]
    if not all(math.hypot(*point) < MAX_DISTANCE_M / 2 for point in points):
        too_far = f"more than {MAX_DISTANCE_M // 2000} km from the own ship's start"
        raise InputError(f"{key}: has a position {too_far}. Check lat and lon.")
    route = points[:1]
    for point in points[1:]:
        if math.dist(point, route[-1]) > 1.0:  # the first waypoint usually repeats the initial position
            route.append(point)
    if len(route) > 1:
        return route
    initial = ship.initial or dnv.Initial()
    course_deg = initial.heading if initial.cog is None else initial.cog
    if course_deg is None:
        raise InputError(f"{key}: has no course. Give two different waypoints, or initial.cog.")
    lat, lon = positions[0]
    true_north = _course(route[0], frame.to_local(lat + 0.001, lon))
    return [route[0], route[0].moved(true_north + math.radians(course_deg), speed_mps * WITHOUT_WAYPOINTS_S)]


def _course(start: Point, end: Point) -> float:
    return math.atan2(end.east_m - start.east_m, end.north_m - start.north_m)


def _tell_apart(ships: list[dict[str, Any]]) -> None:
    """In the format a name and an MMSI may be missing or shared, but our ships go by them."""
    given = {ship["mmsi"] for ship in ships}
    spare = (mmsi for mmsi in count(FIRST_DEFAULT_MMSI) if mmsi not in given)
    for i, ship in enumerate(ships):
        if ship["mmsi"] in (None, *(each["mmsi"] for each in ships[:i])):
            ship["mmsi"] = next(spare)
        if ship["name"] in (each["name"] for each in ships[:i]):
            ship["name"] += f" ({i})"


def _carried_on(route: list[Point], run_m: float, own_route: shapely.LineString) -> list[Point]:
    """A ship leaves the run at its last waypoint, so a target holds its course while it can matter."""
    course, end = _course(*route[-2:]), route[-1]
    left_m = max(0.0, run_m - shapely.LineString(route).length) + 100.0
    near = shapely.LineString([end, end.moved(course, left_m)]) & own_route.buffer(SEA_ROOM_M)
    further_m = max((math.dist(end, point) for point in shapely.get_coordinates(near)), default=0.0)
    return [*route[:-1], end.moved(course, further_m)]


def _open_water(points: list[Point]) -> dict[str, object]:
    box = shapely.oriented_envelope(shapely.MultiPoint(points).convex_hull.buffer(SEA_ROOM_M))
    sides = list(pairwise(shapely.get_coordinates(box)))
    ends = min(sides[0::2], sides[1::2], key=lambda opposite: math.dist(*opposite[0]))
    if (width_m := math.dist(*ends[0])) > WIDEST_M:
        raise InputError(
            f"the ships need water {width_m / 1000:.0f} km wide, and the limit is {WIDEST_M // 1000} km. "
            "Leave out the furthest targets, or shorten the waypoints."
        )
    centreline = [((start + end) / 2).tolist() for start, end in ends]
    return {"name": "open water", "centreline": centreline, "width_m": width_m, "rank": "open"}
