"""How ArduPilot Rover moves a boat in GUIDED, with its factory settings."""

import math
from dataclasses import dataclass

from vaarweg.nautical.geometry import Point, clamp, resolve, wrap
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.devices import Installation

TARGET_LASTS_S = 3.0
ZERO_MPS = 2.0**-23  # the firmware's is_zero
STOP_SPEED_MPS = 0.1  # ATC_STOP_SPEED
LOITER_RADIUS_M, LOITER_GAIN_PER_S = 2.0, 0.5  # LOIT_RADIUS and LOIT_SPEED_GAIN


@dataclass(frozen=True)
class GuidedTarget:
    time_s: float
    heading: float | None  # true
    speed_mps: float  # over the ground


def ahead_mps(aboard: Installation) -> float:
    """Over the ground."""
    ship = aboard.ship
    return resolve(*ship.ground_velocity, math.sin(ship.state.heading), math.cos(ship.state.heading))[0]


def loitering(aboard: Installation, place: Point, fastest_mps: float) -> GuidedTarget:
    """It drifts within the radius. Beyond that it heads back, or goes astern if the place is behind it."""
    state = aboard.ship.state
    speed_mps = min(LOITER_GAIN_PER_S * (math.dist(state.position, place) - LOITER_RADIUS_M), fastest_mps)
    if speed_mps <= 0:
        return GuidedTarget(state.time_s, None, 0.0)
    ahead_m, aside_m = place.seen_from(state.position, state.heading)
    turn = math.atan2(aside_m, ahead_m)
    if ahead_m < 0:
        turn, speed_mps = wrap(turn + math.pi), -speed_mps
    heading = state.heading + turn - aboard.frame.north_at(state.position)
    return GuidedTarget(state.time_s, heading, speed_mps * (1 - abs(turn) / math.pi))


class SpeedController:
    """At a target of 0 it brakes, and then cuts the motors until there is another, however the boat drifts.

    It does not run then, nor in MANUAL or HOLD, so what it reports stays what it last was.
    """

    def __init__(self, aboard: Installation) -> None:
        self._aboard, self._stepped_s = aboard, 0.0
        self._ramp_mps: float | None = None
        self.reported_mps, self.motors_cut = 0.0, False

    def step(self, wanted_mps: float | None) -> None:
        """None in a mode that does not use it."""
        now_s, over_ground_mps = self._aboard.now_s(), ahead_mps(self._aboard)
        most_mps = self._aboard.ship.vessel.max_accel_mps2 * (now_s - self._stepped_s)
        self._stepped_s = now_s
        if wanted_mps is None:
            self._ramp_mps, self.motors_cut = None, False
            return
        ramp_mps = over_ground_mps if self._ramp_mps is None else self._ramp_mps
        self._ramp_mps = clamp(wanted_mps, ramp_mps - most_mps, ramp_mps + most_mps)
        is_stopped = self.motors_cut or abs(over_ground_mps) <= STOP_SPEED_MPS
        self.motors_cut = is_stopped and abs(self._ramp_mps) < ZERO_MPS
        if not self.motors_cut:
            self.reported_mps = self._ramp_mps

    def order(self, now_s: float, target: GuidedTarget) -> Order:
        """For the hull, which counts through the water."""
        current_mps = ahead_mps(self._aboard) - self._aboard.ship.state.speed_mps
        return Order(now_s, target.heading, 0.0 if self.motors_cut else target.speed_mps - current_mps)
