"""Made-up stretches of water, sized to a vessel. She comes from the south, and ships meet near the origin."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from shapely import LineString, Point

from vaarweg.config.places import LegSettings
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.vessel import Vessel
from vaarweg.simulation.campaign.set_up import Document, Kind

ORIGIN = Point(0.0, 0.0)
REACH_APPROACHES = 5.0
SLOW = 0.35, 0.55  # of her speed, for a ship to overtake
USUAL = 0.8, 1.05


@dataclass(frozen=True)
class OtherRoute:
    """Where another ship may sail."""

    lane: LineString
    wrong_side: LineString
    speeds: tuple[float, float] = USUAL


@dataclass(frozen=True)
class Site:
    water: Document  # the scenario's keys for it
    own: LineString
    meeting_m: float  # along her own line
    ways: list[OtherRoute]  # the first makes the encounter. One of the others may bring a third ship
    legs: list[LegSettings] = field(default_factory=list)  # of her own line
    approaches: float = 1.0  # before the meeting, and after it
    onwards: float = 0.6


def approach_s(vessel: Vessel) -> float:
    """From the start to the meeting: time to see it coming and to stop, and no more than that."""
    length_m = vessel.hull.length_m
    to_stop_s = 1.5 * vessel.stopping_s + 7 * vessel.response_s
    return max(18 * math.sqrt(length_m), 7 * length_m / vessel.speed_mps, to_stop_s)


def made_up(kind: Kind, vessel: Vessel, chance: random.Random) -> Site:
    return _LAYOUTS[kind](_Draught(vessel, chance))


class _Draught:
    def __init__(self, vessel: Vessel, chance: random.Random) -> None:
        self.chance, self.hull = chance, vessel.hull
        self.turn_m = vessel.min_turn_radius_m
        self.reach_m = REACH_APPROACHES * vessel.speed_mps * approach_s(vessel)
        self.width_m = chance.uniform(7, 10) * vessel.hull.beam_m
        self.current_mps = chance.choice((0.0, chance.uniform(-0.2, 0.2))) * vessel.speed_mps

    def straight(self, course: float = 0.0) -> Floats:
        return np.outer((-self.reach_m, self.reach_m), (math.sin(course), math.cos(course)))

    def way(
        self, axis: Floats, speeds: tuple[float, float] = USUAL, room: Floats | float = 1.0
    ) -> OtherRoute:
        offsets_m = self.chance.uniform(0.14, 0.26) * self.width_m * room
        return OtherRoute(_beside(axis, offsets_m), _beside(axis, -offsets_m), speeds)

    def fairway(self, axis: Floats, **more: object) -> Document:
        return {"centreline": axis.tolist(), "width_m": self.width_m, **more}

    def site(
        self, fairways: list[Document], own: OtherRoute, ways: list[OtherRoute], **timing: float
    ) -> Site:
        return Site({"fairways": fairways}, own.lane, own.lane.project(ORIGIN), ways, [], **timing)


def _meeting(draught: _Draught) -> Site:
    return _along(draught, draught.straight())


def _bend(draught: _Draught) -> Site:
    chance = draught.chance
    radius_m = chance.uniform(4, 7) * max(draught.turn_m, draught.hull.length_m)
    angles = np.linspace(-0.5, 0.5, 9) * math.radians(chance.uniform(50, 90))
    arc = radius_m * np.column_stack((1 - np.cos(angles), np.sin(angles)))
    before, after = (draught.reach_m * np.array([math.sin(a), math.cos(a)]) for a in angles[[0, -1]])
    return _along(draught, np.vstack((arc[0] - before, arc, arc[-1] + after)) * (chance.choice((-1, 1)), 1))


def _along(draught: _Draught, axis: Floats) -> Site:
    fairway = draught.fairway(axis, current_mps=draught.current_mps)
    return draught.site([fairway], draught.way(axis), [draught.way(axis[::-1]), draught.way(axis[::-1])])


def _overtaking(draught: _Draught) -> Site:
    axis = draught.straight()
    fairway = draught.fairway(axis, current_mps=draught.current_mps / 2)
    ways = [draught.way(axis, SLOW), draught.way(axis[::-1])]
    return draught.site([fairway], draught.way(axis), ways, onwards=1.0)


def _crossing(draught: _Draught) -> Site:
    chance, axis = draught.chance, draught.straight()
    across = draught.straight(chance.choice((-1, 1)) * math.radians(chance.uniform(60, 120)))
    ways = [draught.way(across), draught.way(across[::-1]), draught.way(axis[::-1])]
    return draught.site([draught.fairway(axis), draught.fairway(across)], draught.way(axis), ways)


def _junction(draught: _Draught) -> Site:
    """A ship turns out of a side channel, her way or against it."""
    chance, axis = draught.chance, draught.straight()
    draught.width_m = max(draught.width_m, 0.9 * draught.turn_m)
    side = np.array(
        [draught.straight(chance.choice((-1, 1)) * math.radians(chance.uniform(70, 110)))[0], (0, 0)]
    )
    turning = draught.way(np.vstack((side, axis[chance.randrange(2)])))
    fairways = [draught.fairway(axis), draught.fairway(side, rank=chance.choice(("main", "secondary")))]
    return draught.site(fairways, draught.way(axis), [turning, draught.way(axis[::-1])])


def _narrows(draught: _Draught) -> Site:
    chance, length_m = draught.chance, draught.hull.length_m
    half_m, narrow_m = chance.uniform(0.5, 1.0) * length_m, chance.uniform(2.3, 2.7) * draught.hull.beam_m
    north_m = np.array([half_m, half_m + 1.5 * length_m, half_m + 2.2 * length_m, half_m + 4 * length_m])
    north_m = np.concatenate(([-draught.reach_m], -north_m[::-1], north_m, [draught.reach_m]))
    axis = np.column_stack((0 * north_m, north_m))
    widths_m = np.interp(abs(north_m), (half_m, half_m + 2.2 * length_m), (narrow_m, draught.width_m))
    room = np.interp(abs(north_m), (half_m + 1.5 * length_m, half_m + 4 * length_m), (0.0, 1.0))
    fairway = draught.fairway(axis, width_m=widths_m.tolist(), current_mps=draught.current_mps)
    own, oncoming = draught.way(axis, room=room), draught.way(axis[::-1], room=room)
    return draught.site([fairway], own, [oncoming], approaches=1.4, onwards=0.9)


def _beside(axis: Floats, starboard_m: Floats | float) -> LineString:
    """With mitred corners, so that it has the same points as the axis."""
    legs = np.diff(axis, axis=0)
    normals = legs[:, ::-1] * (1, -1) / np.hypot(*legs.T)[:, None]
    before, after = np.vstack((normals[:1], normals)), np.vstack((normals, normals[-1:]))
    mitres = (before + after) / (1 + (before * after).sum(axis=1))[:, None]
    return LineString(axis + mitres * np.reshape(starboard_m, (-1, 1)))


_LAYOUTS: dict[Kind, Callable[[_Draught], Site]] = {
    Kind.MEETING: _meeting,
    Kind.OVERTAKING: _overtaking,
    Kind.CROSSING: _crossing,
    Kind.JUNCTION: _junction,
    Kind.BEND: _bend,
    Kind.NARROWS: _narrows,
}
