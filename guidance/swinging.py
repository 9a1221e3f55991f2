"""Turning a ship on the spot. It keeps its place with the engine, and the autopilot turns it."""

import math

import numpy as np

from vaarweg.guidance import holding
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix, Order

LEAD = math.radians(60)  # of the order on the heading, so that the autopilot turns the way that was checked


def order(situation: Situation, fix: Fix, swing: float, now_s: float) -> Order:
    """`swing` is 0 for a pause."""
    vessel = situation.passage.vessel
    speed_mps = holding.closing_speed_mps(situation, fix, situation.station)
    heading = situation.fix.heading + clamp(swing, -LEAD, LEAD)
    return Order(now_s, heading % math.tau, clamp(speed_mps, -vessel.max_astern_mps, vessel.speed_mps))


def plan(situation: Situation, swing: float) -> Plan:
    """What the guard reviews."""
    vessel, fix, station, times = situation.passage.vessel, situation.fix, situation.station, situation.times
    most, ones = (times - times[0]) * vessel.steerage_mps / vessel.min_turn_radius_m, np.ones(len(times))
    east, north = (each * ones for each in fix.position)
    track = Track(times, east, north, fix.heading + np.clip(swing, -most, most))
    speed_mps, across_m = order(situation, fix, swing, fix.time_s).speed_mps, station.cross_track_m * ones
    return Plan(
        across_m[1:], min(speed_mps, vessel.steerage_mps) * ones, station.along_m * ones, across_m, track
    )
