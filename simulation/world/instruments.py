"""A ship's GNSS and compass, whose readings reach the core through the same navigator as aboard."""

import math
import random
from typing import NamedTuple

from vaarweg.config.ship import OwnVessel
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.readings import GroundMotion, OwnPosition, TrueHeading
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.navigation.navigator import Navigator
from vaarweg.simulation.scenarios.disturbances import GnssSettings, Wander
from vaarweg.simulation.world.dynamics import Ship

EXACT = GnssSettings(position_m=0, heading_deg=0, jitter_m=0, velocity_mps=0, rate_hz=50)


class Measured(NamedTuple):
    position: Point
    velocity: Point  # over the ground
    heading: float


class Receiver:
    """No two receivers share any of their error, which is the worst case for the water between ships."""

    def __init__(self, settings: GnssSettings, seed: str) -> None:
        self.settings, self._chance = settings, random.Random(seed)
        sigmas = settings.position_m, settings.position_m, math.radians(settings.heading_deg)
        self._errors = [Wander(sigma, settings.wander_s, self._chance) for sigma in sigmas]

    def measure(self, time_s: float, true: Measured) -> Measured:
        east_m, north_m, off_heading = (error.at(time_s) for error in self._errors)
        position = Point(true.position.east_m + east_m, true.position.north_m + north_m)
        return Measured(
            self._near(position, self.settings.jitter_m),
            self._near(true.velocity, self.settings.velocity_mps),
            true.heading + off_heading,
        )

    def _near(self, point: Point, sigma: float) -> Point:
        return Point(self._chance.gauss(point.east_m, sigma), self._chance.gauss(point.north_m, sigma))


class Instruments:
    """The ship has no speed log, so wind shows only in how it moves over the ground."""

    def __init__(self, passage: Passage, receiver: Receiver) -> None:
        vessel, hull = passage.vessel, passage.vessel.hull
        fitted = OwnVessel(
            name=vessel.name,
            mmsi=vessel.mmsi,
            length_m=hull.length_m,
            beam_m=hull.beam_m,
            speed_mps=vessel.speed_mps,
            response_s=vessel.response_s,
            pivot_m=vessel.pivot_m,
            max_astern_mps=vessel.max_astern_mps,
        )
        self._receiver, self._due_s = receiver, 0.0
        self._navigator = Navigator(fitted, passage.waterway)

    def fix(self, ship: Ship) -> Fix | None:
        now_s = ship.state.time_s
        if now_s >= self._due_s:
            self._due_s += 1 / self._receiver.settings.rate_hz
            true = Measured(ship.state.position, ship.ground_velocity, ship.state.heading)
            position, velocity, heading = self._receiver.measure(now_s, true)
            self._navigator.hear(0, TrueHeading(now_s, heading % math.tau))
            self._navigator.hear(0, GroundMotion(now_s, math.hypot(*velocity), math.atan2(*velocity)))
            self._navigator.hear(0, OwnPosition(now_s, position))
        return self._navigator.fix(now_s)
