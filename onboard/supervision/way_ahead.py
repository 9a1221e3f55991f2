"""What those who watch a ship are shown of the bridges and gates before it. It only reads."""

from typing import NamedTuple

from vaarweg.nautical.drawings import middle_of
from vaarweg.nautical.geometry import Point
from vaarweg.onboard.missions.route import Mission
from vaarweg.onboard.supervision.wait_watch import Wait


class WayAhead(NamedTuple):
    green: tuple[str, ...] = ()  # the ids of spans and gates, as this ship knows them
    red: tuple[str, ...] = ()
    waits: str | None = None  # in a few words
    waits_before: Point | None = None  # a bridge or a gate


class Opening(NamedTuple):
    """What `proceed` would do now."""

    words: str  # they follow "proceed"
    key: tuple[object, ...]  # tells it from every other on the route


def way_ahead(mission: Mission, wait: Wait | None) -> WayAhead:
    if not (own := mission.tracker.own):
        return WayAhead()
    lights = mission.greens.lights(mission.tracker.passage, own.station.along_m, own.fix.time_s)
    return WayAhead(
        tuple(sorted(key for key, green in lights.items() if green)),
        tuple(sorted(key for key, green in lights.items() if not green)),
        wait.text.partition(". ")[0].rstrip(".") if wait else None,
        middle_of(wait.barrier.shape) if wait and wait.barrier else None,
    )


def opening(mission: Mission, now_s: float) -> Opening | None:
    own, passage = mission.tracker.own, mission.tracker.passage
    if own is None:
        return None
    stage = mission.stages_begun, passage.start, passage.line.length_m
    if (pauses_for_s := mission.pauses_for_s) is not None:
        return Opening("from the place where its route has it wait", stage) if pauses_for_s else None
    closure = mission.greens.next_to_open(passage, own.station.along_m, now_s)
    return Opening(f"through {closure.title}", (*stage, closure.title, closure.touch_m)) if closure else None
