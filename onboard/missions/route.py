"""The plain mission: follow the route to its end. Other missions build on it."""

from typing import NamedTuple

from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.nautical.convoys import Company
from vaarweg.onboard.events import Heard, Throttle
from vaarweg.onboard.tracking.tracker import Scene, Tracker


class Task(NamedTuple):
    limits: tuple[SpeedCap, ...] = ()
    held_speed_mps: float | None = None  # when speed is not the planner's to choose


class Mission:
    company: Company | None = None  # what the ship tells its convoy
    lost: str | None = None  # why it cannot go on
    knows_the_way = True
    starts_on_route = True

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self._limits: tuple[SpeedCap, ...] = ()

    @property
    def arrived(self) -> bool:
        own, length_m = self.tracker.own, self.tracker.passage.line.length_m
        return own is not None and self.knows_the_way and own.station.along_m >= length_m

    @property
    def under_way(self) -> bool:
        return self.tracker.own is not None and self.knows_the_way and not self.arrived

    def hear(self, heard: Heard) -> None:
        """Each intention that arrives."""

    def review(self) -> None:
        """Before each cycle. It may give the tracker another passage."""

    def throttle(self, given: Throttle) -> Throttle:
        return Throttle.STOP if self.lost and given is Throttle.FREE else given

    def task(self, scene: Scene, throttle: Throttle, limits: tuple[SpeedCap, ...]) -> Task:
        limits = *limits, *scene.limits, *self._limits
        if throttle is Throttle.STOP:
            return Task(limits, scene.passage.holding_speed_mps(scene.station.along_m))
        return Task(limits, max(0.0, scene.fix.speed_mps) if throttle is Throttle.MANUAL else None)
