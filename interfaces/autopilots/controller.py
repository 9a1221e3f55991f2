"""Turns heading and speed orders into lever positions. It has no I/O and no clock.

Each loop asks for the acceleration that the planner's model would have. What a rough model of the boat fails
to explain (wind, a fouled hull, a wrong profile) is estimated and trimmed out. That is the integral action,
and it cannot wind up, because the estimate is fed the levers as sent, after every limit.
"""

import math
from dataclasses import dataclass

from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.nautical.geometry import clamp, wrap
from vaarweg.nautical.vessel import Fix, Order, Thrust, Vessel

FIX_LASTS_S = 1.0
SHORTEST_LAG_S = 0.4  # two updates: a quicker loop oscillates
CRUISING_THROTTLE = 0.6
RESERVE = 1.5  # what full lever is assumed to give, as a multiple of the profile's value
TWIN_GRIP = 1.2  # opposed thrusters turn the boat harder than a rudder does, and at any speed
WASH = 0.3  # the propeller's share of the force on the rudder, at full ahead
STOPPED_SHARE = 0.01  # of cruising speed. A fix has no speed astern, so noise at rest looks like motion ahead
LEAST_GRIP = 0.1  # with less flow than this the rudder moves less, since it would have no effect


@dataclass(frozen=True)
class Levers:
    """Each from -1 to 1, positive ahead or to starboard. Those that the drive lacks are 0."""

    port: float = 0.0
    starboard: float = 0.0
    rudder: float = 0.0
    throttle: float = 0.0


@dataclass
class _Motion:
    """The boat's smoothed state, and the accelerations that the levers do not explain."""

    heading: float
    speed_mps: float
    rate_of_turn: float = 0.0
    yaw_trim: float = 0.0
    surge_trim: float = 0.0


class Controller:
    def __init__(self, settings: ControllerSettings, vessel: Vessel) -> None:
        self._vessel, self._twin = vessel, settings.drive == "twin_thrusters"
        self._response_s = response_s = max(vessel.response_s, 2.5 * SHORTEST_LAG_S)
        self._throttle_s = max(vessel.throttle_s, 2.5 * SHORTEST_LAG_S)
        self._smoothing_s = settings.smoothing_s or max(response_s / 3, 1.5 * SHORTEST_LAG_S)
        self._steering_rate = settings.steering_rate_per_s or 4 / response_s
        self._throttle_rate = settings.throttle_rate_per_s or 2 / self._throttle_s
        self._yaw_damping = 2 / response_s
        hard_over = RESERVE * self._yaw_damping * vessel.speed_mps / vessel.min_turn_radius_m
        self._hard_over = hard_over / settings.steering_gain
        self._full_ahead = RESERVE * vessel.max_accel_mps2 / settings.throttle_gain
        self._full_astern = vessel.max_decel_mps2 / settings.throttle_gain
        self._fix: Fix | None = None
        self._motion = _Motion(0.0, 0.0)
        self._steering = self._ahead = 0.0
        self._sent_s: float | None = None  # None while someone else has the levers
        self._held: float | None = None

    def observe(self, fix: Fix | None) -> None:
        """Five times a second, engaged or not."""
        if fix and not math.isfinite(fix.time_s + fix.heading + fix.speed_mps):
            fix = None
        last, self._fix = self._fix, fix
        if fix is None:
            return
        if last is None or not 0 <= fix.time_s - last.time_s <= FIX_LASTS_S:
            self._motion = _Motion(fix.heading, fix.speed_mps)
        elif fix.time_s > last.time_s:
            self._follow(fix, fix.time_s - last.time_s)

    def levers(self, order: Order) -> Levers:
        fix = self._fix
        if fix is None or not order.time_s - fix.time_s <= FIX_LASTS_S:
            return self._directly(order.time_s, None)
        now_s = max(order.time_s, fix.time_s)
        if order.thrust or not math.isfinite(order.speed_mps + (order.heading or 0.0)):
            return self._directly(now_s, order.thrust if self._twin else None)
        if self._sent_s is None:
            self._take_over()
        step_s = 0.0 if self._sent_s is None else clamp(now_s - self._sent_s, 0.0, FIX_LASTS_S)
        self._sent_s = now_s

        steering = clamp(self._steering_for(self._heading_in(order)), -1.0, 1.0)
        self._steering = _towards(self._steering, steering, self._steering_rate * step_s)
        ahead = _towards(self._ahead, self._ahead_for(order.speed_mps), self._throttle_rate * step_s)
        room = 1.0 - abs(self._steering) if self._twin else 1.0  # steering comes before speed
        self._ahead = clamp(ahead, -room, room)
        if self._twin:
            return Levers(port=self._ahead + self._steering, starboard=self._ahead - self._steering)
        return Levers(rudder=self._steering, throttle=self._ahead)

    def reset(self) -> None:
        """We no longer steer. The next order starts from the boat's motion at that time."""
        self._sent_s = self._held = None
        self._steering = self._ahead = 0.0

    def _directly(self, now_s: float, thrust: Thrust | None) -> Levers:
        port = starboard = 0.0
        if thrust and math.isfinite(thrust.port) and math.isfinite(thrust.starboard):
            port, starboard = clamp(thrust.port, -1.0, 1.0), clamp(thrust.starboard, -1.0, 1.0)
        self._steering, self._ahead = (port - starboard) / 2, (port + starboard) / 2
        self._sent_s, self._held = now_s, None
        return Levers(port, starboard)

    def _take_over(self) -> None:
        """Start with the levers where they must have been, to give the present speed and rate of turn."""
        motion = self._motion
        motion.yaw_trim = motion.surge_trim = 0.0
        self._ahead = clamp(self._drag() / self._full_ahead, 0.0, 1.0)
        self._steering = clamp(self._lever_for(self._damping()), -1.0, 1.0)

    def _heading_in(self, order: Order) -> float:
        if order.heading is not None:
            self._held = None
            return order.heading
        if self._held is None:  # where the present turn will end, so that the boat does not turn back
            self._held = self._motion.heading + self._motion.rate_of_turn * self._response_s / 2
        return self._held

    def _steering_for(self, heading: float) -> float:
        vessel, motion = self._vessel, self._motion
        most = max(abs(motion.speed_mps), vessel.steerage_mps) / vessel.min_turn_radius_m
        rate = clamp(wrap(heading - motion.heading) / self._response_s, -most, most)
        wanted = (rate - motion.rate_of_turn) / max(self._response_s / 4, SHORTEST_LAG_S)
        return self._lever_for(wanted + self._damping() - motion.yaw_trim)

    def _ahead_for(self, speed_mps: float) -> float:
        vessel, motion = self._vessel, self._motion
        wanted = (
            clamp(speed_mps, -vessel.max_astern_mps, vessel.speed_mps) - motion.speed_mps
        ) / self._throttle_s
        push = clamp(wanted, -vessel.max_decel_mps2, vessel.max_accel_mps2) + self._drag() - motion.surge_trim
        if push >= 0:
            return push / self._full_ahead
        if vessel.max_astern_mps:  # its fix has a speed astern, so the loop can close on that
            return push / self._full_astern
        # Astern thrust fades with the speed, so that the lever is back in neutral when the boat has stopped.
        fading_s = max(self._throttle_s / 2, 1 / self._throttle_rate)
        ahead_mps = max(motion.speed_mps - STOPPED_SHARE * vessel.speed_mps, 0.0)
        return max(push / self._full_astern, -ahead_mps / vessel.max_decel_mps2 / fading_s)

    def _follow(self, fix: Fix, step_s: float) -> None:
        """Predict from the levers, then correct as a critically damped fading-memory filter does."""
        motion, kept = self._motion, math.exp(-step_s / self._smoothing_s)
        yaw = surge = 0.0
        if self._sent_s is not None:
            yaw = self._hard_over * self._grip() * self._steering - self._damping()
            surge = self._ahead * (self._full_ahead if self._ahead > 0 else self._full_astern) - self._drag()
        turned = (yaw + motion.yaw_trim) * step_s
        motion.heading += (motion.rate_of_turn + turned / 2) * step_s
        miss = wrap(fix.heading - motion.heading)
        motion.heading += (1 - kept**3) * miss
        motion.rate_of_turn += turned + 1.5 * (1 - kept) ** 2 * (1 + kept) * miss / step_s
        if abs(self._steering) < 1 or miss * self._steering > 0:  # hard over, a slow turn is no wind to trim
            motion.yaw_trim += (1 - kept) ** 3 * miss / step_s**2

        kept = math.sqrt(kept)  # speed is the noisier of the two, and the slower to change
        motion.speed_mps += (surge + motion.surge_trim) * step_s
        miss = fix.speed_mps - motion.speed_mps
        motion.speed_mps += (1 - kept**2) * miss
        motion.surge_trim += (1 - kept) ** 2 * miss / step_s

    def _lever_for(self, yaw: float) -> float:
        grip = self._grip()
        return yaw / self._hard_over * grip / max(grip**2, LEAST_GRIP**2)

    def _grip(self) -> float:
        """The steering's force, against a rudder's at cruising speed. Moving astern, it is reversed."""
        if self._twin:
            return TWIN_GRIP
        ratio = self._speed_ratio()
        return (1 - WASH * CRUISING_THROTTLE) * ratio * abs(ratio) + WASH * max(self._ahead, 0.0)

    def _damping(self) -> float:
        return self._yaw_damping * (1 + abs(self._speed_ratio())) / 2 * self._motion.rate_of_turn

    def _drag(self) -> float:
        return CRUISING_THROTTLE * self._full_ahead * self._speed_ratio() * abs(self._speed_ratio())

    def _speed_ratio(self) -> float:
        return clamp(self._motion.speed_mps / self._vessel.speed_mps, -1.5, 1.5)


def _towards(value: float, goal: float, most: float) -> float:
    return clamp(goal, value - most, value + most)
