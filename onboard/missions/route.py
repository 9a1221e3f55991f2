"""The plain mission: follow the route to its end, and lie there. Other missions build on it."""

from typing import NamedTuple

from vaarweg.guidance import holding
from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.convoys import Company
from vaarweg.nautical.geometry import Point
from vaarweg.onboard.events import Heard, Throttle
from vaarweg.onboard.tracking.tracker import Scene, Tracker

LEAVES_AFTER_LENGTHS = 5.0  # back along the route: a ship that is taken that far has not arrived


class Task(NamedTuple):
    limits: tuple[SpeedCap, ...] = ()
    held_speed_mps: float | None = None  # when speed is not the planner's to choose
    hold: Point | None = None  # a place to come to rest on, and to stay
    stop_may_wait: bool = False


class Mission:
    company: Company | None = None  # what the ship tells its convoy
    lost: str | None = None  # why it cannot go on
    knows_the_way = True
    starts_on_route = True

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self._limits: tuple[SpeedCap, ...] = ()
        self._lies_at_end_of: Passage | None = None
        self._hold: Point | None = None

    @property
    def arrived(self) -> bool:
        own, passage = self.tracker.own, self.tracker.passage
        if own is None or not self.knows_the_way:
            return False
        if not passage.ends_at_rest:
            return own.station.along_m >= passage.line.length_m
        near_lengths = LEAVES_AFTER_LENGTHS if self._lies_at_end_of is passage else holding.NEAR_LENGTHS
        arrived = passage.ends.rest_m - own.station.along_m <= near_lengths * passage.vessel.hull.length_m
        self._lies_at_end_of = passage if arrived else None
        return arrived

    @property
    def under_way(self) -> bool:
        return self.tracker.own is not None and self.knows_the_way and not self.arrived

    def hear(self, heard: Heard) -> None:
        """Each intention that arrives."""

    def review(self) -> None:
        """Before each cycle. It may give the tracker another passage."""

    def pause(self) -> None:
        self._hold = None

    def throttle(self, given: Throttle) -> Throttle:
        return Throttle.STOP if self.lost and given is Throttle.FREE else given

    def task(self, scene: Scene, throttle: Throttle, limits: tuple[SpeedCap, ...]) -> Task:
        limits = *limits, *scene.limits, *self._limits
        if throttle is Throttle.MANUAL:
            return Task(limits, max(0.0, scene.fix.speed_mps))
        holding_mps = scene.passage.holding_speed_mps(scene.station.along_m)
        stopping = throttle is not Throttle.FREE
        if self.arrived or not stopping:
            self._hold = self._end_of(scene)
        elif self._hold is None or self._hold == self._end_of(scene):
            at_rest = scene.fix.speed_mps <= holding_mps + scene.passage.vessel.steerage_mps / 4
            self._hold = scene.fix.position if at_rest else None
        return Task(limits, holding_mps if stopping else None, self._hold, throttle is Throttle.STOP_CLEAR)

    def _end_of(self, scene: Scene) -> Point | None:
        """Once the ship is near enough to steer for it."""
        passage, fix, station = scene.passage, scene.fix, scene.station
        if not passage.ends_at_rest or passage.line.length_m - station.along_m > passage.reach_m:
            return None
        near = passage.ends.rest_m - station.along_m <= holding.approach_m(passage, fix, station)
        return passage.point_at(passage.ends.rest_m) if near or self.arrived else None
