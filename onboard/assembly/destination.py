"""From a chart and two positions to a route."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from vaarweg.config.documents import read, validate
from vaarweg.config.errors import InputError
from vaarweg.config.places import Charted, ChartFiles, Routed
from vaarweg.config.settings import MAX_DISTANCE_M, Origin, VesselSettings
from vaarweg.config.ship import ShipConfig
from vaarweg.guidance.routing.finding.router import ApartError, NoWayError, find_route
from vaarweg.interfaces.charts import Chart, Layout, read_chart
from vaarweg.interfaces.placing import ship_of
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Vessel
from vaarweg.onboard.assembly.water import NavigableWater

FIRST_REACH_M = 2000.0  # from the straight line, in which a way is looked for first
ON_THE_EDGE_M = 2.0  # a position this far from the water is taken to be on its quay
CHART_MARGIN_DEG = 0.001


class NoRouteError(InputError):
    """The input is good, but the ship cannot get there."""


class Start(NamedTuple):
    position: Origin
    heading: float | None = None


class RouteFinder:
    """The water to search: charts, and what a configuration gives itself."""

    def __init__(self, charts: Sequence[Chart], given: Charted, origin: Origin) -> None:
        self._charts, self._given, self.origin, self._frame = charts, given, origin, origin.frame()
        self._unread: list[str] = []

    @property
    def warnings(self) -> list[str]:
        """Of the charts, as far as the last search has read them."""
        return [*(f"{x.path.name}: {warning}" for x in self._charts for warning in x.warnings), *self._unread]

    def route(self, vessel: Vessel, start: Start, goal: Origin) -> tuple[list[Point], NavigableWater]:
        """It looks ever wider, so that a short trip on a large chart costs little. Raises InputError."""
        ends = [self._placed(each, what) for each, what in ((start.position, "start"), (goal, "destination"))]
        if math.dist(*ends) < vessel.hull.length_m:
            raise InputError(
                f"the destination {_in_words(goal)} is less than a ship's length from the start."
            )
        corners = (
            self._frame.to_local(lat, lon)
            for x in self._charts
            for lon in x.bounds[::2]
            for lat in x.bounds[1::2]
        )
        widest_m, reach_m = max((math.dist(each, ends[0]) for each in corners), default=0.0), FIRST_REACH_M
        while True:
            water = self._water_near(ends, reach_m)
            for place, position, what in (ends[0], start.position, "start"), (ends[1], goal, "destination"):
                _refuse_land(water, place, f"the {what} {_in_words(position)}")
            assert water
            try:
                return find_route(
                    vessel, water.of(vessel), water.whole, ends[0], ends[1], start.heading
                ), water
            except NoWayError as error:
                if reach_m >= min(widest_m, MAX_DISTANCE_M) or not (
                    isinstance(error, ApartError) or reach_m < 8 * max(math.dist(*ends), FIRST_REACH_M)
                ):
                    raise NoRouteError(f"there is no way through: {error.in_words(water.name_of)}") from None
            reach_m *= 4

    def _placed(self, position: Origin, what: str) -> Point:
        spot, place = (
            shapely.Point(position.lon, position.lat),
            self._frame.to_local(position.lat, position.lon),
        )
        boxes = [shapely.box(*each.bounds) for each in self._charts]
        if (boxes and not shapely.dwithin(boxes, spot, CHART_MARGIN_DEG).any()) or not math.hypot(
            *place
        ) < MAX_DISTANCE_M:
            west, south, east, north = shapely.total_bounds(boxes) if boxes else (0, 0, 0, 0)
            covers = f" It covers {south:.4f}, {west:.4f} to {north:.4f}, {east:.4f}." * bool(boxes)
            raise InputError(
                f"the {what} {_in_words(position)} is off the chart.{covers} Give the latitude first."
            )
        return place

    def _water_near(self, ends: Sequence[Point], reach_m: float) -> NavigableWater | None:
        charted = self._given
        if self._charts:
            layout = Layout(self._charts, self._frame, [ends], reach_m)
            more = {key: [*getattr(charted, key), *value] for key, value in layout.structures()}
            self._unread = [warning[0].upper() + warning[1:] for warning in layout.warnings]
            charted = charted.model_copy(update={**more, "water": layout.water(), "fairways": []})
        return NavigableWater(charted, [], self.origin) if charted.water or charted.fairways else None


def _refuse_land(water: NavigableWater | None, place: Point, what: str) -> None:
    spot = shapely.Point(place)
    if water is None or water.whole.water.is_empty:
        raise InputError(f"{what} is on land, or off the chart. No charted water is near.")
    if (away_m := water.whole.water.distance(spot)) > ON_THE_EDGE_M:
        nearest = Point(*shapely.shortest_line(water.whole.water, spot).coords[0])
        raise InputError(
            f"{what} is on land. The nearest water is {away_m:.0f} m away, at {water.name_of(nearest)}."
        )


def _in_words(position: Origin) -> str:
    return f"{position.lat:.5f}, {position.lon:.5f}"


def finder_of(document: dict[str, Any], path: Path, origin: Origin) -> RouteFinder:
    """`origin` is for a document that gives none."""
    files = validate(
        {key: document[key] for key in ("origin", "chart") if key in document}, ChartFiles, str(path)
    )
    given = {key: document[key] for key in Charted.model_fields if key in document and key != "chart"}
    if not (files.chart or given.get("fairways") or given.get("water")):
        raise InputError(f"{path}: chart: is missing, and is needed to find a route.")
    charts = [read_chart(each, path.parent) for each in files.chart]
    return RouteFinder(charts, validate(given, Charted, str(path)), files.origin or origin)


def vessel_in(table: object, source: str) -> Vessel:
    known = (
        {k: v for k, v in table.items() if k in VesselSettings.model_fields}
        if isinstance(table, dict)
        else table
    )
    return validate(known, VesselSettings, source).vessel(default_mmsi=1)


def with_routes_found(
    document: object, path: Path, origin: Origin | None = None, here: Start | None = None
) -> object:
    """Each ship with a `destination` gets its `route`, if it is known from where. Raises InputError."""
    if not isinstance(document, dict):
        return document
    document, ships = dict(document), document.get("ships")
    tables = {"": document}
    if isinstance(ships, list):
        document["ships"] = ships = [dict(ship) if isinstance(ship, dict) else ship for ship in ships]
        tables = {f"ships[{i}].": ship for i, ship in enumerate(ships) if isinstance(ship, dict)}
    for key, table in tables.items():
        if "destination" not in table:
            continue
        place = f"{path}: {key}destination"
        goal = validate(
            {"destination": table["destination"]}, Routed, f"{path}: {key}".rstrip(": .")
        ).destination
        assert goal
        if "route" in table or "legs" in table:
            raise InputError(f"{place}: takes the place of route and legs. Remove one or the other.")
        if (start := Start(goal.start) if goal.start else here) is None:
            if key:
                raise InputError(f'{place}.start: is missing. Give it as "LAT,LON".')
            continue
        finder = finder_of(document, path, origin or Origin(lat=round(goal.lat, 4), lon=round(goal.lon, 4)))
        document["origin"], vessel = (
            finder.origin.model_dump(),
            vessel_in(table if key else table.get("vessel"), f"{path}: {key or 'vessel'}"),
        )
        try:
            there = finder.route(vessel, start, goal)[0]
            back = finder.route(vessel, Start(goal), start.position)[0] if goal.and_back else there[-1:]
        except InputError as error:
            raise type(error)(f"{place}: {error}") from None
        table["route"] = [[round(east_m, 3), round(north_m, 3)] for east_m, north_m in (*there, *back[1:])]
        if goal.and_back:
            table["legs"] = [{} for _ in table["route"][1:]]
            table["legs"][len(there) - 2] = {"wait_s": goal.wait_s or 0.0}
    return document


def load_routed(path: Path, origin: Origin | None = None, here: Start | None = None) -> ShipConfig:
    return ship_of(with_routes_found(read(path), path, origin, here), path, origin)
