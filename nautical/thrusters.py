"""The twin-thruster vessel of Ferranti and others, equation 17."""

import math
from dataclasses import dataclass

# Their boat, which we take to be 2 m long. Other boats have the same lags, scaled by Froude's law.
LENGTH_M = 2.0
SURGE_LAG_S, SWAY_LAG_S, YAW_LAG_S = 200 / 38, 200 / 5280, 14 / 104
GYRATION_LENGTHS = math.sqrt(14 / 200) / LENGTH_M


@dataclass(frozen=True)
class TwinThrusters:
    mass_kg: float
    inertia_kgm2: float
    arm_m: float  # the turning moment is this times the difference in thrust
    surge_drag_kgps: float
    sway_drag_kgps: float
    yaw_drag_kgm2ps: float
    max_thrust_n: float  # of each, ahead or astern
    max_turn_radps: float  # that a plan may ask for


def estimated(
    length_m: float, beam_m: float, mass_kg: float, speed_mps: float, accel_mps2: float, turn_radius_m: float
) -> TwinThrusters:
    """With enough thrust for the profile's acceleration, right up to the cruising speed."""
    slower, inertia_kgm2 = math.sqrt(length_m / LENGTH_M), mass_kg * (GYRATION_LENGTHS * length_m) ** 2
    surge_drag_kgps = mass_kg / (SURGE_LAG_S * slower)
    return TwinThrusters(
        mass_kg,
        inertia_kgm2,
        arm_m=beam_m / 2,
        surge_drag_kgps=surge_drag_kgps,
        sway_drag_kgps=mass_kg / (SWAY_LAG_S * slower),
        yaw_drag_kgm2ps=inertia_kgm2 / (YAW_LAG_S * slower),
        max_thrust_n=(mass_kg * accel_mps2 + surge_drag_kgps * speed_mps) / 2,
        max_turn_radps=speed_mps / turn_radius_m,
    )
