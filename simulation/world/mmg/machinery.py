"""The engine, rudder and bow thruster of a simulated hull, sized so that it meets its vessel's figures."""

import math
from typing import NamedTuple

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Vessel
from vaarweg.simulation.world.mmg import forces
from vaarweg.simulation.world.mmg.forces import Load, Motion

HARD_OVER = math.radians(35)
INLAND_RUDDERS = 2.5  # times the area of a seagoing ship's, for a turning radius of one length
RUDDER_TRAVEL = 0.7  # from midships to hard over, in seconds for each root of a metre of length
THRUSTER_AT, THRUSTER_SHARE = 0.45, 0.4  # of the length, and of the engine's thrust ahead
THRUSTER_HALVED_AT = 0.15  # m/s for each root of a metre: the passing water carries its jet away


class Settings(NamedTuple):
    thrust: float
    rudder: float
    bow: float


class Machinery:
    def __init__(self, vessel: Vessel, speed_mps: float) -> None:
        length_m, drag = vessel.hull.length_m, forces.RESISTANCE * vessel.speed_mps**2 / forces.THRUST_KEPT
        self.thrust_per_mps2 = length_m * forces.SURGE_MASS / forces.THRUST_KEPT
        self.full_ahead = self.thrust_per_mps2 * vessel.max_accel_mps2 + drag
        self.full_astern = self.thrust_per_mps2 * vessel.max_decel_mps2
        self.rudder_area = forces.RUDDER_AREA * INLAND_RUDDERS * max(1.0, length_m / vessel.min_turn_radius_m)
        self.engine_lag_s = vessel.throttle_s / 4
        self._travel_s = min(RUDDER_TRAVEL * math.sqrt(length_m), vessel.response_s / 2)
        self._halved_mps = THRUSTER_HALVED_AT * math.sqrt(length_m)
        self.now = Settings(drag * (speed_mps / vessel.speed_mps) ** 2, 0.0, 0.0)

    def full_bow(self, surge_mps: float) -> float:
        return THRUSTER_SHARE * self.full_ahead / (1 + (surge_mps / self._halved_mps) ** 2)

    def move(self, to: Settings, motion: Motion, step_s: float) -> None:
        now, share, most = self.now, 1 - math.exp(-step_s / self.engine_lag_s), step_s / self._travel_s
        full_bow = self.full_bow(motion.surge)
        self.now = Settings(
            now.thrust + share * (clamp(to.thrust, -self.full_astern, self.full_ahead) - now.thrust),
            now.rudder
            + HARD_OVER
            * clamp((clamp(to.rudder, -HARD_OVER, HARD_OVER) - now.rudder) / HARD_OVER, -most, most),
            now.bow + share * (clamp(to.bow, -full_bow, full_bow) - now.bow),
        )

    def loads(self, motion: Motion) -> tuple[Load, Load]:
        thrust, rudder, bow = self.now
        astern = forces.of_propeller_and_rudder(motion, thrust, rudder, self.rudder_area)
        return astern, Load(0.0, bow, THRUSTER_AT * bow)
