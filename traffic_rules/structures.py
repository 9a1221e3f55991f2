"""What bridges, locks and notice marks mean for two ships: narrows, and bans on overtaking."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from vaarweg.nautical.narrows import Stretch, width_to_pass_m
from vaarweg.nautical.signposts import posted_along
from vaarweg.nautical.structures import Bridge, Sign, title_of
from vaarweg.nautical.waters import Ban
from vaarweg.nautical.waterway import Fairway, Lane, Waterway
from vaarweg.traffic_rules.sighting import Sighting

APPROACH_M = 250.0  # before a movable bridge or a lock. The law gives no distance


class _Spanned(NamedTuple):
    bridge: Bridge
    stretch: Stretch
    widest_m: float  # of its openings


class _Along(NamedTuple):
    bridges: list[_Spanned]
    no_meeting: list[Stretch]
    bans: list[tuple[Stretch, int, Ban]]  # each with the way along the axis that it is for, or 0 for both


def narrows_by_structures(lane: Lane, a: Sighting, b: Sighting) -> list[Stretch]:
    """6.24: an opening with no room for two. Not if each is seen to take an opening of its own."""
    along, needed_m = _along(a.waterway, lane.fairway), width_to_pass_m(a.hull, b.hull)
    narrow = (each for each in along.bridges if each.widest_m < needed_m)
    return [each.stretch for each in narrow if not _take_their_own(each.bridge, a, b)] + along.no_meeting


def ban_between(waterway: Waterway, lane: Lane, from_m: float, to_m: float) -> Ban | None:
    """On overtaking, between these stations of the fairway."""
    from_m, to_m = sorted((from_m, to_m))
    bans = _along(waterway, lane.fairway).bans
    return next(
        (ban for at, way, ban in bans if way * lane.way >= 0 and at.from_m < to_m and from_m < at.to_m), None
    )


def _take_their_own(bridge: Bridge, a: Sighting, b: Sighting) -> bool:
    paths = (shapely.linestrings(ship.track.east, ship.track.north) for ship in (a, b))
    ours, theirs = ({span for span in bridge.spans if span.shape.intersects(path)} for path in paths)
    return bool(ours and theirs and not ours & theirs)


@lru_cache(maxsize=64)
def _along(waterway: Waterway, fairway: Fairway) -> _Along:
    structures, axis, along = waterway.structures, fairway.axis, _Along([], [], [])

    def ban(visit: tuple[float, float], article: str, title: str) -> None:
        stretch = Stretch(visit[0] - APPROACH_M, visit[1] + APPROACH_M)
        along.bans.append((stretch, 0, Ban(article, f"Overtaking is forbidden near {title}.")))

    for bridge in structures.bridges:
        for visit in axis.within(bridge.shape, APPROACH_M):
            direction = axis.direction_at(visit[0])
            wet = shapely.get_parts([span.shape.intersection(waterway.water) for span in bridge.spans])
            widths_m = (
                np.ptp(shapely.get_coordinates(x) @ (np.cos(direction), -np.sin(direction)))
                for x in wet
                if not x.is_empty
            )
            along.bridges.append(_Spanned(bridge, Stretch(*visit), float(max(widths_m, default=0.0))))
            if any(span.movable for span in bridge.spans):
                ban(visit, "6.26", title_of(bridge))
    for lock in structures.locks:
        for visit in axis.within(lock.shape, APPROACH_M):
            ban(visit, "6.28", title_of(lock))
    for mark, at_m in posted_along(
        axis, waterway.water, structures, Sign.NO_OVERTAKING, Sign.NO_MEETING, both_ways=True
    ):
        ways = (
            (1, -1)
            if mark.heading is None
            else (1 if np.cos(mark.heading - axis.direction_at(at_m)) > 0 else -1,)
        )
        for way in ways:
            stretch = Stretch(*sorted((at_m, at_m + way * mark.reach_m)))
            along.bans.append((stretch, way, Ban("6.11", f"Sign {mark.sign} forbids overtaking here.")))
            if mark.sign is Sign.NO_MEETING:
                along.no_meeting.append(stretch)
    return along
