"""The first step of the chain: all that the sensors and the radio have delivered, as one scene."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.guidance.planning import Mate, Neighbour
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.lines import Station
from vaarweg.nautical.messages import AisReport, Intention, RadarReport
from vaarweg.nautical.scans import Scan, Scanner
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Heard
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.tracking.lidars import LidarWatch
from vaarweg.onboard.tracking.picture import TrafficPicture
from vaarweg.onboard.tracking.shared_sights import shared_obstacles
from vaarweg.onboard.tracking.target import Target

LONGEST_NARROWS_M = 4000.0


class Own(NamedTuple):
    fix: Fix
    station: Station  # on the route


@dataclass(frozen=True)
class Mates:
    """The other ships of a convoy."""

    near: Mapping[int, Mate] = field(default_factory=dict)  # those that the plan takes into account
    intentions: Sequence[Intention] = ()  # of those
    distant: Mapping[int, Target] = field(default_factory=dict)  # a lidar must not take these for obstacles


@dataclass(frozen=True, eq=False)
class Scene:
    passage: Passage
    fix: Fix
    station: Station
    times: Floats  # of every track in it
    targets: Sequence[Target]  # ships, from their intentions, AIS or radar
    obstacles: Sequence[Neighbour]  # from the lidars
    shared_obstacles: Sequence[Neighbour]  # from the lidars of the convoy
    mates: Mates
    limits: tuple[SpeedCap, ...]  # for what the ship cannot see

    def mate(self, target: Target) -> Mate | None:
        return self.mates.near.get(target.mmsi) if target.intention else None


class Tracker:
    def __init__(self, passage: Passage, lidars: Sequence[Scanner], logbook: Logbook) -> None:
        self._logbook = logbook
        self.picture = TrafficPicture(passage.vessel.mmsi, passage.waterway)
        self._lidars = LidarWatch(passage, lidars)
        self.own: Own | None = None  # at the last fix
        self.mates = Mates()
        self._tidied_s = -math.inf
        self.follow(passage)

    def follow(self, passage: Passage) -> None:
        self.passage, self.picture.waterway, self._lidars.passage = passage, passage.waterway, passage
        self._times: Floats | None = None
        self._narrows = passage.narrows(passage.vessel.hull.grown(passage.vessel.hull.beam_m / 2))
        if self.own:
            fix = self.own.fix
            self.own = Own(fix, passage.locate(fix.position, None, fix.heading))

    def take_fix(self, fix: Fix) -> None:
        self._lidars.take_fix(fix)
        last, heading = (self.own.station, None) if self.own else (None, fix.heading)
        self.own = Own(fix, self.passage.locate(fix.position, last, heading))

    def hear(self, heard: Heard) -> None:
        self.picture.hear_intention(heard)

    def sense(self, news: AisReport | RadarReport | Scan) -> None:
        if isinstance(news, RadarReport):
            self.picture.hear_radar(news)
        elif not isinstance(news, Scan):
            self.picture.hear_ais(news)
        elif self.own and (fix := self._lidars.hear(news)):
            if not self._lidars.expects_ships_at(news.time_s):  # no cycle is running
                self._targets(fix, self.own.station, self.passage.tuning.times_from(fix.time_s))
            self._lidars.see(news, fix)

    def watch_lidars(self) -> None:
        silent = " and ".join(self._lidars.silent(self._logbook.now_s))
        reason = f"there are no scans from {silent}, so the ship stops within the water last seen"
        self._logbook.report("lidar", reason if silent else None)

    def scene(self) -> Scene:
        """At the last fix."""
        assert self.own
        fix, station = self.own
        if abs(fix.time_s - self._tidied_s) >= self.passage.tuning.period_s / 2:
            self._tidied_s = fix.time_s
            self.picture.forget_old(fix.time_s)
        if self._times is None or self._times[0] != fix.time_s:  # or the tracks sampled before serve again
            self._times = self.passage.tuning.times_from(fix.time_s)
        times = self._times
        targets, obstacles = self._targets(fix, station, times), self._lidars.neighbours(fix, times)
        astern = {mmsi for mmsi, mate in self.mates.near.items() if not mate.goes_before}
        shared = shared_obstacles(
            self.mates.intentions, obstacles, fix, self.passage.vessel.hull, times, astern
        )
        blind_mps = self._lidars.speed_limit_mps(self._logbook.now_s)
        limits = (SpeedCap("A lidar is silent.", blind_mps),) if math.isfinite(blind_mps) else ()
        return Scene(self.passage, fix, station, times, targets, obstacles, shared, self.mates, limits)

    def _targets(self, fix: Fix, station: Station, times: Floats) -> list[Target]:
        """Before a narrows the ship looks as much further as the narrows is long."""
        reach_m, distant = self.passage.reach_m + 2 * self.passage.vessel.hull.length_m, self.mates.distant
        near = (each for each in self._narrows if 0 < each.from_m - station.along_m < reach_m)
        further_m = min(max((each.to_m - each.from_m for each in near), default=0.0), LONGEST_NARROWS_M)
        targets = self.picture.targets(times, fix.position, reach_m + further_m, but=distant)
        self._lidars.expect(fix.time_s, [*targets, *distant.values()])
        return targets
