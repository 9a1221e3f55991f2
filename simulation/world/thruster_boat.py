"""A boat that obeys Ferranti's equation 17, in steps short enough for its stiff sway and yaw."""

import math

from vaarweg.nautical.geometry import Point, clamp, wrap
from vaarweg.nautical.vessel import Fix, Order, Thrust
from vaarweg.simulation.world.dynamics import Ship

STEPS_IN_YAW_LAG = 4


class ThrusterBoat(Ship):
    @property
    def ground_velocity(self) -> Point:
        now = self.state
        return self.carried.moved(now.heading, now.speed_mps, now.sway_mps)

    def advance(self, order: Order, to_s: float) -> None:
        boat, now, thrust = self.vessel.thrusters, self.state, order.thrust or self._autopilot(order)
        port_n, starboard_n = (
            boat.max_thrust_n * clamp(each, -1, 1) for each in (thrust.port, thrust.starboard)
        )
        span_s, yaw_lag_s = to_s - now.time_s, boat.inertia_kgm2 / boat.yaw_drag_kgm2ps
        steps = max(1, math.ceil(STEPS_IN_YAW_LAG * span_s / yaw_lag_s))
        step_s, current = span_s / steps, self.carried
        position, heading, surge, sway, turn = (
            now.position,
            now.heading,
            now.speed_mps,
            now.sway_mps,
            self.rate_of_turn,
        )

        def after(speed: float, force: float, drag: float, inertia: float) -> float:
            return force / drag + (speed - force / drag) * math.exp(-step_s * drag / inertia)

        for _ in range(steps):
            before = surge, sway, turn
            surge, sway, turn = (
                after(
                    surge,
                    port_n + starboard_n + boat.mass_kg * turn * sway,
                    boat.surge_drag_kgps,
                    boat.mass_kg,
                ),
                after(sway, -boat.mass_kg * turn * surge, boat.sway_drag_kgps, boat.mass_kg),
                after(turn, boat.arm_m * (port_n - starboard_n), boat.yaw_drag_kgm2ps, boat.inertia_kgm2),
            )
            ahead_m, aside_m, swing = (
                step_s * (a + b) / 2 for a, b in zip(before, (surge, sway, turn), strict=True)
            )
            position, heading = position.moved(heading + swing / 2, ahead_m, aside_m), heading + swing
        position = Point(
            position.east_m + current.east_m * span_s, position.north_m + current.north_m * span_s
        )
        self.state, self.rate_of_turn = (
            Fix(to_s, position, heading, surge, sway_mps=sway, rate_of_turn=turn),
            turn,
        )

    def _autopilot(self, order: Order) -> Thrust:
        """For an order of heading and speed, such as the fallback's. She answers as her profile says."""
        vessel, boat, now = self.vessel, self.vessel.thrusters, self.state
        most = max(now.speed_mps, vessel.steerage_mps) / vessel.min_turn_radius_m
        turn = 0.0 if order.heading is None else wrap(order.heading - now.heading) / vessel.response_s
        wanted_mps2 = (clamp(order.speed_mps, 0.0, vessel.speed_mps) - now.speed_mps) / vessel.response_s
        gain_mps2 = clamp(wanted_mps2, -vessel.max_decel_mps2, vessel.max_accel_mps2)
        ahead_n = boat.mass_kg * gain_mps2 + boat.surge_drag_kgps * now.speed_mps
        apart_n = boat.yaw_drag_kgm2ps * clamp(turn, -most, most) / boat.arm_m
        return Thrust(
            (ahead_n + apart_n) / 2 / boat.max_thrust_n, (ahead_n - apart_n) / 2 / boat.max_thrust_n
        )
