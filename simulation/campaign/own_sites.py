"""Stretches of a ship's own route, with the routes of other traffic there."""

import math
import random
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from vaarweg.config.places import LegSettings
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats, Point, wrap
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Fairway, Rank
from vaarweg.onboard.assembly.water import NavigableWater
from vaarweg.simulation.campaign.set_up import Document, Kind, OwnWaters
from vaarweg.simulation.campaign.sites import REACH_APPROACHES, SLOW, OtherRoute, Site, approach_s

LEAST_CROSSING = math.radians(30)
APART_BEAMS = 2.5  # between the own line and that of oncoming ships, at least, where the banks allow


class OwnSites:
    """Bends and narrows cannot be chosen here: they occur where the route has them."""

    def __init__(self, waters: OwnWaters, vessel: Vessel) -> None:
        self._waters, self._vessel, self._route = waters, vessel, LineString(waters.waypoints)
        waterway = NavigableWater(waters, [("route", waters, vessel)]).of(vessel)
        self._passage = Passage(vessel, [Point(*point) for point in waters.waypoints], waterway)
        self._approach_m = vessel.speed_mps * approach_s(vessel)

    @property
    def kinds(self) -> tuple[Kind, ...]:
        return Kind.MEETING, Kind.OVERTAKING, *([Kind.CROSSING] if self._crossings else [])

    def site(self, kind: Kind, chance: random.Random) -> Site:
        line = self._passage.line
        if kind is Kind.CROSSING:
            along_m, fairway = chance.choice(self._crossings)
        else:
            margin_m = min(self._approach_m, line.length_m / 2)
            along_m = chance.uniform(margin_m, line.length_m - margin_m)
        reach_m = REACH_APPROACHES * self._approach_m
        stations_m = self._stations(max(0.0, along_m - reach_m), min(line.length_m, along_m + reach_m))
        same_way, against = (self._placed(stations_m, each) for each in (0.0, self._far_lane_m(stations_m)))
        ways = [OtherRoute(against.reverse(), same_way.reverse())]
        if kind is Kind.OVERTAKING:
            ways.insert(0, OtherRoute(same_way, against, SLOW))
        elif kind is Kind.CROSSING:
            ways.insert(0, self._way_along(fairway, chance.choice((-1, 1))))

        meeting = shapely.Point(np.ravel(line.place(np.array([along_m]))[:2]))
        from_m = max(0.0, along_m * self._route.length / line.length_m - self._approach_m)
        meeting_m = from_m + substring(self._route, from_m, from_m + 2 * self._approach_m).project(meeting)
        site = Site(self._water(meeting.buffer(1.2 * reach_m)), self._route, meeting_m, ways, self._legs)
        return replace(site, onwards=1.0) if kind is Kind.OVERTAKING else site

    @cached_property
    def _legs(self) -> list[LegSettings]:
        """With their limits, but no timetable."""
        limit_m, legs = self._waters.cross_track_m, []
        for leg in self._waters.every_leg:
            limits = {"port_m": leg.port_m or limit_m, "starboard_m": leg.starboard_m or limit_m}
            legs.append(leg.model_copy(update=limits | {"due_s": None}))
        return legs

    @cached_property
    def _crossings(self) -> list[tuple[float, Fairway]]:
        line, found = self._passage.line, []
        for fairway in self._passage.waterway.fairways:
            if fairway.marks.rank is Rank.OPEN:
                continue
            for east_m, north_m in shapely.get_coordinates(self._route & self._way_along(fairway, 0).lane):
                ours, theirs = (each.locate(Point(east_m, north_m)) for each in (line, fairway.axis))
                if LEAST_CROSSING < abs(wrap(ours.direction - theirs.direction)) < math.pi - LEAST_CROSSING:
                    found.append((ours.along_m, fairway))
        return found

    def _stations(self, from_m: float, to_m: float) -> Floats:
        return np.linspace(from_m, to_m, 2 + int((to_m - from_m) / self._vessel.hull.length_m))

    def _placed(self, stations_m: Floats, offsets_m: Floats | float) -> LineString:
        return self._through(*self._passage.line.place(stations_m, offsets_m)[:2])

    def _through(self, east: Floats, north: Floats) -> LineString:
        line = LineString(np.column_stack((east, north)))
        return LineString(line.simplify(self._vessel.hull.beam_m / 20).coords)

    def _far_lane_m(self, stations_m: Floats) -> Floats:
        """The own lane, mirrored in the fairway's axis."""
        lanes = map(self._passage.lane, stations_m)
        mirrored_m = np.array([-2 * lane.starboard_m if lane else 0.0 for lane in lanes])
        wanted_m = np.minimum(mirrored_m, -APART_BEAMS * self._vessel.hull.beam_m)
        # Once each way, so that a ship from either direction reaches a narrows on its line.
        look_ahead_m = self._passage.tuning.look_ahead_m
        ahead, astern = (self._passage.fitted(wanted_m, stations_m - k * look_ahead_m) for k in (0.0, 2.5))
        return np.maximum(ahead, astern)

    def _way_along(self, fairway: Fairway, way: int) -> OtherRoute:
        stations_m = self._stations(0.0, fairway.axis.length_m)[:: way or 1]
        offsets_m = way * np.array([fairway.width_at(each) for each in stations_m]) / 5
        lane, wrong_side = (fairway.axis.place(stations_m, side * offsets_m)[:2] for side in (1, -1))
        return OtherRoute(self._through(*lane), self._through(*wrong_side))

    def _water(self, around: BaseGeometry) -> Document:
        """Only what is near, so that a large chart makes no large scenario."""
        waters, waterway = self._waters, self._passage.waterway
        fairways = [
            each.model_dump(mode="json", exclude_defaults=True)
            for each in waters.fairways
            if shapely.dwithin(LineString(each.centreline), around, max(each.width_m))
        ]
        if not waters.fairways:  # the corridor round the route, if that is all the water there is
            fairways = [self._as_table(each) for each in waterway.fairways]
        parts = shapely.get_parts(waterway.water & around) if waters.water else ()
        areas = [
            {"outline": list(part.exterior.coords), "islands": [list(ring.coords) for ring in part.interiors]}
            for part in parts
            if isinstance(part, shapely.Polygon)
        ]
        return {"fairways": fairways, "water": areas}

    def _as_table(self, fairway: Fairway) -> Document:
        stations_m = self._stations(0.0, fairway.axis.length_m)
        centreline = np.column_stack(fairway.axis.place(stations_m)[:2]).tolist()
        return {"centreline": centreline, "width_m": [fairway.width_at(each) for each in stations_m]}
