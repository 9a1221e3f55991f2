"""Ferranti's equation 17 as one discrete step, in units of the boat's length, speed and rate of turn.

Sway dies away in 0.04 s and yaw in 0.13 s, so explicit steps of a third of a second would blow up. Surge
and yaw are lags, and are integrated exactly. Sway is taken to be steady.
"""

from typing import NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.nautical.vessel import Vessel


class Boat(NamedTuple):
    length_m: Value
    beam_m: Value
    speed_mps: Value
    turn_radps: Value
    surge_lag_s: Value
    sway_lag_s: Value
    yaw_lag_s: Value
    surge_gain: Value  # the steady speed with one thruster full ahead
    yaw_gain: Value  # and the steady rate of turn

    @classmethod
    def of(cls, vessel: Vessel) -> "Boat":
        boat = vessel.thrusters
        return cls(
            vessel.hull.length_m,
            vessel.hull.beam_m,
            vessel.speed_mps,
            boat.max_turn_radps,
            boat.mass_kg / boat.surge_drag_kgps,
            boat.mass_kg / boat.sway_drag_kgps,
            boat.inertia_kgm2 / boat.yaw_drag_kgm2ps,
            boat.max_thrust_n / boat.surge_drag_kgps / vessel.speed_mps,
            boat.max_thrust_n * boat.arm_m / boat.yaw_drag_kgm2ps / boat.max_turn_radps,
        )


class BoatState(NamedTuple):
    east: Value  # from where the boat is now
    north: Value
    heading: Value
    surge: Value
    turn: Value
    progress: Value  # the path parameter of equation 8c


class Control(NamedTuple):
    port: Value
    starboard: Value


class BoatStep(NamedTuple):
    duration_s: Value
    surge_left: Value  # the share of a disturbance that outlasts the step
    surge_mean: Value  # and its mean during the step
    yaw_left: Value
    yaw_mean: Value
    set_east: Value  # how far the current carries the boat
    set_north: Value
    set_along: Value

    @classmethod
    def of(cls, boat: Boat, duration_s: Value, current_mps: tuple[Value, Value, Value]) -> "BoatStep":
        """The current is to the east, to the north and along the line."""
        surge, yaw = duration_s / boat.surge_lag_s, duration_s / boat.yaw_lag_s
        return cls(
            duration_s,
            np.exp(-surge),
            -np.expm1(-surge) / surge,
            np.exp(-yaw),
            -np.expm1(-yaw) / yaw,
            *(each * duration_s / boat.length_m for each in current_mps),
        )


def advance(boat: Boat, state: BoatState, control: Control, step: BoatStep) -> BoatState:
    steady_turn = boat.yaw_gain * (control.port - control.starboard)
    turn_radps = boat.turn_radps * (steady_turn + (state.turn - steady_turn) * step.yaw_mean)
    drift = boat.sway_lag_s * turn_radps  # the angle by which the boat slides out of a turn, which slows it
    steady_surge = boat.surge_gain * (control.port + control.starboard)
    steady_surge -= boat.surge_lag_s * turn_radps * drift * state.surge
    mean_surge = steady_surge + (state.surge - steady_surge) * step.surge_mean
    run = mean_surge * (boat.speed_mps * step.duration_s / boat.length_m)
    lagging = (state.turn - steady_turn) * (boat.yaw_lag_s * (1 - step.yaw_mean))
    course = state.heading + boat.turn_radps * (steady_turn * (step.duration_s / 2) + lagging) - drift
    return BoatState(
        state.east + run * casadi.sin(course) + step.set_east,
        state.north + run * casadi.cos(course) + step.set_north,
        state.heading + turn_radps * step.duration_s,
        steady_surge + (state.surge - steady_surge) * step.surge_left,
        steady_turn + (state.turn - steady_turn) * step.yaw_left,
        state.progress + run + step.set_along,
    )
