"""Followers. The simulator places one along its leader's route, which its core does not know."""

import math
from collections.abc import Sequence

import numpy as np

from vaarweg.config.errors import InputError
from vaarweg.config.places import Routed
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.assembly.parts import rounds_of
from vaarweg.onboard.missions.convoy import lagging_distance_m
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile, ShipSettings
from vaarweg.simulation.world.voyage import Voyage


def as_routed(settings: ScenarioFile, ship: ShipSettings, route_key: str) -> Routed:
    leader = next((each for each in settings.ships if each.name == ship.follows), None)
    if leader is None:
        return ship
    if not all(rounds_of(each.planner or settings.planner).in_company for each in (ship, leader)):
        key = route_key.replace("route", "follows")
        raise InputError(f'{key}: needs planner = "convoy", for this ship and for its leader.')
    return Routed(route=leader.route)


def start_of(ship: ShipSettings, passage: Passage) -> Fix:
    position = Point(*ship.start) if ship.start else passage.start
    heading = passage.line.direction_at(passage.locate(position, None).along_m if ship.start else 0.0)
    return Fix(0.0, position, heading, 0.0 if ship.at_rest else passage.vessel.speed_mps)


def check_starts(settings: ScenarioFile, passages: Sequence[Passage]) -> None:
    for i, (ship, passage) in enumerate(zip(settings.ships, passages, strict=True)):
        start, widest_m = start_of(ship, passage), passage.tuning.widest_offset_m
        pose = (np.array([each]) for each in (*start.position, start.heading))
        if ship.start and not passage.waterway.afloat(passage.vessel.hull, *pose).all():
            raise InputError(f"ships[{i}].start: the hull would start on land. Start further from the bank.")
        if abs(passage.locate(start.position, None).cross_track_m) > widest_m:
            raise InputError(f"ships[{i}].start: should be within {widest_m:.0f} m of the leader's line.")


def arrive_with(leader: Voyage, followers: Sequence[Voyage]) -> None:
    """Followers arrive if there is no break in the convoy up to the leader. The others are left behind."""
    together = [leader]
    for voyage in sorted(followers, key=lambda each: -each.stations[-1].along_m):
        voyage.arrived = any(
            math.dist(voyage.states[-1].position, other.states[-1].position)
            <= lagging_distance_m(voyage.passage, other.passage.vessel.hull)
            for other in together
        )
        together += [voyage] * voyage.arrived
