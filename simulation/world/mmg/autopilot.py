"""The simulated hull's own autopilot: a rate-of-turn regulator and a speed governor, as inland ships have.

Each loop corrects its present setting by what the measured acceleration lacks, so it trims out wind and drag.
"""

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Vessel
from vaarweg.simulation.world.mmg import forces
from vaarweg.simulation.world.mmg.forces import Motion
from vaarweg.simulation.world.mmg.machinery import HARD_OVER, THRUSTER_AT, Machinery, Settings

GENTLEST = 3.0  # its gains follow the speed, down to this many times less
OVERSPEED_GAIN = 4.0  # for when the drag of a turn falls away
TURN_SHARE = 0.97  # of the tightest turn
RUDDER_FLOW = 0.15  # of the cruising speed: with much less flow past it, the rudder is left amidships


def settings_for(
    vessel: Vessel, machinery: Machinery, motion: Motion, gains: Motion, error: float, speed_mps: float
) -> Settings:
    """`error` is the turn that is still to be made."""
    length_m, now = vessel.hull.length_m, machinery.now
    speed_mps = clamp(speed_mps, -vessel.max_astern_mps, vessel.speed_mps)
    wanted_mps2 = (speed_mps - motion.surge) / vessel.throttle_s
    wanted_mps2 += OVERSPEED_GAIN * min(vessel.speed_mps - motion.surge, 0.0) / vessel.throttle_s
    wanted_mps2 = clamp(wanted_mps2, -vessel.max_decel_mps2, vessel.max_accel_mps2)
    thrust = now.thrust + machinery.thrust_per_mps2 * (wanted_mps2 - gains.surge)

    lag_s = vessel.response_s * vessel.speed_mps / max(motion.surge, vessel.speed_mps / GENTLEST)
    soon_mps = (
        motion.surge + min(gains.surge, wanted_mps2, 0.0) * lag_s * 0.75
    )  # or it would turn too fast as it slows
    most = TURN_SHARE * max(soon_mps, -motion.surge, vessel.steerage_mps) / vessel.min_turn_radius_m
    wanted_gain = (length_m * clamp(error / lag_s, -most, most) - motion.swing) / (lag_s / 4)
    flow_mps = forces.at_the_rudder_mps(motion, now.thrust)
    grip = machinery.rudder_area * forces.LIFT_SLOPE * forces.RUDDER_ARM * flow_mps**2
    turning = grip * now.rudder + THRUSTER_AT * now.bow
    turning += length_m * forces.YAW_MASS * (wanted_gain - gains.swing)
    useful = flow_mps**4 / (flow_mps**4 + (RUDDER_FLOW * vessel.speed_mps) ** 4)
    rudder = clamp(useful * turning / grip, -HARD_OVER, HARD_OVER) if grip else 0.0
    return Settings(thrust, rudder, (turning - grip * rudder) / THRUSTER_AT)
