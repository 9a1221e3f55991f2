"""The bridges and locks of the route, as the skipper is told of them."""

from typing import Literal

from pydantic import BaseModel

from vaarweg.guidance.routing.crossings import Lockage, Underpass
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.structures import SAYS_ITS_KIND, Bridge
from vaarweg.onboard.missions.route import Mission


class Place(BaseModel, frozen=True):
    kind: str  # bridge, cable or lock
    name: str
    says_its_kind: bool  # as "Brug Merksem" does


class NextPlace(BaseModel):
    place: Place
    distance_m: float  # from the bow
    headroom_m: float | None
    state: Literal["free", "closed", "green", "impassable"]


def place_of(crossing: Underpass | Lockage) -> Place:
    structure = crossing.lock if isinstance(crossing, Lockage) else crossing.overhead
    named = structure.kind in structure.name.lower() or bool(SAYS_ITS_KIND.search(structure.name))
    return Place(kind=structure.kind, name=structure.name, says_its_kind=named)


def place_at(passage: Passage, along_m: float) -> Place | None:
    """The one that begins there, or else the first that the ship has not cleared there."""
    ahead = [each for each in _crossings(passage) if along_m <= each.clear_m]
    crossing = next((each for each in ahead if each.touch_m == along_m), ahead[0] if ahead else None)
    return place_of(crossing) if crossing else None


def next_place(mission: Mission, now_s: float) -> NextPlace | None:
    """A cable counts only if it bars the way."""
    own, passage = mission.tracker.own, mission.tracker.passage
    if own is None:
        return None
    along_m = own.station.along_m
    for crossing in (each for each in _crossings(passage) if along_m < each.clear_m):
        from_m = max(along_m, crossing.touch_m)
        left = [x for x in passage.closures if x.touch_m < crossing.clear_m and from_m < x.clear_m]
        # With its bow in a lock, the far gate is the one that counts.
        closure = next((x for x in left if along_m < x.touch_m), left[0] if left else None)
        if closure is None and isinstance(crossing, Underpass) and not isinstance(crossing.overhead, Bridge):
            continue
        found = NextPlace(
            place=place_of(crossing),
            distance_m=round(max((closure or crossing).touch_m, from_m) - along_m, 1),
            headroom_m=crossing.headroom_m if isinstance(crossing, Underpass) else None,
            state="free",
        )
        if closure:
            lights = mission.greens.lights(passage, along_m, now_s)
            green = all(lights.get(key) for key in closure.lights)
            found.state = ("green" if green else "closed") if closure.can_open else "impassable"
        return found
    return None


def _crossings(passage: Passage) -> list[Underpass | Lockage]:
    crossings: list[Underpass | Lockage] = [*passage.underpasses, *passage.lockages]
    return sorted(crossings, key=lambda each: each.touch_m)
