"""A user's route, checked against the water and the vessel."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from vaarweg.config.errors import InputError
from vaarweg.config.places import Routed
from vaarweg.guidance.planning import Rounds
from vaarweg.guidance.routing.itinerary import Leg
from vaarweg.guidance.routing.passage import Passage, SpeedLimitAt
from vaarweg.guidance.routing.refusal import RouteError
from vaarweg.guidance.routing.stages import staged
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.assembly.water import NavigableWater
from vaarweg.onboard.missions.placeholder import NoRoute

MAX_ROUTE_BEAMS = 500_000


def checked_passage(
    vessel: Vessel,
    routed: Routed,
    water: NavigableWater,
    route_key: str,
    speed_key: str,
    speed_limit_at: SpeedLimitAt,
    rounds: Rounds,
    ends_at_rest: bool,
) -> Passage:
    """The keys are where the user gave the route and the speed, for the InputError."""
    waypoints, waterway = [Point(*point) for point in routed.waypoints], water.of(vessel)
    route = shapely.LineString(waypoints)
    if route.length > MAX_ROUTE_BEAMS * vessel.hull.beam_m:
        raise InputError(f"{route_key}: is longer than the limit of {MAX_ROUTE_BEAMS} times the ship's beam.")
    if route.length and not waterway.water.covers(route):
        raise InputError(f"{route_key}: {_where_it_leaves(routed, waterway, water)}")
    everywhere_m = routed.cross_track_m or math.inf
    legs = [
        Leg(
            leg.speed_mps or math.inf,
            leg.port_m or everywhere_m,
            leg.starboard_m or everywhere_m,
            leg.turn_radius_m,
            leg.due_s,
            math.inf if leg.wait_s == "proceed" else leg.wait_s,
            name=leg.name,
        )
        for leg in routed.every_leg
    ]
    if routed.departure_s is None and any(leg.due_s for leg in legs):
        raise InputError(
            f"{route_key}: is timed, so say when its times count from, "
            'as in departure = "2027-03-01T09:00:00+01:00".'
        )
    departure_s = routed.departure_s or 0.0

    def stage(points: Sequence[Point], its_legs: Sequence[Leg], rests: bool) -> Passage:
        limits = speed_limit_at, its_legs
        return Passage(
            vessel, points, waterway, *limits, rounds.thrust, departure_s, rounds.in_company, rests
        )

    try:
        passage = staged(vessel, waypoints, legs, waterway, stage, ends_at_rest)
    except RouteError as error:
        raise InputError(f"{route_key}: {error.in_words(water.name_of)}") from None
    except ValueError as error:
        raise InputError(f"{route_key}: {error}.") from None
    if not waterway.afloat(vessel.hull, *passage.line.place(np.zeros(1))).all():
        raise InputError(f"{route_key}[0]: the hull would start on land. Start further from the bank.")
    currents_mps = [each.current(np.linspace(0.0, each.line.length_m, 200))[0] for each in passage.stages]
    if np.min(currents_mps) <= -vessel.speed_mps:
        raise InputError(f"{speed_key}: should be more than the current against the ship.")
    return passage


def doubt_about_stopping(passage: Passage, slows_before: bool) -> str | None:
    """What is wrong with the route's end. A ship that does not slow before it has to stop beyond it."""
    passage = passage.stages[-1]
    vessel, end_m = passage.vessel, passage.line.length_m
    current_mps, spare_m = float(passage.current(np.array([end_m]))[0][0]), passage.ends.water_ends_m - end_m
    needed_m = (vessel.speed_mps + current_mps) ** 2 / (2 * vessel.max_decel_mps2)
    if not slows_before and spare_m < needed_m:
        return (
            f"there is no room to stop after the last waypoint: {max(spare_m, 0.0):.0f} m, "
            f"and from full speed the ship needs {needed_m:.0f} m. End the route sooner"
        )
    if sooner_m := end_m - passage.ends.rest_m:
        return f"there is no room to stop on the last waypoint, so the ship stops {sooner_m:.0f} m sooner"
    if current_mps > vessel.max_astern_mps:
        return f"the ship cannot stop at the end in a current of {current_mps:.1f} m/s. See max_astern_mps"
    return None


def follower_passage(vessel: Vessel, water: NavigableWater, in_company: bool, key: str) -> Passage:
    if not in_company:
        raise InputError(f'{key}: needs planner = "convoy", for this ship and for its leader.')
    try:
        return NoRoute(vessel, water.of(vessel))
    except ValueError as error:
        raise InputError(f"{key}: {error}.") from None


def _where_it_leaves(routed: Routed, usable: Waterway, water: NavigableWater) -> str:
    shapely.prepare(usable.water)
    legs = enumerate(map(shapely.LineString, pairwise(routed.waypoints)))
    number, leg = next((number, leg) for number, leg in legs if leg.length and not usable.water.covers(leg))
    outside = leg.difference(usable.water)
    point = Point(*shapely.get_coordinates(leg if outside.is_empty else outside)[0])
    place = f"at {water.name_of(point)}, after waypoint {number}"
    place += f" and before {name}" if (name := routed.every_leg[number].name) else ""
    if water.whole.water.covers(leg):
        return f"runs through water that is too shallow for the ship {place}. Move it, or check draught_m."
    return f"runs over land {place}. Move it, or let `vaarweg route` find the way."
