"""The plain mission: sail the route stage by stage, and lie at its end. Other missions build on it."""

import math

from vaarweg.guidance import holding
from vaarweg.guidance.constraints.kinds import Barrier, SpeedCap
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.routing.stages import LINED_UP, swinging_s
from vaarweg.nautical.convoys import Company
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.structures import Lock
from vaarweg.onboard.events import Heard, Reply, Throttle
from vaarweg.onboard.missions.greens import Greens
from vaarweg.onboard.missions.placeholder import NoRoute
from vaarweg.onboard.missions.tasks import Doing, Task, TaskKind, doing_at
from vaarweg.onboard.missions.turning import place_of, swing_of
from vaarweg.onboard.tracking.tracker import Scene, Tracker

LEAVES_AFTER_LENGTHS = 5.0  # back along the route: a ship that is taken that far has not arrived


class Mission:
    company: Company | None = None  # what the ship tells its convoy
    lost: str | None = None  # why it cannot go on
    advises_only: str | None = None  # why it can never be engaged
    starts_on_route = True

    def __init__(self, tracker: Tracker) -> None:
        self.tracker, self.greens = tracker, Greens()
        self.stages_begun = 0
        self._limits: tuple[SpeedCap, ...] = ()
        self._lies_at_end_of: Passage | None = None
        self._goes_on_s: float | None = None  # from the end of a stage
        self._turns_to: Passage | None = None  # a stage that it has yet to line up with
        self._came_on = 0.0  # its heading before that
        self._hold: Point | None = None
        self._waits_at: tuple[Barrier, Point] | None = None

    @property
    def knows_the_way(self) -> bool:
        return not isinstance(self.tracker.passage, NoRoute)

    @property
    def arrived(self) -> bool:
        return self._at_end and self.tracker.passage.onward is None

    @property
    def under_way(self) -> bool:
        return self.tracker.own is not None and self.knows_the_way and not self.arrived

    @property
    def turns_round(self) -> bool:
        return self._turns_to is self.tracker.passage

    @property
    def pauses_for_s(self) -> float | None:
        """How much longer the route has it wait here."""
        own = self.tracker.own
        return max(self._goes_on_s - own.fix.time_s, 0.0) if own and self._goes_on_s is not None else None

    @property
    def doing(self) -> Doing | None:
        if not (self.under_way and self.tracker.own):
            return None
        if self.turns_round:
            return Doing(TaskKind.TURN_ROUND)
        doing = doing_at(self.tracker.passage, self.tracker.own.station.along_m)
        if self._waits_at and doing.kind is TaskKind.LEAVE_LOCK:
            return Doing(TaskKind.LIE_IN_LOCK, doing.at)
        if doing.kind is TaskKind.LEAVE_LOCK and self._far_gate_is_closed(doing.at):
            return Doing(TaskKind.ENTER_LOCK, doing.at)
        return Doing(TaskKind.WAIT) if self._waits_at or self._goes_on_s is not None else doing

    @property
    def lock_for_skipper(self) -> Lock | None:
        """One that is so near that the ship must be steered by hand."""
        own, passage = self.tracker.own, self.tracker.passage
        if own and (before_s := passage.vessel.hand_back_s):
            before_m = before_s * (passage.vessel.speed_mps + passage.fastest_current_mps)
            near = (x for x in passage.lockages if x.touch_m - before_m < own.station.along_m < x.clear_m)
            return next((each.lock for each in near), None)
        return None

    def hear(self, heard: Heard) -> None:
        """Each intention that arrives."""

    def begin(self) -> None:
        """A ship that is switched on in the middle of its route takes up the stage that it is sailing."""
        assert self.tracker.own
        fix = self.tracker.own.fix

        def is_on(stage: Passage) -> bool:
            at = stage.locate(fix.position, None, fix.heading)
            near = (
                max(abs(at.cross_track_m), -at.along_m, at.along_m - stage.line.length_m)
                < stage.tuning.widest_offset_m
            )
            return near and abs(wrap(fix.heading - at.direction)) < math.pi / 2

        first = self.tracker.passage
        if math.dist(fix.position, first.start) > LEAVES_AFTER_LENGTHS * first.vessel.hull.length_m:
            stage = next(filter(is_on, first.stages), first)
            if stage is not first:
                self.tracker.follow(stage)

    def review(self) -> None:
        """Before each cycle. It may give the tracker another passage."""
        own, passage = self.tracker.own, self.tracker.passage
        if not (own and passage.onward and self._at_end):
            self._goes_on_s = None
        elif self._goes_on_s is None:
            self._goes_on_s = own.fix.time_s + passage.wait_s
        elif own.fix.time_s >= self._goes_on_s:
            self.tracker.follow(passage.onward)
            self._goes_on_s, self._turns_to = None, passage.onward
            self._came_on = own.fix.heading
            self.stages_begun += 1
        if self.turns_round and (own := self.tracker.own):
            drift_m = passage.fastest_current_mps * swinging_s(passage.vessel, math.pi)
            left = own.station.along_m - drift_m > LEAVES_AFTER_LENGTHS * passage.vessel.hull.length_m
            if left or abs(wrap(own.station.direction - own.fix.heading)) < LINED_UP:
                self._turns_to = None

    def proceed(self, now_s: float) -> Reply:
        if not (own := self.tracker.own):
            return Reply(False, "Not proceeding: there is no position.")
        if self._goes_on_s is not None:
            self._goes_on_s = now_s
            return Reply(True, "The wait is over.")
        return self.greens.give(self.tracker.passage, own.station.along_m, now_s)

    def pause(self) -> None:
        self._hold = self._waits_at = None

    def throttle(self, given: Throttle) -> Throttle:
        return Throttle.STOP if self.lost and given is Throttle.FREE else given

    def task(self, scene: Scene, throttle: Throttle, limits: tuple[SpeedCap, ...]) -> Task:
        limits, barrier = (*limits, *scene.limits, *self._limits), self.greens.barrier(scene)
        if throttle is Throttle.MANUAL:
            return Task(limits, max(0.0, scene.fix.speed_mps), barrier=barrier)
        holding_mps = scene.passage.holding_speed_mps(scene.station.along_m)
        stopping = throttle is not Throttle.FREE
        if self.turns_round:
            swing = 0.0 if stopping else swing_of(scene, self._came_on)
            return Task(limits, holding_mps, place_of(scene, swing), swing=swing)
        goal = self._waiting_place(scene, barrier) or self._end_of(scene)
        if self._at_end or not stopping:
            self._hold = goal
        elif self._hold is None or self._hold == goal:
            at_rest = scene.fix.speed_mps <= holding_mps + scene.passage.vessel.steerage_mps / 4
            self._hold = scene.fix.position if at_rest else None
        return Task(
            limits, holding_mps if stopping else None, self._hold, throttle is Throttle.STOP_CLEAR, barrier
        )

    @property
    def _at_end(self) -> bool:
        """Of the present stage."""
        own, passage = self.tracker.own, self.tracker.passage
        if own is None or not self.knows_the_way:
            return False
        if not passage.ends_at_rest:
            return own.station.along_m >= passage.line.length_m
        near_lengths = LEAVES_AFTER_LENGTHS if self._lies_at_end_of is passage else holding.NEAR_LENGTHS
        arrived = passage.ends.rest_m - own.station.along_m <= near_lengths * passage.vessel.hull.length_m
        self._lies_at_end_of = passage if arrived else None
        return arrived

    def _far_gate_is_closed(self, title: str) -> bool:
        own = self.tracker.own
        closure = own and self.greens.next_to_open(self.tracker.passage, own.station.along_m, own.fix.time_s)
        return bool(closure and title in closure.title)

    def _end_of(self, scene: Scene) -> Point | None:
        """Once the ship is near enough to steer for it."""
        passage, fix, station = scene.passage, scene.fix, scene.station
        if not passage.ends_at_rest or passage.line.length_m - station.along_m > passage.reach_m:
            return None
        near = passage.ends.rest_m - station.along_m <= holding.approach_m(passage, fix, station)
        return passage.point_at(passage.ends.rest_m) if near or self._at_end else None

    def _waiting_place(self, scene: Scene, barrier: Barrier | None) -> Point | None:
        """Likewise. A ship that is already past it waits where it can stop."""
        passage, along_m = scene.passage, scene.station.along_m
        if barrier is None or (passage.ends_at_rest and passage.ends.rest_m < barrier.wait_m):
            self._waits_at = None
        elif not (self._waits_at and self._waits_at[0].touch_m == barrier.touch_m):
            near = barrier.wait_m - along_m <= holding.approach_m(passage, scene.fix, scene.station)
            slow = scene.fix.speed_mps <= 1.5 * holding.APPROACH_PACE * passage.vessel.speed_mps
            self._waits_at = (
                (barrier, passage.point_at(max(barrier.wait_m, along_m))) if near and slow else None
            )
        return self._waits_at[1] if self._waits_at else None
