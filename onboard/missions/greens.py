"""What the ship knows to be open. All else is closed: safety rule 10."""

from collections.abc import Iterator

import numpy as np

from vaarweg.guidance.constraints.kinds import Barrier
from vaarweg.guidance.routing.closures import Closure
from vaarweg.guidance.routing.passage import Passage
from vaarweg.onboard.events import Light, Reply
from vaarweg.onboard.tracking.tracker import Scene

LASTS_S = 900.0  # a person's green, unless the ship has used it by then
IN_SIGHT_REACHES = 1.2


class Greens:
    def __init__(self) -> None:
        self._lights: set[str] = set()
        self._given: tuple[Closure, float] | None = None  # by a person, and until when

    def see(self, light: Light) -> None:
        (self._lights.add if light.green else self._lights.discard)(light.id)

    def withdraw(self) -> None:
        self._given = None

    def give(self, passage: Passage, along_m: float, now_s: float) -> Reply:
        """For the next closure only, so that a second press never opens a second gate."""
        closure = next(self._not_cleared(passage, along_m, now_s), None)
        if closure and self._is_open(closure, now_s):
            return Reply(True, f"The ship already has the green for {closure.title}.")
        if closure is None:
            return Reply(False, "Nothing to proceed through: no closed bridge or gate is near.")
        if not closure.can_open:
            return Reply(False, f"Not proceeding. {closure.reason}")
        self._given = closure, now_s + LASTS_S
        return Reply(True, f"Proceeding through {closure.title}.")

    def next_to_open(self, passage: Passage, along_m: float, now_s: float) -> Closure | None:
        """The one that `give` would open."""
        closure = next(self._not_cleared(passage, along_m, now_s), None)
        return closure if closure and closure.can_open and not self._is_open(closure, now_s) else None

    def lights(self, passage: Passage, along_m: float, now_s: float) -> dict[str, bool]:
        """Whether each span and gate in sight is green for this ship."""
        nearest_last = reversed(list(self._not_cleared(passage, along_m, now_s)))
        return {key: self._is_open(each, now_s) for each in nearest_last for key in each.lights}

    def ahead(self, passage: Passage, along_m: float) -> Iterator[Closure]:
        """A ship that has its bow in an opening goes on, whatever the light."""
        reach_m = IN_SIGHT_REACHES * passage.reach_m
        return (each for each in passage.closures if each.wait_m - reach_m < along_m < each.touch_m)

    def barrier(self, scene: Scene) -> Barrier | None:
        """The first."""
        for closure in self.ahead(scene.passage, scene.station.along_m):
            reason = (
                _lacks_room(scene, closure) if self._is_open(closure, scene.fix.time_s) else closure.reason
            )
            if reason:
                where = closure.shape, closure.touch_m, closure.wait_m
                return Barrier(reason, closure.title, *where, closure.can_open)
        return None

    def _not_cleared(self, passage: Passage, along_m: float, now_s: float) -> Iterator[Closure]:
        """An open one that the ship is in, and then those ahead."""
        yield from (
            x for x in passage.closures if x.touch_m <= along_m < x.clear_m and self._is_open(x, now_s)
        )
        yield from self.ahead(passage, along_m)

    def _holds(self, now_s: float) -> bool:
        return self._given is not None and now_s <= self._given[1]

    def _is_open(self, closure: Closure, now_s: float) -> bool:
        given = self._given is not None and self._given[0] is closure and self._holds(now_s)
        return given or (closure.can_open and closure.lights <= self._lights)


def _lacks_room(scene: Scene, closure: Closure) -> str | None:
    """Ships enter a lock in the order in which they came, and none may come to lie in the gate."""
    if closure.chamber_m is None:
        return None
    passage, along_m, (first_m, last_m) = scene.passage, scene.station.along_m, closure.chamber_m
    hull, taken_m = passage.vessel.hull, 0.0
    for ship in scene.targets:
        at = passage.line.locate(ship.track.position(0), (along_m, last_m + hull.length_m))
        port_m, starboard_m = passage.banks(np.array([at.along_m]))
        in_line = port_m[0] - hull.beam_m / 2 < at.cross_track_m < starboard_m[0] + hull.beam_m / 2
        inside = first_m - hull.length_m / 2 < at.along_m < last_m + hull.length_m / 2
        if in_line and (
            inside or (along_m < at.along_m < first_m and ship.track.run_m(0, -1) > hull.length_m)
        ):
            gap_m = passage.tuning.astern_lengths * max(hull.length_m, ship.hull.length_m)
            taken_m += ship.hull.length_m + gap_m + hull.length_m / 2
    if taken_m > last_m - first_m:
        return f"6.28: other ships leave no room behind {closure.title}."
    return None
