"""A boat that is moved by its levers: surge, sway and yaw, with drag and lagging actuators."""

import math
from dataclasses import astuple

from vaarweg.config.autopilots.controller import Drive
from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.nautical.geometry import Point, clamp
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.simulation.world.dynamics import Ship, drifted

TOP_SPEED = 1.25  # times the cruising speed
AHEAD_RESERVE = 1.7  # bollard pull against `max_accel_mps2`, because drag takes part of it as the speed rises
TURN_RESERVE = 1.3  # at full rudder, the boat turns this much more tightly than its profile says
LINEAR_DRAG_SHARE = 0.2
ACTUATOR_LAG_SHARE = 0.1  # of the response time
YAW_LAG_SHARE = 0.6
DRIFT_ANGLE = 0.2  # in the tightest turn
WASH_SHARE = 0.35
STEPS_IN_RESPONSE = 40


class DrivenBoat(Ship):
    """Forces are per unit of mass, and sized so that the boat can do a little more than its profile says."""

    def __init__(self, vessel: Vessel, waterway: Waterway, start: Fix, drive: Drive) -> None:
        super().__init__(vessel, waterway, start)
        self._twin, self.sway_mps = drive == "twin_thrusters", 0.0
        self.wind_ahead = self.wind_turning = 0.0  # steady loads, as shares of full ahead and of full rudder
        ahead = clamp(self._resistance(start.speed_mps), 0.0, 1.0)  # so that the speed is steady at the start
        self._actual = Levers(ahead, ahead) if self._twin else Levers(throttle=ahead)

    @property
    def ground_velocity(self) -> Point:
        now = self.state
        return self._waterway.current_at(now.position).moved(now.heading, now.speed_mps, self.sway_mps)

    def drive(self, levers: Levers, to_s: float) -> None:
        span_s = to_s - self.state.time_s
        if span_s <= 0:
            return
        now, current = self.state, self._waterway.current_at(self.state.position)
        steps = math.ceil(span_s * STEPS_IN_RESPONSE / min(self.vessel.response_s, self.vessel.stopping_s))
        for _ in range(steps):
            now = self._step(now, levers, span_s / steps)
        self.state = Fix(to_s, drifted(now.position, current, span_s), now.heading, now.speed_mps)

    def _step(self, now: Fix, levers: Levers, step_s: float) -> Fix:
        vessel, pace = self.vessel, now.speed_mps / self.vessel.speed_mps
        taken_up = 1 - math.exp(-step_s / (ACTUATOR_LAG_SHARE * vessel.response_s))
        pairs = zip(astuple(self._actual), astuple(levers), strict=True)
        self._actual = Levers(*(at + taken_up * (clamp(to, -1.0, 1.0) - at) for at, to in pairs))
        ahead, turning = self._forces(pace)

        tightest = TURN_RESERVE * vessel.speed_mps / vessel.min_turn_radius_m
        swing, lag_s = self.rate_of_turn / tightest, YAW_LAG_SHARE * vessel.response_s
        damping = (0.15 + 0.6 * abs(pace) + 0.25 * abs(swing)) * swing  # the hull's lift, and cross-flow drag
        self.rate_of_turn += step_s * tightest * (turning + self.wind_turning - damping) / lag_s

        skid_mps = -DRIFT_ANGLE * now.speed_mps * swing  # outwards, which costs speed
        self.sway_mps += step_s * (skid_mps - self.sway_mps) / lag_s
        pull = ahead + self.wind_ahead - self._resistance(now.speed_mps) * (1 + 0.4 * swing**2)
        speed_mps = now.speed_mps + step_s * AHEAD_RESERVE * vessel.max_accel_mps2 * pull

        turn = self.rate_of_turn * step_s
        position = now.position.moved(now.heading + turn / 2, speed_mps * step_s, self.sway_mps * step_s)
        return Fix(now.time_s + step_s, position, now.heading + turn, speed_mps)

    def _forces(self, pace: float) -> tuple[float, float]:
        """Ahead and turning, as shares of full ahead and of full rudder at cruising speed."""
        actual = self._actual
        if self._twin:
            port, starboard = self._thrust(actual.port), self._thrust(actual.starboard)
            return (port + starboard) / 2, port - starboard
        thrust = self._thrust(actual.throttle)
        # Going astern, the propeller draws the water away from the rudder.
        flow = 0.8 * pace * abs(pace) * (1 + 0.5 * min(actual.throttle, 0.0)) + WASH_SHARE * max(thrust, 0.0)
        return thrust, flow * math.sin(actual.rudder) / math.sin(1.0)

    def _thrust(self, lever: float) -> float:
        astern = self.vessel.max_decel_mps2 / (AHEAD_RESERVE * self.vessel.max_accel_mps2)
        return lever * (0.7 + 0.3 * abs(lever)) * (1.0 if lever > 0 else astern)

    def _resistance(self, speed_mps: float) -> float:
        share = speed_mps / (TOP_SPEED * self.vessel.speed_mps)
        return share * (LINEAR_DRAG_SHARE + (1 - LINEAR_DRAG_SHARE) * abs(share))
