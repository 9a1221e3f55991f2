"""Whether two ships would meet or overtake where there is room for one."""

import math
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.narrows import Stretch, width_to_pass_m
from vaarweg.nautical.waterway import Lane
from vaarweg.traffic_rules.sighting import STOPPED_MPS, Sighting
from vaarweg.traffic_rules.structures import narrows_by_structures

APPROACH_LENGTHS = 1.5  # of the longer ship: this near a narrows, a ship is lining up for it
OVERTAKING_LENGTHS = 3.0  # of the two ships together: the water that overtaking needs ahead of the overtaken
OFF_THE_CHORD_WIDTHS = 0.25


@dataclass(frozen=True)
class Transit:
    """One ship's way through a narrows."""

    in_s: float
    committed: bool  # inside, or no longer able to stop before it
    obstacle_starboard: bool
    needs_s: tuple[float, float]  # from when to when it needs the narrows and its approaches


def transits(a: Sighting, b: Sighting) -> tuple[Transit, Transit] | None:
    """Of the first narrows that the two, coming from either end, will need at the same time."""
    if not (a.lane and b.lane and a.lane.fairway is b.lane.fairway and a.lane.way != b.lane.way):
        return None
    approach_m = APPROACH_LENGTHS * max(a.hull.length_m, b.hull.length_m)
    for narrows in _narrows(a.lane, a, b):
        ours, theirs = _transit(a, a.lane, narrows, approach_m), _transit(b, b.lane, narrows, approach_m)
        if ours and theirs and min(ours.needs_s[0], theirs.needs_s[0]) < a.horizon_s:
            begins_s, ends_s = zip(ours.needs_s, theirs.needs_s, strict=True)
            if max(begins_s) < min(ends_s):
                return ours, theirs
    return None


def overtakes_in_narrows(overtaker: Sighting, overtaken: Sighting) -> bool:
    astern, ahead = overtaker.lane, overtaken.lane
    if not (astern and ahead and astern.fairway is ahead.fairway):
        return False
    past_m = ahead.along_m + ahead.way * overtaking_run_m(overtaker, overtaken)
    from_m, to_m = sorted((astern.along_m, past_m))
    return any(each.from_m < to_m and from_m < each.to_m for each in _narrows(ahead, overtaker, overtaken))


def overtaking_run_m(a: Sighting, b: Sighting) -> float:
    return OVERTAKING_LENGTHS * (a.hull.length_m + b.hull.length_m)


def _narrows(lane: Lane, a: Sighting, b: Sighting) -> list[Stretch]:
    by_width = lane.fairway.narrows(
        width_to_pass_m(a.hull, b.hull), 2 * max(a.hull.length_m, b.hull.length_m)
    )
    return sorted([*by_width, *narrows_by_structures(lane, a, b)])


def _transit(ship: Sighting, lane: Lane, narrows: Stretch, approach_m: float) -> Transit | None:
    """None once the ship is through or is stopped outside. A silent ship that is stopped inside is moored."""
    entry_m, exit_m = sorted(lane.way * (end_m - lane.along_m) for end_m in narrows)
    entry_m, exit_m = entry_m - ship.hull.length_m / 2, exit_m + ship.hull.length_m / 2
    if exit_m < 0 or (ship.mean_speed_mps < STOPPED_MPS and (entry_m > 0 or ship.intention is None)):
        return None
    speed_mps = max(ship.mean_speed_mps, STOPPED_MPS)
    braking_mps2 = min(0.3, 3 / ship.hull.length_m)  # as for a loaded barge, since no ship reports it
    return Transit(
        in_s=max(0.0, entry_m / speed_mps),
        committed=entry_m < ship.speed_mps**2 / (2 * braking_mps2),
        obstacle_starboard=_bulge_to_port_m(lane, narrows, approach_m)
        > OFF_THE_CHORD_WIDTHS * lane.fairway.width_at(sum(narrows) / 2),
        needs_s=((entry_m - approach_m) / speed_mps, (exit_m + approach_m) / speed_mps),
    )


def _bulge_to_port_m(lane: Lane, narrows: Stretch, approach_m: float) -> float:
    """An obstacle to starboard pushes the axis to port of its chord, and so does an inner bend."""
    stations_m = np.array([narrows.from_m - approach_m, sum(narrows) / 2, narrows.to_m + approach_m])
    east, north, _ = lane.fairway.axis.place(stations_m)
    start, middle, _ = map(Point, east, north)
    chord = math.atan2(east[2] - east[0], north[2] - north[0])
    return -lane.way * float(middle.seen_from(start, chord)[1])
