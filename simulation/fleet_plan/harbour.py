"""A fleet's scenario made ready for the solver, with every check that needs its geometry."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from vaarweg.config.documents import load
from vaarweg.config.errors import InputError
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.shore.planning.problem import Craft, FleetProblem
from vaarweg.simulation.fleet_plan.harbour_file import FleetVessel, HarbourFile, Place
from vaarweg.simulation.fleet_plan.pieces import convex_pieces
from vaarweg.simulation.scenarios.scenario_file import FIRST_DEFAULT_MMSI

EXAMPLES = Path(__file__).with_name("examples")
MAX_LAND_CORNERS = 200
PLANNED_SHARE = 0.7  # of a vessel's speed and acceleration. The rest is for catching up
DETOUR = 1.8  # the default steps allow this many times the longest straight run


@dataclass(frozen=True)
class Harbour:
    name: str
    settings: HarbourFile
    water: Polygon  # the part that the fleet is in
    problem: FleetProblem


def load_harbour(source: str) -> Harbour:
    """From a file or a shipped example's name. Raises InputError."""
    path, examples = Path(source), sorted(each.stem for each in EXAMPLES.glob("*.toml"))
    if source in examples and not path.is_file():
        path = EXAMPLES / f"{source}.toml"
    elif not path.suffix and not path.exists():
        raise InputError(f"{source}: is neither a file nor an example. Try {', '.join(examples)}.")
    settings = load(path, HarbourFile)
    try:
        water = _water(settings)
        return Harbour(settings.name or path.stem, settings, water, _problem(settings, water))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _water(settings: HarbourFile) -> Polygon:
    obstacles = [_polygon(each, f"obstacles[{i}]") for i, each in enumerate(settings.obstacles)]
    whole = _polygon(settings.basin, "basin").difference(shapely.union_all(obstacles))
    parts: list[Polygon] = list(shapely.get_parts(whole))
    water = min(parts, key=shapely.Point(settings.vessels[0].start).distance, default=Polygon())
    for i, vessel in enumerate(settings.vessels):
        for end in "start", "goal":
            key, place, radius_m = f"vessels[{i}].{end}", getattr(vessel, end), _radius_m(vessel)
            point = shapely.Point(place)
            if not whole.contains(point):
                raise InputError(f"{key}: is on land. Move it into the basin, clear of the obstacles.")
            if not water.contains(point):
                raise InputError(f"{key}: is cut off by land from the start of the first vessel.")
            if water.boundary.distance(point) < radius_m:
                raise InputError(f"{key}: puts the hull on land. Keep it over {radius_m:.1f} m off.")
            for other in settings.vessels[:i]:
                if math.dist(place, getattr(other, end)) < (room_m := radius_m + _radius_m(other)):
                    remedy = f"Keep them over {room_m:.1f} m apart."
                    raise InputError(f"{key}: is on the {end} of {other.name}. {remedy}")
        if math.dist(vessel.start, vessel.goal) < vessel.beam_m:
            raise InputError(f"vessels[{i}].goal: equals its start. Give a vessel that stays as an obstacle.")
    return water


def _polygon(corners: list[Place], key: str) -> Polygon:
    polygon = Polygon(corners)
    if not (polygon.is_valid and polygon.area):
        raise InputError(f"{key}: crosses itself or has no area. Give its corners in order round it.")
    return polygon


def _problem(settings: HarbourFile, water: Polygon) -> FleetProblem:
    land = water.convex_hull.difference(water)
    if shapely.get_num_coordinates(land) > MAX_LAND_CORNERS:
        raise InputError(f"obstacles: with the bends of the basin, have over {MAX_LAND_CORNERS} corners.")
    step_s = settings.step_s or math.ceil(max(map(_time_allowed_s, settings.vessels)) / settings.steps)
    crafts = tuple(_craft(each, step_s) for each in settings.vessels)
    obstacles = tuple(map(_corners, convex_pieces(land)))
    return FleetProblem(_corners(water), obstacles, crafts, settings.steps, step_s, settings.risk_budget)


def _craft(vessel: FleetVessel, step_s: float) -> Craft:
    ends = Point(*vessel.start), Point(*vessel.goal)
    sigmas_m = vessel.start_sigma_m, vessel.drift_sigma_m * math.sqrt(step_s / 60)
    return Craft(vessel.name, *ends, _radius_m(vessel), *_planned_limits(vessel), *sigmas_m)


def _corners(polygon: Polygon) -> Floats:
    """Of its convex hull."""
    return np.asarray(shapely.get_coordinates(polygon.convex_hull)[:-1])


def _radius_m(vessel: FleetVessel) -> float:
    return math.hypot(vessel.length_m, vessel.beam_m) / 2


def _planned_limits(settings: FleetVessel) -> tuple[float, float]:
    """Speed and acceleration."""
    vessel = settings.vessel(FIRST_DEFAULT_MMSI)
    return PLANNED_SHARE * vessel.speed_mps, PLANNED_SHARE * min(vessel.max_accel_mps2, vessel.max_decel_mps2)


def _time_allowed_s(vessel: FleetVessel) -> float:
    speed_mps, accel_mps2 = _planned_limits(vessel)
    return DETOUR * math.dist(vessel.start, vessel.goal) / speed_mps + 2 * speed_mps / accel_mps2
