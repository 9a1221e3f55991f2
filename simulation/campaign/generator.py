"""From a set-up and a seed to a scenario that can be sailed safely."""

import math
import random
from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString
from shapely.ops import substring

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.settings import FairwaySettings, VesselSettings
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.campaign.conditions import disturbed, on_instruments
from vaarweg.simulation.campaign.froude import resized
from vaarweg.simulation.campaign.own_sites import OwnSites
from vaarweg.simulation.campaign.set_up import Document, Kind, SetUp
from vaarweg.simulation.campaign.sites import OtherRoute, Site, approach_s, made_up
from vaarweg.simulation.campaign.witness import can_be_sailed
from vaarweg.simulation.scenarios.disturbances import HullModel
from vaarweg.simulation.scenarios.scenario import plain, scenario_of

MOST_DRAWS = 60
THIRD_SHIP = 0.3  # the share of runs
SIZES = 0.7, 1.2  # of the other ships, relative to the own ship
OFF_TIME = 0.08  # of the approach: the most by which a ship is early or late at the meeting
THIRD_SHIP_LATER = -0.1, 0.5
COOPERATIVE_ON_WRONG_SIDE = 0.5
LASTS_VOYAGES = 3.0
NAMES = "Fuut", "Grutto"


class Conduct(StrEnum):
    COOPERATIVE = "runs Vaarweg"
    SILENT = "sends only AIS, and keeps its lane"
    WRONG_SIDE = "sends only AIS, and keeps to the wrong side"
    HOLDS_ON = "sends only AIS, and holds a collision course"


class Generator:
    """Raises InputError for a set-up that allows no such encounter."""

    def __init__(self, set_up: SetUp) -> None:
        ideal = set_up.conditions.hull is HullModel.IDEAL
        self.set_up, self._vessel = set_up, (plain(set_up.vessel) if ideal else set_up.vessel).vessel(1)
        self._own_sites = OwnSites(set_up.waters, self._vessel) if set_up.waters else None
        possible = self._own_sites.kinds if self._own_sites else tuple(Kind)
        self._kinds = [kind for kind in possible if kind in set_up.kinds]
        if not self._kinds:
            raise InputError(f"--kind: along the ship's own route there can be: {', '.join(possible)}.")
        validate(resized(self._figures(), 1 / set_up.scale), VesselSettings, "--scale: is too small a model")

    def kind_of(self, seed: int) -> Kind:
        return self._kinds[seed % len(self._kinds)]

    def document(self, seed: int) -> Document:
        kind, chance = self.kind_of(seed), random.Random(f"campaign {seed}")
        for _ in range(MOST_DRAWS):
            drawn = self._draw(kind, seed, chance)
            try:
                if can_be_sailed(scenario_of(resized(drawn, 1.0))):
                    return on_instruments(resized(drawn, 1 / self.set_up.scale), self.set_up)
                reason = "no simple manoeuvre kept the ships apart"
            except InputError as error:
                reason = str(error).rstrip(".")
        raise InputError(
            f"--kind {kind}: none of {MOST_DRAWS} draws for seed {seed} can be sailed safely (the last: "
            f"{reason}). Choose other kinds, less wind or a longer route."
        )

    def _draw(self, kind: Kind, seed: int, chance: random.Random) -> Document:
        set_up, vessel = self.set_up, self._vessel
        site = self._own_sites.site(kind, chance) if self._own_sites else made_up(kind, vessel, chance)
        stage = _Stage(site, site.approaches * approach_s(vessel), site.onwards * approach_s(vessel))
        own = self._figures() | stage.own_route(vessel.speed_mps)
        others = list(self._others(stage, chance))
        document = {
            "version": 1,
            "name": f"{kind.title()} {seed}",
            "description": " ".join(f"{ship['name']} {conduct}." for ship, conduct in others),
            "seed": seed,
            "duration_s": LASTS_VOYAGES * (stage.before_s + stage.after_s),
            **set_up.regime.model_dump(mode="json", exclude_defaults=True),
            **({"origin": set_up.origin.model_dump()} if set_up.origin else {}),
            **site.water,
            "ships": [own, *(ship for ship, _ in others)],
        }
        course = _course_at(site.own, site.meeting_m)
        return disturbed(document, set_up.conditions, course, stage.before_s, random.Random(chance.random()))

    def _figures(self) -> Document:
        """The own ship's figures, with its estimates filled in, because those do not follow Froude's law."""
        vessel, left_out = self._vessel, {"mmsi"} if self.set_up.scale == 1 else {"mmsi", "thrusters"}
        estimated = (
            "displacement_t",
            "max_accel_mps2",
            "max_decel_mps2",
            "min_turn_radius_m",
            "response_s",
            "throttle_s",
        )
        given = self.set_up.vessel.model_dump(mode="json", exclude_defaults=True, exclude=left_out)
        return given | {key: getattr(vessel, key) for key in estimated}

    def _others(self, stage: "_Stage", chance: random.Random) -> Iterator[tuple[Document, Conduct]]:
        first, *spare = stage.site.ways
        ways = [first, chance.choice(spare)] if spare and chance.random() < THIRD_SHIP else [first]
        figures = {key: value for key, value in self._figures().items() if isinstance(value, float)}
        for name, way in zip(NAMES, ways, strict=False):
            breaks_rules, broken = chance.random(), chance.choice(list(Conduct)[1:])
            conduct = broken if breaks_rules < self.set_up.conditions.rule_breakers else Conduct.COOPERATIVE
            ship = {"name": name if name != self._vessel.name else f"{name} II"}
            ship |= resized(figures, chance.uniform(*SIZES))
            speed_mps = chance.uniform(*way.speeds) * self._vessel.speed_mps
            later = chance.uniform(-OFF_TIME, OFF_TIME) if way is first else chance.uniform(*THIRD_SHIP_LATER)
            off_lane = chance.random() < COOPERATIVE_ON_WRONG_SIDE and conduct is Conduct.COOPERATIVE
            line = _line_of(way, conduct, off_lane, stage.site.own)
            route = stage.route(line, speed_mps, 0.0 if conduct is Conduct.HOLDS_ON else later, conduct)
            control = "cooperative" if conduct is Conduct.COOPERATIVE else "scripted"
            yield ship | {"speed_mps": speed_mps, "control": control, "route": route}, conduct


class _Stage:
    """Cuts routes from a site's lines, so that the ships come to the meeting together."""

    def __init__(self, site: Site, before_s: float, after_s: float) -> None:
        self.site, self.before_s, self.after_s = site, before_s, after_s
        self._meeting = site.own.interpolate(site.meeting_m)
        self._waterway = Waterway([FairwaySettings(**each).fairway() for each in site.water["fairways"]])

    def own_route(self, speed_mps: float) -> Document:
        site, line = self.site, self.site.own
        corners_m = np.cumsum([math.dist(*leg) for leg in pairwise(line.coords)])[:-1]
        ground_mps = self._ground_mps(line, site.meeting_m, speed_mps)
        if site.legs:
            leg = site.legs[corners_m.searchsorted(site.meeting_m)]
            ground_mps = min(ground_mps, leg.speed_mps or math.inf)
        from_m = max(0.0, site.meeting_m - ground_mps * self.before_s)
        route = list(substring(line, from_m, site.meeting_m + ground_mps * self.after_s).coords)
        legs = site.legs[corners_m.searchsorted(from_m, side="right") :][: len(route) - 1]
        tables = [leg.model_dump(exclude_none=True) for leg in legs]
        return {"route": route, "legs": tables} if any(tables) else {"route": route}

    def route(self, line: LineString, speed_mps: float, later: float, conduct: Conduct) -> list[object]:
        meeting_m = line.project(self._meeting)
        ground_mps = self._ground_mps(line, meeting_m, speed_mps)
        # The run waits for a cooperative ship. Any other must not vanish while it lasts.
        after_s = self.after_s if conduct is Conduct.COOPERATIVE else 2 * (self.before_s + self.after_s)
        from_m = max(0.0, meeting_m - ground_mps * self.before_s * (1 + later))
        return list(substring(line, from_m, meeting_m + ground_mps * after_s).coords)

    def _ground_mps(self, line: LineString, along_m: float, speed_mps: float) -> float:
        current = self._waterway.current_at(Point(*line.interpolate(along_m).coords[0]))
        return max(0.0, speed_mps + current.seen_from(Point(0.0, 0.0), _course_at(line, along_m))[0])


def _line_of(way: OtherRoute, conduct: Conduct, off_lane: bool, own: LineString) -> LineString:
    if conduct is Conduct.HOLDS_ON:
        return min(way.lane, way.wrong_side, key=lambda line: shapely.distance(line, own))
    return way.wrong_side if off_lane or conduct is Conduct.WRONG_SIDE else way.lane


def _course_at(line: LineString, along_m: float) -> float:
    astern, ahead = (line.interpolate(max(0.0, along_m + step_m)) for step_m in (-0.1, 0.1))
    return math.atan2(ahead.x - astern.x, ahead.y - astern.y)
