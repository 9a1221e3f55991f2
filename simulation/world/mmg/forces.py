"""The forces of the MMG standard method, with the figures of the hull KVLCC2.

Source: Yasukawa and Yoshimura, "Introduction of MMG standard method for ship maneuvering predictions",
Journal of Marine Science and Technology 20 (2015).

Forces are divided by half the density, the length and the draught, and moments by the length once more. So
they are in m2/s2, and hold for that shape at any size. `swing` is the rate of turn times the length.
"""

import math
from typing import NamedTuple

MASS, MASS_AHEAD, INERTIA = 0.2901, 0.25 / 7, 0.2901 / 16  # the centre of mass is ahead of midships
ADDED_SURGE, ADDED_SWAY, ADDED_YAW = 0.022, 0.223, 0.011
RESISTANCE = 0.022
THRUST_KEPT, WAKE, PROPELLER_AT = 1 - 0.220, 0.40, -0.690
DISC_AREA, RUDDER_AREA = 0.01138, 0.01674  # of the length times the draught
IN_THE_WASH, WASH_GAIN, RUDDER_WAKE = 0.626, 0.50, 1.09  # the paper's eta, kappa and epsilon
LIFT_SLOPE, RUDDER_DRAG_KEPT, ONTO_HULL = 2.747, 1 - 0.387, 0.312
RUDDER_ARM = 0.5 + ONTO_HULL * 0.464
STRAIGHTENING, STRAIGHTENED_AT = (0.395, 0.640), -0.710  # in a turn to port, and to starboard

# The paper's hull forces hold up to about 35 degrees of drift. Beyond that, and astern, lift fades and each
# strip of the hull has the drag of a plate.
MEASURED_UP_TO, BROADSIDE_FROM = math.radians(35), math.radians(55)
CROSS_FLOW_DRAG = 0.8
STRIPS = -0.4, -0.2, 0.0, 0.2, 0.4
ASTERN_RESISTANCE = 1.5

SURGE_MASS, SWAY_MASS = MASS + ADDED_SURGE, MASS + ADDED_SWAY
YAW_MASS, COUPLING = INERTIA + MASS_AHEAD**2 * MASS + ADDED_YAW, MASS_AHEAD * MASS


class Motion(NamedTuple):
    """Of midships, through the water."""

    surge: float
    sway: float
    swing: float


class Load(NamedTuple):
    ahead: float
    aside: float
    turning: float


def on_the_hull(motion: Motion) -> Load:
    surge, sway, swing = motion
    drift = math.atan2(math.hypot(sway, swing / 2), surge)
    if surge > 0 and drift <= MEASURED_UP_TO:
        return _measured(motion)
    if surge <= 0 or drift >= BROADSIDE_FROM:
        return _broadside(motion)
    share = (drift - MEASURED_UP_TO) / (BROADSIDE_FROM - MEASURED_UP_TO)
    return Load(*(a + share * (b - a) for a, b in zip(_measured(motion), _broadside(motion), strict=True)))


def _measured(motion: Motion) -> Load:
    speed = math.hypot(motion.surge, motion.sway)
    v, r = motion.sway / speed, motion.swing / speed
    ahead = -RESISTANCE - 0.040 * v * v + 0.002 * v * r + 0.011 * r * r + 0.771 * v**4
    aside = -0.315 * v + 0.083 * r - 1.607 * v**3 + 0.379 * v * v * r - 0.391 * v * r * r + 0.008 * r**3
    turning = -0.137 * v - 0.049 * r - 0.030 * v**3 - 0.294 * v * v * r + 0.055 * v * r * r - 0.013 * r**3
    return Load(ahead * speed**2, aside * speed**2, turning * speed**2)


def _broadside(motion: Motion) -> Load:
    surge, sway, swing = motion
    drags = [-CROSS_FLOW_DRAG * (flow := sway + swing * x) * abs(flow) / len(STRIPS) for x in STRIPS]
    return Load(
        -RESISTANCE * surge * abs(surge) * (1.0 if surge > 0 else ASTERN_RESISTANCE),
        -0.315 * sway * abs(surge) + 0.083 * swing * surge + sum(drags),
        -0.137 * sway * surge - 0.049 * swing * abs(surge) + sum(map(float.__mul__, drags, STRIPS)),
    )


def in_a_canal(motion: Motion) -> Load:
    """Little water can pass under the keel. That is taken to double the side force."""
    return Load(0.0, -(0.315 * abs(motion.surge) + CROSS_FLOW_DRAG * abs(motion.sway)) * motion.sway, 0.0)


def at_the_propeller_mps(motion: Motion) -> float:
    """The hull's wake slows the water there, but less so in a turn."""
    speed = math.hypot(motion.surge, motion.sway)
    drift = math.atan2(-motion.sway, motion.surge) - PROPELLER_AT * motion.swing / max(speed, 1e-9)
    return motion.surge * (1 - WAKE * math.exp(-4 * drift**2))


def at_the_rudder_mps(motion: Motion, thrust: float) -> float:
    """The propeller's wash adds to the flow. With the engine astern, it draws the flow away."""
    inflow = max(at_the_propeller_mps(motion), 0.0)
    washed = inflow + WASH_GAIN * (math.sqrt(max(inflow**2 + thrust / DISC_AREA, 0.0)) - inflow)
    return RUDDER_WAKE * math.sqrt(IN_THE_WASH * washed**2 + (1 - IN_THE_WASH) * inflow**2)


def of_propeller_and_rudder(motion: Motion, thrust: float, rudder: float, area: float = RUDDER_AREA) -> Load:
    """A positive rudder angle turns the ship to starboard."""
    across = -motion.sway - STRAIGHTENED_AT * motion.swing
    across, along = across * STRAIGHTENING[across >= 0], at_the_rudder_mps(motion, thrust)
    normal = area * LIFT_SLOPE * math.hypot(along, across)
    normal *= along * math.sin(rudder) - across * math.cos(rudder)
    ahead = THRUST_KEPT * thrust - RUDDER_DRAG_KEPT * normal * math.sin(rudder)
    return Load(ahead, -(1 + ONTO_HULL) * normal * math.cos(rudder), RUDDER_ARM * normal * math.cos(rudder))


def gains(motion: Motion, length_m: float, *loads: Load) -> Motion:
    """How much the motion changes in a second: the equations of motion about midships."""
    (surge, sway, swing), (ahead, aside, turning) = motion, map(math.fsum, zip(*loads, strict=True))
    ahead += SWAY_MASS * sway * swing + COUPLING * swing**2
    aside, turning = aside - SURGE_MASS * surge * swing, turning - COUPLING * surge * swing
    both = length_m * (SWAY_MASS * YAW_MASS - COUPLING**2)
    return Motion(
        ahead / (length_m * SURGE_MASS),
        (aside * YAW_MASS - turning * COUPLING) / both,
        (turning * SWAY_MASS - aside * COUPLING) / both,
    )
