"""A boat that obeys Ferranti's equation 17, in steps short enough for its stiff sway and yaw."""

import math

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Fix, Order, Thrust
from vaarweg.simulation.world.dynamics import Ship, drifted

STEPS_IN_YAW_LAG = 4


class ThrusterBoat(Ship):
    def advance(self, order: Order, to_s: float) -> None:
        boat, now, thrust = self.vessel.thrusters, self.state, order.thrust or self._autopilot(order)
        port_n = boat.max_thrust_n * clamp(thrust.port, -1, 1)
        starboard_n = boat.max_thrust_n * clamp(thrust.starboard, -1, 1)
        torque_nm = boat.arm_m * (port_n - starboard_n)
        span_s, yaw_lag_s = to_s - now.time_s, boat.inertia_kgm2 / boat.yaw_drag_kgm2ps
        steps = max(1, math.ceil(STEPS_IN_YAW_LAG * span_s / yaw_lag_s))
        step_s, position, heading = span_s / steps, now.position, now.heading
        surge, sway, turn = now.speed_mps, now.sway_mps, self.rate_of_turn

        def after(speed: float, force: float, drag: float, inertia: float) -> float:
            return force / drag + (speed - force / drag) * math.exp(-step_s * drag / inertia)

        for _ in range(steps):
            ahead_n, aside_n = port_n + starboard_n + boat.mass_kg * turn * sway, -boat.mass_kg * turn * surge
            new_surge = after(surge, ahead_n, boat.surge_drag_kgps, boat.mass_kg)
            new_sway = after(sway, aside_n, boat.sway_drag_kgps, boat.mass_kg)
            new_turn = after(turn, torque_nm, boat.yaw_drag_kgm2ps, boat.inertia_kgm2)
            ahead_m, aside_m = step_s * (surge + new_surge) / 2, step_s * (sway + new_sway) / 2
            swing = step_s * (turn + new_turn) / 2
            position, heading = position.moved(heading + swing / 2, ahead_m, aside_m), heading + swing
            surge, sway, turn = new_surge, new_sway, new_turn
        position, self.rate_of_turn = drifted(position, self.carried, span_s), turn
        self.state = Fix(to_s, position, heading, surge, sway_mps=sway, rate_of_turn=turn)

    def _autopilot(self, order: Order) -> Thrust:
        """For an order of heading and speed, such as the fallback's. It responds as the profile says."""
        vessel, boat, now = self.vessel, self.vessel.thrusters, self.state
        most = max(now.speed_mps, vessel.steerage_mps) / vessel.min_turn_radius_m
        gain_mps2, turn = self._demands(order)
        ahead_n = boat.mass_kg * gain_mps2 + boat.surge_drag_kgps * now.speed_mps
        apart_n = boat.yaw_drag_kgm2ps * clamp(turn, -most, most) / boat.arm_m
        port_n, starboard_n = (ahead_n + apart_n) / 2, (ahead_n - apart_n) / 2
        return Thrust(port_n / boat.max_thrust_n, starboard_n / boat.max_thrust_n)
