"""What leeway costs: room for a hull at an angle to its line, and drift when the ship is too slow."""

import math

import numpy as np

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.vessel import Fix, Vessel

MOST_CRAB = math.sin(math.radians(15))  # any more, and the stern sweeps more water than the angle saves
HOLDS_LINE_AT = math.sin(math.radians(8))  # which leaves something for a gust
LIFT = 0.3  # of a hull, for each radian of leeway, against its drag broadside on
NOISE_STEERAGES = 0.1  # so that an error in the fix does not keep the ship from stopping
COMPASS_DOUBT = math.radians(1)  # at speed, this much error can hide a whole breeze
SLOWED_TO = 0.25  # of cruising speed: keep the room to slow this far, since it cannot be won later


def corrected_mps(leeway_mps: Floats | float, speeds_mps: Floats | float) -> Floats:
    """The part of the leeway that the ship steers against. At no speed, no heading would help."""
    most_mps = MOST_CRAB * np.abs(speeds_mps)
    return np.asarray(np.minimum(np.maximum(leeway_mps, -most_mps), most_mps))


def least_speed_mps(vessel: Vessel, fix: Fix) -> float:
    """The slowest at which the ship can hold its line. It stops only when nothing else keeps it clear."""
    slowest_mps = math.sqrt(
        _force(_beyond_noise_mps(vessel, fix), fix.speed_mps) / _force(HOLDS_LINE_AT, 1.0)
    )
    return min(slowest_mps, vessel.speed_mps / 2)


def foreseen_mps(vessel: Vessel, fix: Fix, speeds_mps: Floats) -> Floats:
    """The leeway at each speed of a plan. What may be noise is not made larger."""
    sure_mps, lift_mps = _beyond_noise_mps(vessel, fix), LIFT * abs(speeds_mps) / 2
    more_mps = np.sqrt(lift_mps**2 + _force(sure_mps, fix.speed_mps)) - lift_mps - sure_mps
    return np.asarray(fix.leeway_mps + math.copysign(1.0, fix.leeway_mps) * more_mps)


def _beyond_noise_mps(vessel: Vessel, fix: Fix) -> float:
    return max(0.0, abs(fix.leeway_mps) - NOISE_STEERAGES * vessel.steerage_mps)


def when_slowed_mps(leeway_mps: float, speed_mps: float, slowed_mps: float) -> float:
    """The leeway that the same wind gives at another speed."""
    lift_mps = LIFT * abs(slowed_mps) / 2
    return math.copysign(math.sqrt(lift_mps**2 + _force(abs(leeway_mps), speed_mps)) - lift_mps, leeway_mps)


def _force(leeway_mps: float, speed_mps: float) -> float:
    """Of the wind, in m2/s2. Lift and drag resist it, so the same wind sets a slow ship much more."""
    return leeway_mps * (leeway_mps + LIFT * abs(speed_mps))


def drift_m(passage: Passage, leeway_mps: Floats, speeds_mps: Floats, durations_s: Floats) -> Floats:
    """How far the uncorrected leeway has moved the ship at each moment. Guidance slowly steers it back."""
    uncorrected_m = (leeway_mps - corrected_mps(leeway_mps, speeds_mps))[:, 1:] * durations_s
    faded = np.exp(np.cumsum(-speeds_mps[:, 1:] * durations_s / passage.tuning.look_ahead_m, axis=1))
    aside_m = np.zeros(speeds_mps.shape)
    aside_m[:, 1:] = faded * np.cumsum(uncorrected_m / faded, axis=1)
    return aside_m


def narrowed(passage: Passage, fix: Fix, port_m: Floats, starboard_m: Floats) -> tuple[Floats, Floats]:
    """Room for a hull along its line, less what the bow and stern sweep. At worst, the middle."""
    if not fix.leeway_mps:
        return port_m, starboard_m
    vessel, doubt_mps = passage.vessel, COMPASS_DOUBT * fix.speed_mps

    def swept_m(leeway_mps: float, speed_mps: float, doubt_mps: float = 0.0) -> float:
        then_mps = when_slowed_mps(leeway_mps, fix.speed_mps, speed_mps) + doubt_mps
        sine = then_mps / max(speed_mps, then_mps / MOST_CRAB) if then_mps > 0 else 0.0
        return vessel.hull.length_m / 2 * sine

    slow_mps = min(fix.speed_mps, SLOWED_TO * vessel.speed_mps)
    bow_m = swept_m(abs(fix.leeway_mps), fix.speed_mps)
    off_port_m, off_starboard_m = (
        max(bow_m, swept_m(side * fix.leeway_mps, slow_mps, doubt_mps)) for side in (-1, 1)
    )
    half_m = np.maximum(starboard_m - port_m, 0.0) / 2
    return port_m + np.minimum(off_port_m, half_m), starboard_m - np.minimum(off_starboard_m, half_m)


def ready_to_crab(passage: Passage, fix: Fix, offsets_m: Floats, along_m: Floats) -> Floats:
    """For a ship that will wait. A wind shows only as it slows, and then it needs room at once."""
    if not fix.leeway_mps:
        return offsets_m
    vessel, (port_m, starboard_m) = passage.vessel, passage.room(along_m)
    spare_m = vessel.hull.length_m / 2 * MOST_CRAB + passage.tuning.swept_pivots * vessel.handling.pivot_m
    kept_m = np.minimum(spare_m, (starboard_m - port_m) / 4)
    return np.clip(offsets_m, port_m + kept_m, starboard_m - kept_m)
