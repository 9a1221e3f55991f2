"""RTZ 1.0 to 1.2, the route exchange format of IEC 61174."""

from collections import ChainMap
from pathlib import PurePath

from vaarweg.interfaces.csv.headings import NAUTICAL_MILE_M
from vaarweg.interfaces.routes.markup import Element, skip_unread
from vaarweg.interfaces.routes.route import Route, RouteSource, Waypoint
from vaarweg.interfaces.routes.rtz_schedules import scheduled_speeds, time_of
from vaarweg.nautical.geometry import KNOT_MPS

VERSIONS = ("1.0", "1.1", "1.2")
MAX_DISTANCE_NM = 10  # for a radius or a cross-track limit
# Of a waypoint, a leg or an entry in a schedule.
USED = {"id", "revision", "name", "radius", "geometrytype", "portsidextd", "starboardxtd", "speedmax"}
USED |= {"waypointid", "speed"}


def read_rtz(root: Element, source: RouteSource) -> Route:
    version = root.get("version")
    if version not in VERSIONS:
        source.warn(f"The RTZ version is {version or 'missing'!r:.20}. The file is read as version 1.2.")
        version = VERSIONS[-1]
    name = root.inherited("routeInfo").get("routename")
    _check_info(root, name, source)
    elements = root.all("waypoints", "waypoint")
    ids = _ids(elements, source)
    speeds_mps = scheduled_speeds(root, ids, source)
    if elements and elements[0].all("leg"):
        source.warn("The first waypoint has a leg, which has no effect: a leg leads to its waypoint.")
    default = "waypoints", "defaultWaypoint"
    defaults = root.inherited(*default) | root.inherited(*default, "leg")
    waypoints = [
        _waypoint(element, defaults, speeds_mps.get(key), source)
        for key, element in zip(ids, elements, strict=True)
    ]
    skip_unread(root, source)
    described = [*elements, *root.all(*default), *root.below("scheduleelement", "sheduleelement")]
    for element in (each for parent in described for each in (parent, *parent.all("leg"))):
        for attribute in (key for key, value in element.attributes.items() if value and key not in USED):
            source.skip(f"attribute {attribute}")
    return source.route(f"RTZ {version}", name, waypoints)


def _check_info(root: Element, name: str | None, source: RouteSource) -> None:
    file = PurePath(source.name)
    if name and file.suffix.lower() == ".rtz" and name.casefold() != file.stem.casefold():
        source.warn(f"The route's name {name!r:.80} does not match the file's name. Check that it is right.")
    for info in root.all("routeInfo"):
        start, stop = (time_of(info, f"validityPeriod{end}", source) for end in ("Start", "Stop"))
        if start and stop and start > stop:
            source.warn(f"{info.place}: the validity period starts after it stops.")
        for stray in info.all("extension"):
            source.warn(f"{stray.place}: an extension lies outside <extensions>, and is ignored.")


def _ids(elements: list[Element], source: RouteSource) -> list[str]:
    lines: dict[str, int] = {}
    for element in elements:
        if (key := element.get("id")) is None:
            raise source.error(f"{element.place}: the waypoint's id is missing. Give each waypoint its own.")
        if key in lines:
            raise source.error(
                f"{element.place}: duplicate waypoint id {key!r:.20}, also on line {lines[key]}. "
                "Give each waypoint its own."
            )
        lines[key] = element.line
        if not (revision := element.get("revision") or "0").isdecimal():
            source.warn(f"{element.place}: the revision {revision!r:.20} is negative or no whole number.")
    return list(lines)


def _waypoint(
    element: Element, defaults: dict[str, str], scheduled_mps: float | None, source: RouteSource
) -> Waypoint:
    given = ChainMap(element.inherited("leg"), element.inherited(), defaults)
    position, place = element.inherited("position"), element.place
    if (geometry := given.get("geometrytype", "Loxodrome")).lower() not in ("loxodrome", "orthodrome"):
        raise source.error(f"{place}: geometryType should be Loxodrome or Orthodrome, not {geometry!r:.40}.")

    def distance_m(attribute: str) -> float | None:
        what = f"{place}: {attribute}"
        metres = source.amount(given.get(attribute.lower()), NAUTICAL_MILE_M, what)
        if metres and metres > MAX_DISTANCE_NM * NAUTICAL_MILE_M:
            raise source.error(f"{what} is over {MAX_DISTANCE_NM}. Give it in nautical miles, not in metres.")
        return metres

    greatest_mps = source.amount(given.get("speedmax"), KNOT_MPS, f"{place}: speedMax")
    return Waypoint(
        *source.position(position.get("lat"), position.get("lon"), place),
        name=element.get("name"),
        turn_radius_m=distance_m("radius"),
        speed_mps=min(filter(None, (scheduled_mps, greatest_mps)), default=None),
        port_m=distance_m("portsideXTD"),
        starboard_m=distance_m("starboardXTD"),
    )
