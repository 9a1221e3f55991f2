"""Generated stretches of water, sized to the own ship. It comes from the south to a meeting at the origin."""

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
SLOW = 0.35, 0.55  # of the own speed, for a ship to overtake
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
    meeting_m: float  # along the own line
    ways: list[OtherRoute]  # the first makes the encounter. One of the others may bring a third ship
    legs: list[LegSettings] = field(default_factory=list)  # of the own line
    approaches: float = 1.0  # before the meeting, and after it
    onwards: float = 0.6


def approach_s(vessel: Vessel) -> float:
    """From the start to the meeting: time to see it coming and to stop, and no more than that."""
    length_m = vessel.hull.length_m
    to_stop_s = 1.5 * vessel.stopping_s + 7 * vessel.response_s
    return max(18 * math.sqrt(length_m), 7 * length_m / vessel.speed_mps, to_stop_s)


def made_up(kind: Kind, vessel: Vessel, chance: random.Random) -> Site:
    return _LAYOUTS[kind](_Layout(vessel, chance))


class _Layout:
    def __init__(self, vessel: Vessel, chance: random.Random) -> None:
        self.chance, self.hull = chance, vessel.hull
        self.turn_m = vessel.min_turn_radius_m
        self.reach_m = REACH_APPROACHES * vessel.speed_mps * approach_s(vessel)
        self.width_m = chance.uniform(7, 10) * vessel.hull.beam_m
        self.current_mps = chance.choice((0.0, chance.uniform(-0.2, 0.2))) * vessel.speed_mps

    def straight(self, course: float = 0.0) -> Floats:
        return np.outer((-self.reach_m, self.reach_m), (math.sin(course), math.cos(course)))

    def way(self, axis: Floats, speeds: tuple[float, float] = USUAL, room: Floats | float = 1) -> OtherRoute:
        offsets_m = self.chance.uniform(0.14, 0.26) * self.width_m * room
        return OtherRoute(_beside(axis, offsets_m), _beside(axis, -offsets_m), speeds)

    def fairway(self, axis: Floats, **more: object) -> Document:
        return {"centreline": axis.tolist(), "width_m": self.width_m, **more}

    def site(self, water: list[Document], own: OtherRoute, ways: list[OtherRoute], **timing: float) -> Site:
        return Site({"fairways": water}, own.lane, own.lane.project(ORIGIN), ways, [], **timing)


def _meeting(layout: _Layout) -> Site:
    return _along(layout, layout.straight())


def _bend(layout: _Layout) -> Site:
    chance = layout.chance
    radius_m = chance.uniform(4, 7) * max(layout.turn_m, layout.hull.length_m)
    angles = np.linspace(-0.5, 0.5, 9) * math.radians(chance.uniform(50, 90))
    arc = radius_m * np.column_stack((1 - np.cos(angles), np.sin(angles)))
    before, after = (layout.reach_m * np.array([math.sin(a), math.cos(a)]) for a in angles[[0, -1]])
    return _along(layout, np.vstack((arc[0] - before, arc, arc[-1] + after)) * (chance.choice((-1, 1)), 1))


def _along(layout: _Layout, axis: Floats) -> Site:
    fairway = layout.fairway(axis, current_mps=layout.current_mps)
    return layout.site([fairway], layout.way(axis), [layout.way(axis[::-1]), layout.way(axis[::-1])])


def _overtaking(layout: _Layout) -> Site:
    axis = layout.straight()
    fairway = layout.fairway(axis, current_mps=layout.current_mps / 2)
    ways = [layout.way(axis, SLOW), layout.way(axis[::-1])]
    return layout.site([fairway], layout.way(axis), ways, onwards=1.0)


def _crossing(layout: _Layout) -> Site:
    chance, axis = layout.chance, layout.straight()
    across = layout.straight(chance.choice((-1, 1)) * math.radians(chance.uniform(60, 120)))
    ways = [layout.way(across), layout.way(across[::-1]), layout.way(axis[::-1])]
    return layout.site([layout.fairway(axis), layout.fairway(across)], layout.way(axis), ways)


def _junction(layout: _Layout) -> Site:
    """A ship turns out of a side channel, in the own ship's direction or against it."""
    chance, axis = layout.chance, layout.straight()
    layout.width_m = max(layout.width_m, 0.9 * layout.turn_m)
    course = chance.choice((-1, 1)) * math.radians(chance.uniform(70, 110))
    side = np.array([layout.straight(course)[0], (0, 0)])
    turning = layout.way(np.vstack((side, axis[chance.randrange(2)])))
    fairways = [layout.fairway(axis), layout.fairway(side, rank=chance.choice(("main", "secondary")))]
    return layout.site(fairways, layout.way(axis), [turning, layout.way(axis[::-1])])


def _narrows(layout: _Layout) -> Site:
    chance, length_m = layout.chance, layout.hull.length_m
    half_m, narrow_m = chance.uniform(0.5, 1.0) * length_m, chance.uniform(2.3, 2.7) * layout.hull.beam_m
    north_m = np.array([half_m, half_m + 1.5 * length_m, half_m + 2.2 * length_m, half_m + 4 * length_m])
    north_m = np.concatenate(([-layout.reach_m], -north_m[::-1], north_m, [layout.reach_m]))
    axis = np.column_stack((0 * north_m, north_m))
    widths_m = np.interp(abs(north_m), (half_m, half_m + 2.2 * length_m), (narrow_m, layout.width_m))
    room = np.interp(abs(north_m), (half_m + 1.5 * length_m, half_m + 4 * length_m), (0.0, 1.0))
    fairway = layout.fairway(axis, width_m=widths_m.tolist(), current_mps=layout.current_mps)
    own, oncoming = layout.way(axis, room=room), layout.way(axis[::-1], room=room)
    return layout.site([fairway], own, [oncoming], approaches=1.4, onwards=0.9)


def _beside(axis: Floats, starboard_m: Floats | float) -> LineString:
    """With mitred corners, so that it has the same points as the axis."""
    legs = np.diff(axis, axis=0)
    normals = legs[:, ::-1] * (1, -1) / np.hypot(*legs.T)[:, None]
    before, after = np.vstack((normals[:1], normals)), np.vstack((normals, normals[-1:]))
    mitres = (before + after) / (1 + (before * after).sum(axis=1))[:, None]
    return LineString(axis + mitres * np.reshape(starboard_m, (-1, 1)))


_LAYOUTS: dict[Kind, Callable[[_Layout], Site]] = {
    Kind.MEETING: _meeting,
    Kind.OVERTAKING: _overtaking,
    Kind.CROSSING: _crossing,
    Kind.JUNCTION: _junction,
    Kind.BEND: _bend,
    Kind.NARROWS: _narrows,
}
