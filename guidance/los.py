"""Line-of-sight guidance: from a plan's offset and speed to a heading and a speed."""

import math

import numpy as np

from vaarweg.guidance.leeway import corrected_mps
from vaarweg.guidance.planning import Plan
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats, Numbers, Point, at_least, clamp, clip, wrap
from vaarweg.nautical.handling import Handling
from vaarweg.nautical.lines import Station
from vaarweg.nautical.vessel import Fix, Order

STEEPEST_CRAB = math.radians(45)
MOST_CRAB_SINE = math.sin(STEEPEST_CRAB)
MOST_SKID = 2.0  # times that in still water: a following current makes the same bend a quicker turn
DRIFTING_STEERAGES = 2.0
BRAKES_HARD = 0.9
ASTERN_FROM = 0.5  # of the steerage speed


def order(passage: Passage, plan: Plan, fix: Fix, station: Station, now_s: float) -> Order:
    vessel = passage.vessel
    times = np.array([now_s, now_s + vessel.throttle_s, now_s + 3 * vessel.throttle_s])
    offset_m, (now_mps, speed_mps, later_mps) = plan.offsets_at(times).item(0), plan.speeds_at(times).tolist()
    if now_mps - speed_mps > BRAKES_HARD * vessel.max_decel_mps2 * vessel.throttle_s:
        speed_mps = min(speed_mps, later_mps)  # so that a slower throttle than was stated does not brake less
    return Order(now_s, heading_for(passage, fix, station, offset_m) % math.tau, speed_mps)


def heading_for(passage: Passage, fix: Fix, station: Station, offset_m: float) -> float:
    """The heading that brings the ship to `offset_m` from the guiding line and keeps it there."""
    (along_mps, across_mps), handling = _current(passage, fix, station), handling_of(passage, fix)
    line, tuning, ground_mps = passage.line, passage.tuning, fix.speed_mps + along_mps
    response_s, into_current = handling.response_at(fix.speed_mps), _crab(passage, across_mps, fix.speed_mps)
    # The ship turns with a delay, so steer for where the line will point by then.
    lead_m = ground_mps * response_s
    bend = line.direction_at(station.along_m + lead_m) - station.direction
    if lead_m:  # on the outside of a bend the line goes by more slowly
        lead_m /= max(1 - bend / lead_m * station.cross_track_m, 0.3)
    # In a bend the hull skids, with its bow to the inside. And a turn first moves midships the wrong way,
    # so it is the pivot point that is steered for the line.
    skid_m = handling.pivot_m * clamp(
        ground_mps / max(fix.speed_mps, passage.vessel.steerage_mps), 0, MOST_SKID
    )
    skid = line.direction_at(station.along_m + skid_m) - station.direction
    turned = wrap(fix.heading - station.direction - into_current - skid)
    off_m = offset_m - station.cross_track_m - handling.pivot_m * turned
    approach = way(passage, fix.speed_mps) * tuning.steepest * math.tanh(off_m / tuning.offset_m)
    direction = line.direction_at(station.along_m + lead_m + skid_m)
    bend_rate = (direction - station.direction) * ground_mps / (lead_m + skid_m or math.inf)
    checking = _checking(passage, fix, fix.rate_of_turn - bend_rate, response_s)
    heading = direction + approach + into_current - checking
    if along_mps <= passage.vessel.steerage_mps:
        return heading
    # A ship that only drifts with the current gains nothing by an angle, and would swing its stern out.
    sailing = min(abs(fix.speed_mps) / (DRIFTING_STEERAGES * passage.vessel.steerage_mps), 1.0)
    return station.direction + sailing * (heading - station.direction)


def _checking(passage: Passage, fix: Fix, rate_of_turn: float, response_s: float) -> float:
    """A hard turn is checked early, if the rudder comes back more slowly than the heading answers."""
    vessel = passage.vessel
    helm = abs(rate_of_turn) * vessel.min_turn_radius_m / max(fix.speed_mps, vessel.steerage_mps)
    return rate_of_turn * max(min(helm, 1.0) * vessel.rudder_s - response_s, 0.0)


def handling_of(passage: Passage, fix: Fix) -> Handling:
    return fix.handling or passage.vessel.handling


def way(passage: Passage, speed_mps: Numbers) -> Numbers:
    """1 ahead and at rest, and -1 astern, where the same angle takes the ship to the other side."""
    return 1.0 - 2.0 * (speed_mps < -ASTERN_FROM * passage.vessel.steerage_mps)


def deviation(passage: Passage, fix: Fix, station: Station) -> float:
    """The ship's heading, less the one that would hold it parallel to the guiding line."""
    _, across_mps = _current(passage, fix, station)
    return fix.heading - station.direction - _crab(passage, across_mps, fix.speed_mps)


def crab(passage: Passage, across_mps: Floats, speeds_mps: Floats) -> Floats:
    """The angles into a cross current that cancel it."""
    return np.arcsin(clip(_crab_sine(passage, across_mps, speeds_mps), -MOST_CRAB_SINE, MOST_CRAB_SINE))


def _crab(passage: Passage, across_mps: float, speed_mps: float) -> float:
    return math.asin(min(max(_crab_sine(passage, across_mps, speed_mps), -MOST_CRAB_SINE), MOST_CRAB_SINE))


def _crab_sine(passage: Passage, across_mps: Numbers, speed_mps: Numbers) -> Numbers:
    return -across_mps * way(passage, speed_mps) / at_least(abs(speed_mps), passage.vessel.steerage_mps)


def _current(passage: Passage, fix: Fix, station: Station) -> tuple[float, float]:
    """Along the line and across it. Leeway counts as a cross current."""
    current = passage.waterway.current_at(fix.position)
    along_mps, across_mps = current.seen_from(Point(0.0, 0.0), station.direction)
    if fix.leeway_mps:
        across_mps += float(corrected_mps(fix.leeway_mps, fix.speed_mps))
    return along_mps, across_mps
