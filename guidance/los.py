"""Line-of-sight guidance: from a plan's offset and speed to a heading and a speed."""

import math

import numpy as np

from vaarweg.guidance.leeway import corrected_mps
from vaarweg.guidance.planning import Plan
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.lines import Station
from vaarweg.nautical.vessel import Fix, Order

STEEPEST_CRAB = math.radians(45)


def order(passage: Passage, plan: Plan, fix: Fix, station: Station, now_s: float) -> Order:
    offset_m = float(plan.offsets_at(np.array([now_s]))[0])
    speed_mps = float(plan.speeds_at(np.array([now_s + passage.vessel.response_s]))[0])
    return Order(now_s, heading_for(passage, fix, station, offset_m) % math.tau, speed_mps)


def heading_for(passage: Passage, fix: Fix, station: Station, offset_m: float) -> float:
    """The heading that brings the ship to `offset_m` from the guiding line and keeps it there."""
    along_mps, across_mps = _current(passage, fix, station)
    # The ship turns with a delay, so steer for where the line will point by then.
    lead_m = (fix.speed_mps + along_mps) * passage.vessel.response_s
    bend = passage.line.direction_at(station.along_m + lead_m) - station.direction
    if lead_m:  # on the outside of a bend the line goes by more slowly
        lead_m /= max(1 - bend / lead_m * station.cross_track_m, 0.3)
    tuning = passage.tuning
    approach = tuning.steepest * math.tanh((offset_m - station.cross_track_m) / tuning.offset_m)
    direction = passage.line.direction_at(station.along_m + lead_m)
    return direction + approach + float(crab(passage, across_mps, fix.speed_mps))


def deviation(passage: Passage, fix: Fix, station: Station) -> float:
    """The ship's heading, less the one that would hold it parallel to the guiding line."""
    _, across_mps = _current(passage, fix, station)
    return fix.heading - station.direction - float(crab(passage, across_mps, fix.speed_mps))


def crab(passage: Passage, across_mps: Floats | float, speed_mps: Floats | float) -> Floats:
    """The angle into a cross current that cancels it."""
    most = math.sin(STEEPEST_CRAB)
    sine = -across_mps / np.maximum(speed_mps, passage.vessel.steerage_mps)
    return np.asarray(np.arcsin(np.minimum(np.maximum(sine, -most), most)))


def _current(passage: Passage, fix: Fix, station: Station) -> tuple[float, float]:
    """Along the line and across it. Leeway counts as a cross current."""
    current = passage.waterway.current_at(fix.position)
    along_mps, across_mps = current.seen_from(Point(0.0, 0.0), station.direction)
    if fix.leeway_mps:
        across_mps += float(corrected_mps(fix.leeway_mps, fix.speed_mps))
    return along_mps, across_mps
