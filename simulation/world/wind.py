"""A gusty wind, and the leeway that it gives a hull."""

import math
import random

import numpy as np

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.simulation.scenarios.disturbances import Wander, WindSettings
from vaarweg.simulation.world.dynamics import Ship

END_ON = 0.3  # of the leeway: the bow has much less area than the side
HULL_LIFT = 0.25  # for each radian of leeway, against a cross-flow drag coefficient of one


class Wind:
    """The same everywhere."""

    def __init__(self, settings: WindSettings, from_deg: float, seed: int) -> None:
        self._mean_mps, self._towards = settings.speed_mps, math.radians(from_deg + 180)
        self._gust = Wander(settings.gusts, settings.gust_s, random.Random(f"wind {seed}"))

    def blow_on(self, ship: Ship, leeway: float, for_s: float) -> None:
        """`leeway` is the drift of a stopped ship that is side on to the wind, as a share of its speed."""
        state = ship.state
        at_rest_mps = leeway * self._mean_mps * max(0.0, 1 + self._gust.at(state.time_s))
        ahead_mps = END_ON * at_rest_mps * math.cos(self._towards - state.heading)
        aside_mps = float(sway_mps(at_rest_mps * math.sin(self._towards - state.heading), state.speed_mps))
        share, was = 1 - math.exp(-for_s / ship.vessel.response_s), ship.blown
        east_mps, north_mps = Point(0.0, 0.0).moved(state.heading, ahead_mps, aside_mps)
        more_east, more_north = share * (east_mps - was.east_m), share * (north_mps - was.north_m)
        ship.blown = Point(was.east_m + more_east, was.north_m + more_north)


def sway_mps(at_rest_mps: Floats | float, speed_mps: Floats | float) -> Floats:
    """The sideways speed at which drag and lift together equal the force that drag alone gives at rest."""
    lift_mps = HULL_LIFT * np.abs(speed_mps) / 2
    return np.asarray(np.copysign(np.hypot(lift_mps, at_rest_mps) - lift_mps, at_rest_mps))
