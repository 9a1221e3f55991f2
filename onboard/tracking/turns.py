"""The ways that a silent ship can take where its fairway ends in another."""

import math
from collections.abc import Iterator

import numpy as np

from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import rounded_line
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import FOLLOWING_ANGLE, Fairway, Rank, Waterway

RADIUS_LENGTHS = 1.3


def ways_out(waterway: Waterway, hull: Hull, track: Track, speed_mps: float) -> Iterator[Track]:
    """To either side, for a ship that is predicted straight on. It keeps the side that it holds now."""
    lane = waterway.lane(track.position(0), float(track.heading[0])) if len(waterway.fairways) > 1 else None
    if lane is None:
        return
    to_end_m = lane.fairway.axis.length_m - lane.along_m if lane.way > 0 else lane.along_m
    run_m = speed_mps * (track.times - track.times[0])
    if not 0 < to_end_m < run_m[-1]:
        return
    end, before = lane.ahead(to_end_m), run_m < to_end_m - 2 * RADIUS_LENGTHS * hull.length_m
    approach = [track.position(0), *map(Point, track.east[before][1::4], track.north[before][1::4])]
    course = float(np.interp(to_end_m, run_m, track.heading))
    for other in (each for each in waterway.fairways if each is not lane.fairway and _holds(each, end)):
        along_m, _, direction = other.axis.locate(end)
        for way in (1, -1) if abs(math.sin(direction - course)) > math.sin(FOLLOWING_ANGLE) else ():
            offset_m = way * lane.starboard_m / lane.fairway.width_at(lane.along_m) * other.width_at(along_m)
            short_m = approach[-1].seen_from(end, direction)[1] - offset_m
            corner = approach[-1].moved(course, -short_m / math.sin(wrap(course - direction)))
            from_m = other.axis.locate(corner).along_m
            east, north, _ = other.axis.place(from_m + way * (run_m[10::10] + 3 * hull.length_m), offset_m)
            points = [*approach, corner, *map(Point, east, north)]
            if 0 < along_m + way * 2 * hull.length_m < other.axis.length_m:
                line = rounded_line(points, RADIUS_LENGTHS * hull.length_m, hull.beam_m)
                yield Track(track.times, *line.place(run_m))


def _holds(fairway: Fairway, point: Point) -> bool:
    along_m, cross_track_m, _ = fairway.axis.locate(point)
    within = 0 <= along_m <= fairway.axis.length_m and abs(cross_track_m) <= fairway.width_at(along_m) / 2
    return within and fairway.marks.rank is not Rank.OPEN
