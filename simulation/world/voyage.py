"""The record that one simulated ship leaves."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.lines import Station
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import (
    Alarm,
    Decision,
    DutyTaken,
    Failed,
    ModeChanged,
    Notice,
    Output,
    Signalled,
    Topic,
)
from vaarweg.onboard.planning import Decided
from vaarweg.onboard.supervision.way_ahead import WayAhead, way_ahead
from vaarweg.simulation.scenarios.objects import box, placed
from vaarweg.simulation.world.steering import Steering, steering_of


@dataclass
class Voyage:
    passage: Passage
    cooperative: bool
    due_to_arrive: bool  # a scripted or recorded voyage may end anywhere
    states: list[Fix] = field(default_factory=list)  # the truth, each second from 0
    stations: list[Station] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    duties: list[DutyTaken] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    signals: list[Signalled] = field(default_factory=list)
    seen: dict[float, Floats] = field(default_factory=dict)  # by time: [box, corner, (east, north)]
    proceeds_s: list[float] = field(default_factory=list)  # when a person gave the green
    ways: list[tuple[float, WayAhead]] = field(default_factory=list)  # each change, with its time
    arrived: bool = False
    lay_from_s: float | None = None  # of a ship that holds at its last waypoint
    steering: list[Steering] = field(default_factory=list)  # in the second that follows each state
    errors: list[Failed] = field(default_factory=list)  # in a plugin
    no_plans: int = 0  # how often the planner found none, or none in time
    planning_cpu_s: list[float] = field(default_factory=list, compare=False)  # for each request
    _explained: object = field(default=None, init=False, repr=False, compare=False)

    @property
    def arrived_s(self) -> float | None:
        return (self.lay_from_s or self.states[-1].time_s) if self.arrived else None

    def note(self, output: Output, time_s: float) -> None:
        """`time_s` is its time in the run."""
        match output:
            case Decision(plan=plan) if time_s != output.time_s:
                track = replace(plan.track, times=plan.track.times - (output.time_s - time_s))
                self.decisions.append(replace(output, time_s=time_s, plan=replace(plan, track=track)))
            case Decision():
                self.decisions.append(output)
            case DutyTaken():
                self.duties.append(replace(output, time_s=time_s))
            case Signalled():
                self.signals.append(replace(output, time_s=time_s))
            case Notice():
                self.notices.append(replace(output, time_s=time_s))
            case Alarm(active=True) if output.name != "last_moment":  # that has a notice of its own
                self.notices.append(Notice(time_s, Topic.ALARM, output.text))
            case ModeChanged() if time_s > 0:
                text = f"Now {output.mode.replace('_', ' ')}: {output.reason}."
                self.notices.append(Notice(time_s, Topic.MODE, text))

    def note_failure(self, failed: Failed, time_s: float, of_planner: bool) -> None:
        if failed.error:
            self.errors.append(replace(failed, time_s=time_s, alternatives=None))
        else:
            self.no_plans += of_planner

    def note_steering(self, core: Core | None) -> None:
        """Of the second that has led to the last state."""
        if core is None or len(self.states) < 2:
            return
        decided = core.decided
        now = decided and decided.plan, core.supervisor.engagement.mode  # a plan is equal only to itself
        self.steering.append(self.steering[-1] if now == self._explained else steering_of(core))
        self._explained = now

    def note_obstacles(self, decided: Decided | None) -> None:
        """Those that the present plan was made around, at the time of the last state."""
        boxes = [
            placed(box(each.hull), *each.track.position(0), float(each.track.heading[0]))
            for each in (decided.situation.neighbours if decided else ())
            if each.obstacle
        ]
        if boxes or self.seen:
            self.seen[self.states[-1].time_s] = np.array(boxes)

    def note_way(self, core: Core | None) -> None:
        """At the time of the last state."""
        way = way_ahead(core.mission, core.supervisor.waits.wait) if core else WayAhead()
        if way != (self.ways[-1][1] if self.ways else WayAhead()):
            self.ways.append((self.states[-1].time_s, way))

    @property
    def name(self) -> str:
        return self.passage.vessel.name

    @cached_property
    def track(self) -> Track:
        """For use once the run is over."""
        return Track(*np.array([(s.time_s, *s.position, s.heading) for s in self.states]).T)

    @property
    def speeds_mps(self) -> Floats:
        return np.array([state.speed_mps for state in self.states])

    @property
    def cross_track_m(self) -> Floats:
        return np.array([station.cross_track_m for station in self.stations])
