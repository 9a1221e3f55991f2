"""Where a ship will be when it shares no plan: along the fairway, on the side that it holds now."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats, Point, clamp, clip
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import FOLLOWING_ANGLE, Lane, Waterway

STRAIGHTENS_IN_WIDTHS = 0.75  # a ship at an angle to the fairway is back in line within about this run
EXTENSION_SHARES = np.linspace(0.0, 1.0, 61)  # fine enough for a bend
TURNS_OFF_FROM = math.radians(10)
TURN_ANGLES = np.radians(np.arange(0.0, 185.0, 5.0))
GAINS_FOR_S, MOST_GAIN_MPS = 60.0, 2.0
SIDE_KEPT_WIDTHS = 15.0
BANK_SHARE = 0.45  # of the width: a ship is not expected to wander further from the axis


class UsualSide:
    """How far to starboard a ship has kept, as a share of the width. A narrows counts little."""

    def __init__(self) -> None:
        self._last: Point | None = None
        self._starboard_m = self._width_m = 0.0

    def observe(self, lane: Lane | None, position: Point) -> float:
        if lane is None:
            return 0.0
        width_m = lane.fairway.width_at(lane.along_m)
        run_m, self._last = math.dist(self._last, position) if self._last else math.inf, position
        share = -math.expm1(-run_m / (SIDE_KEPT_WIDTHS * max(width_m, self._width_m)))
        self._starboard_m += share * (lane.starboard_m - self._starboard_m)
        self._width_m += share * (width_m - self._width_m)
        return clamp(self._starboard_m / self._width_m, -BANK_SHARE, BANK_SHARE)


def predict(
    waterway: Waterway, times: Floats, position: Point, course: float, speed_mps: float, side: float = 0.0
) -> Track:
    """From the position at `times[0]`, at a steady speed over the ground. The heading is the course.

    `side` is how far to starboard the ship keeps where there is room, as a share of the fairway's width.
    """
    run_m = speed_mps * (times - times[0])
    lane = waterway.lane(position, course) if speed_mps > 0 else None
    if lane is None:
        east, north = position.east_m + run_m * math.sin(course), position.north_m + run_m * math.cos(course)
        return Track(times, east, north, np.full(len(times), course))
    return _along_lane(lane, times, run_m, course, side)


def through_its_turn(
    waterway: Waterway, times: Floats, position: Point, course: float, speed_mps: float, rate_of_turn: float
) -> Track | None:
    """A ship that turns off its fairway turns on until it follows one again, if the water allows."""
    if abs(rate_of_turn) * (times[-1] - times[0]) < FOLLOWING_ANGLE or not speed_mps:
        return None
    lane, side = waterway.lane(position, course), math.copysign(1.0, rate_of_turn)
    if lane and side * lane.off_course < TURNS_OFF_FROM:
        return None
    radius_m, courses = speed_mps / rate_of_turn, course + side * TURN_ANGLES
    east = position.east_m + radius_m * (math.cos(course) - np.cos(courses))
    north = position.north_m + radius_m * (np.sin(courses) - math.sin(course))
    for k in range(1, len(courses)):
        if waterway.lane(place := Point(east[k], north[k]), 0.0, within=math.pi) is None:
            return None
        if (then := waterway.lane(place, courses[k], TURN_ANGLES[1])) and side * then.off_course >= 0:
            arc = Track(
                times[0] + TURN_ANGLES[: k + 1] / abs(rate_of_turn),
                east[: k + 1],
                north[: k + 1],
                courses[: k + 1],
            )
            after = arc.times[-1] + (times[-1] - times[0]) * EXTENSION_SHARES
            return arc.followed_by(predict(waterway, after, place, courses[k], speed_mps)).at(times)
    return None


def on_the_spot(times: Floats, centre: Point, heading: float, swing: float, along: float) -> Track:
    """A ship that swings round goes on until it lies along the fairway again."""
    left = (math.copysign(1.0, swing) * (along - heading)) % math.pi
    turned = np.minimum(abs(swing) * (times - times[0]), left)
    east, north = (np.full(len(times), each) for each in centre)
    return Track(times, east, north, heading + np.copysign(turned, swing))


def speeding_up(waterway: Waterway, track: Track, speed_mps: float, gain_mps2: float) -> Track:
    """The same way, if the ship goes on gaining speed for a while."""
    elapsed_s = track.times - track.times[0]
    gaining_s = np.minimum(elapsed_s, min(GAINS_FOR_S, MOST_GAIN_MPS / gain_mps2))
    sooner_s = gain_mps2 * gaining_s * (elapsed_s - gaining_s / 2) / speed_mps
    whole = extended(waterway, track, float(track.times[-1] + sooner_s[-1])).at(track.times + sooner_s)
    return Track(track.times, whole.east, whole.north, whole.heading)


def _along_lane(lane: Lane, times: Floats, run_m: Floats, course: float, side: float) -> Track:
    axis, width_m = lane.fairway.axis, lane.fairway.width_at(lane.along_m)
    settling_m = STRAIGHTENS_IN_WIDTHS * width_m
    settled = 1 - np.exp(run_m / -settling_m)
    furthest_m = max(BANK_SHARE * width_m, abs(lane.starboard_m))
    starboard_m = lane.starboard_m + settling_m * math.sin(lane.off_course) * settled
    starboard_m = clip(starboard_m, -furthest_m, furthest_m)
    stations_m = lane.along_m + lane.way * run_m
    widths_m = lane.fairway.widths_at(stations_m)
    narrowest_m = np.minimum.accumulate(widths_m)
    starboard_m = starboard_m * narrowest_m / width_m + side * (widths_m - narrowest_m)

    # The inside of a bend is shorter than the axis.
    direction, cross_track_m = axis.directions(stations_m), lane.way * starboard_m
    east, north, direction = axis.place(
        stations_m + cross_track_m * (direction - direction[0]), cross_track_m
    )
    return Track(times, east, north, direction + (course - direction[0]) - lane.off_course * settled)


def extended(waterway: Waterway, track: Track, until_s: float) -> Track:
    """A plan, continued along the fairway if it ends too soon."""
    return track if track.times[-1] >= until_s else track.followed_by(sequel_of(waterway, track, until_s))


def sequel_of(waterway: Waterway, track: Track, until_s: float) -> Track:
    end_s = track.times.item(-1)
    times = end_s + (until_s - end_s) * EXTENSION_SHARES
    return predict(waterway, times, track.position(-1), track.heading.item(-1), last_speed_mps(track))


def last_speed_mps(track: Track) -> float:
    return track.run_m(-2, -1) / (track.times.item(-1) - track.times.item(-2))
