"""Obstacles as the ships of a convoy share them. Close together, each hides much from the others' lidars."""

import math
from collections.abc import Container, Iterable, Sequence

import numpy as np

from vaarweg.guidance.planning import Neighbour
from vaarweg.nautical.convoys import MOST_SIGHTS, Sight
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.identities import SharedId
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix

SAME_WITHIN_BEAMS = 0.75


def sights_of(obstacles: Iterable[Neighbour]) -> tuple[Sight, ...]:
    def sight(each: Neighbour) -> Sight:
        track = each.track
        run = np.subtract(track.position(-1), track.position(0)) / (track.times[-1] - track.times[0])
        return Sight(track.position(0), float(track.heading[0]), each.hull, Point(*run.tolist()))

    return tuple(map(sight, obstacles))[:MOST_SIGHTS]


def shared_obstacles(
    convoy: Iterable[Intention],
    seen: Sequence[Neighbour],
    fix: Fix,
    own: Hull,
    times: Floats,
    astern: Container[int] = (),
) -> list[Neighbour]:
    """The nearest of the obstacles that other ships of the convoy see, and the own ship does not.

    Ships `astern` see a canoe only briefly past the own hull and misjudge its speed, so the own track wins.
    """
    moving = [each for each in seen if not each.fixed]
    told = [
        _obstacle(sight, ship.time_s, times)
        for ship in convoy
        for sight in (ship.company.sights if ship.company else ())
        if sight.centre.seen_from(fix.position, fix.heading)[0] > -own.length_m - sight.hull.length_m
        and not (ship.mmsi in astern and any(_is_partial_view_of(each, sight) for each in moving))
    ]
    known = [(each.track.position(0), float(each.track.heading[0]), each.hull) for each in seen]
    known.append((fix.position, fix.heading, own))
    added: list[Neighbour] = []
    for hull, track in sorted(told, key=lambda each: math.dist(each[1].position(0), fix.position)):
        box = track.position(0), float(track.heading[0]), hull
        if len(added) < MOST_SIGHTS and not any(_covers(each, box, own.beam_m) for each in known):
            known.append(box)
            added.append(Neighbour(SharedId.numbered(len(added)), hull, track, obstacle=True))
    return added


def _obstacle(sight: Sight, seen_s: float, times: Floats) -> tuple[Hull, Track]:
    east, north = (at + mps * (times - seen_s) for at, mps in zip(sight.centre, sight.velocity, strict=True))
    return sight.hull, Track(times, east, north, np.full(len(times), sight.heading))


def _is_partial_view_of(obstacle: Neighbour, sight: Sight) -> bool:
    length_m = obstacle.hull.length_m
    off_m = math.dist(sight.centre, obstacle.track.position(0))
    return sight.hull.length_m < 2 * length_m and off_m < length_m


def _covers(outer: tuple[Point, float, Hull], inner: tuple[Point, float, Hull], beam_m: float) -> bool:
    room, (centre, heading, hull) = outer[2].grown(SAME_WITHIN_BEAMS * beam_m), inner
    ahead_m, aside_m = centre.seen_from(*outer[:2])
    sin, cos = abs(math.sin(heading - outer[1])), abs(math.cos(heading - outer[1]))
    return (
        2 * abs(ahead_m) + hull.length_m * cos + hull.beam_m * sin < room.length_m
        and 2 * abs(aside_m) + hull.length_m * sin + hull.beam_m * cos < room.beam_m
    )
