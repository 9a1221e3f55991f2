"""Turning a ship on the spot. It keeps its place with the engine, and the autopilot turns it.

Across a current it drifts with the water. To stem that, it would have to sail at the bank.
"""

import math

import numpy as np

from vaarweg.guidance import holding
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.routing.stages import LINED_UP, swinging_s
from vaarweg.nautical.geometry import Point, clamp
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order

LEAD = math.radians(60)  # of the order on the heading, so that the autopilot turns the way that was checked


def drift_of(passage: Passage, fix: Fix, swing: float | None) -> Point:
    """The velocity that it does not stem. In a pause it stems a current that runs along the hull."""
    current = passage.waterway.current_at(fix.position)
    ahead_mps, aside_mps = current.seen_from(Point(0.0, 0.0), fix.heading)
    return current if swing or abs(aside_mps) > math.tan(LINED_UP) * abs(ahead_mps) else Point(0.0, 0.0)


def order(situation: Situation, fix: Fix, swing: float, now_s: float) -> Order:
    """`swing` is 0 for a pause."""
    vessel = situation.passage.vessel
    speed_mps = holding.closing_speed_mps(situation, fix, situation.station)
    drift = drift_of(situation.passage, fix, situation.swing)
    speed_mps += drift.seen_from(Point(0.0, 0.0), fix.heading)[0]
    heading = situation.fix.heading + clamp(swing, -LEAD, LEAD)
    return Order(now_s, heading % math.tau, clamp(speed_mps, -vessel.max_astern_mps, vessel.speed_mps))


def plan(situation: Situation, swing: float) -> Plan:
    """What the guard reviews."""
    vessel, fix, station, times = situation.passage.vessel, situation.fix, situation.station, situation.times
    most, ones = (times - times[0]) * vessel.steerage_mps / vessel.min_turn_radius_m, np.ones(len(times))
    drift = drift_of(situation.passage, fix, situation.swing)
    # The wind sets it aside until a quarter of a turn lets the engine stem that.
    blown_s = np.minimum(times - times[0], swinging_s(vessel, min(abs(swing), math.pi / 2)) or math.inf)
    leeway = Point(0.0, 0.0).moved(fix.heading, 0.0, fix.leeway_mps)
    east, north = (fix.position[k] + drift[k] * (times - times[0]) + leeway[k] * blown_s for k in (0, 1))
    track = Track(times, east, north, fix.heading + np.clip(swing, -most, most))
    speed_mps, across_m = order(situation, fix, swing, fix.time_s).speed_mps, station.cross_track_m * ones
    return Plan(
        across_m[1:], min(speed_mps, vessel.steerage_mps) * ones, station.along_m * ones, across_m, track
    )
