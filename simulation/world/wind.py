"""A gusty wind, and the leeway that it gives a hull."""

import math
import random

import numpy as np

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.simulation.scenarios.disturbances import Wander, WindSettings
from vaarweg.simulation.scenarios.scenario_file import ScenarioFile

END_ON = 0.3  # of the leeway: the bow has much less area than the side
HULL_LIFT = 0.25  # for each radian of leeway, against a cross-flow drag coefficient of one


class Wind:
    """The same everywhere."""

    def __init__(self, settings: WindSettings, from_deg: float, seed: int) -> None:
        self._mean_mps, self._towards = settings.speed_mps, math.radians(from_deg + 180)
        self._gust = Wander(settings.gusts, settings.gust_s, random.Random(f"wind {seed}"))

    def drift_at(self, time_s: float, leeway: float) -> Point:
        """Of a stopped ship that is beam on. `leeway` is that drift as a share of the wind's speed."""
        speed_mps = leeway * self._mean_mps * max(0.0, 1 + self._gust.at(time_s))
        return Point(0.0, 0.0).moved(self._towards, speed_mps)


def wind_of(settings: ScenarioFile) -> Wind | None:
    return Wind(settings.wind, settings.wind_from_deg or 0.0, settings.seed) if settings.wind else None


def sway_mps(at_rest_mps: Floats | float, speed_mps: Floats | float) -> Floats:
    """The sideways speed at which drag and lift together equal the force that drag alone gives at rest."""
    lift_mps = HULL_LIFT * np.abs(speed_mps) / 2
    return np.asarray(np.copysign(np.hypot(lift_mps, at_rest_mps) - lift_mps, at_rest_mps))
