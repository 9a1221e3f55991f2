"""A user's route, checked against the water and the vessel."""

from collections.abc import Sequence

import numpy as np
import shapely

from config.errors import InputError
from guidance.passage import Passage, SpeedLimitAt
from nautical.geometry import Point
from nautical.vessel import Vessel
from nautical.waterway import Waterway

MAX_ROUTE_BEAMS = 50_000


def checked_passage(
    vessel: Vessel,
    points: Sequence[tuple[float, float]],
    waterway: Waterway,
    route_key: str,
    speed_key: str,
    speed_limit_at: SpeedLimitAt | None = None,
) -> Passage:
    """The keys are where the user gave the route and the speed, for the InputError."""
    waypoints = [Point(*point) for point in points]
    route = shapely.LineString(waypoints)
    if route.length > MAX_ROUTE_BEAMS * vessel.hull.beam_m:
        raise InputError(f"{route_key}: is longer than the limit of {MAX_ROUTE_BEAMS} times her beam.")
    if route.length and not waterway.water.covers(route):
        east_m, north_m = shapely.get_coordinates(route.difference(waterway.water))[0]
        raise InputError(
            f"{route_key}: runs over land at [{east_m:.0f}, {north_m:.0f}]. Move it, or widen the fairway."
        )
    try:
        passage = Passage(vessel, waypoints, waterway, speed_limit_at)
    except ValueError as error:
        raise InputError(f"{route_key}: {error}.") from None
    if not waterway.afloat(vessel.hull, *passage.line.place(np.zeros(1))).all():
        raise InputError(f"{route_key}[0]: her hull would start on land. Start further from the bank.")
    if passage.current(np.linspace(0.0, passage.line.length_m, 200))[0].min() <= -vessel.speed_mps:
        raise InputError(f"{speed_key}: should be more than the current against her.")
    return passage
