"""Where a ship will be when it shares no plan: along the fairway, on the side that it holds now."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Lane, Waterway

STRAIGHTENS_IN_WIDTHS = 0.75  # a ship at an angle to the fairway is back in line within about this run
EXTENSION_SHARES = np.linspace(0.0, 1.0, 12)
BANK_SHARE = 0.45  # of the width: a ship is not expected to wander further from the axis


def predict(waterway: Waterway, times: Floats, position: Point, course: float, speed_mps: float) -> Track:
    """From the position at `times[0]`, at a steady speed over the ground. The heading is the course."""
    run_m = speed_mps * (times - times[0])
    lane = waterway.lane(position, course) if speed_mps > 0 else None
    if lane is None:
        east, north = position.east_m + run_m * math.sin(course), position.north_m + run_m * math.cos(course)
        return Track(times, east, north, np.full(len(times), course))
    return _along_lane(lane, times, run_m, course)


def _along_lane(lane: Lane, times: Floats, run_m: Floats, course: float) -> Track:
    axis, width_m = lane.fairway.axis, lane.fairway.width_at(lane.along_m)
    settling_m = STRAIGHTENS_IN_WIDTHS * width_m
    unsettled = np.exp(-run_m / settling_m)
    furthest_m = max(BANK_SHARE * width_m, abs(lane.starboard_m))
    starboard_m = lane.starboard_m + settling_m * math.sin(lane.off_course) * (1 - unsettled)
    starboard_m = np.clip(starboard_m, -furthest_m, furthest_m)

    # The inside of a bend is shorter than the axis.
    direction = axis.directions(lane.along_m + lane.way * run_m)
    along_m = lane.along_m + lane.way * (run_m + starboard_m * (direction - direction[0]))
    east, north, direction = axis.place(along_m, lane.way * starboard_m)
    return Track(times, east, north, course + direction - direction[0] - lane.off_course * (1 - unsettled))


def extended(waterway: Waterway, track: Track, until_s: float) -> Track:
    """A plan, continued along the fairway if it ends too soon."""
    if track.times[-1] >= until_s:
        return track
    speed_mps = math.dist(track.position(-1), track.position(-2)) / float(track.times[-1] - track.times[-2])
    times = track.times[-1] + (until_s - track.times[-1]) * EXTENSION_SHARES
    return track.followed_by(
        predict(waterway, times, track.position(-1), float(track.heading[-1]), speed_mps)
    )
