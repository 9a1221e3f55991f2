"""The mission of a ship with no route and no chart: it is taken to go on as it does, and gets only advice."""

import math
from dataclasses import replace

import shapely

from vaarweg.guidance.constraints.kinds import SpeedCap
from vaarweg.guidance.routing.passage import Passage
from vaarweg.guidance.tuning import Tuning
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.nautical.waterway import Fairway, Marks, Rank, Waterway
from vaarweg.onboard.events import Throttle
from vaarweg.onboard.missions.route import Mission
from vaarweg.onboard.missions.tasks import Doing, Task, TaskKind
from vaarweg.onboard.tracking.tracker import Scene, Tracker

WATER_M = 20_000_000.0  # to each side of the origin
LINE_REACHES = 3.0
TURNED = math.radians(3)
ASIDE_BEAMS = 0.5
SPEED_STEP_MPS = 0.5


class CourseLine(Passage):
    """Straight on over open water. A fairway drawn along it would give the ship a right of way."""

    def __init__(self, vessel: Vessel, start: Point, course: float, waterway: Waterway | None = None) -> None:
        length_m = LINE_REACHES * vessel.speed_mps * Tuning.of(vessel, at_sea=True).horizon_s
        ends = [start.moved(course, -2 * vessel.hull.length_m), start.moved(course, length_m)]
        super().__init__(vessel, ends, waterway or _open_water())


class KeepCourse(Mission):
    advises_only = "there is no route, so Vaarweg only advises"

    def __init__(self, tracker: Tracker) -> None:
        super().__init__(tracker)
        self._vessel = tracker.passage.vessel

    @property
    def doing(self) -> Doing | None:
        return Doing(TaskKind.KEEP_COURSE) if self.tracker.own else None

    def review(self) -> None:
        """The line is laid anew when the skipper has left it, so no advice ever leads back to it."""
        assert self.tracker.own
        (fix, station), passage = self.tracker.own, self.tracker.passage
        if (
            abs(wrap(self._course(fix) - station.direction)) > TURNED
            or abs(station.cross_track_m) > ASIDE_BEAMS * passage.vessel.hull.beam_m
            or not 0 <= station.along_m <= passage.reach_m
            or fix.speed_mps > passage.vessel.speed_mps
        ):
            top_mps = SPEED_STEP_MPS * math.ceil(fix.speed_mps / SPEED_STEP_MPS)
            vessel = replace(self._vessel, speed_mps=max(self._vessel.speed_mps, top_mps))
            self.tracker.follow(CourseLine(vessel, fix.position, self._course(fix), passage.waterway))
            self.stages_begun += 1

    def task(self, scene: Scene, throttle: Throttle, limits: tuple[SpeedCap, ...]) -> Task:
        """It is never advised to go faster, or to get under way."""
        speed_mps, limits = max(0.0, scene.fix.speed_mps), (*limits, *scene.limits)
        if speed_mps < self._vessel.steerage_mps or throttle is not Throttle.FREE:
            return Task(limits, speed_mps)
        return Task((*limits, SpeedCap("The present speed.", speed_mps)))

    @property
    def _at_end(self) -> bool:
        return False

    def _course(self, fix: Fix) -> float:
        """Over the ground. At rest that is only noise."""
        moves = fix.speed_mps >= self._vessel.steerage_mps
        return fix.heading + (math.atan2(fix.leeway_mps, fix.speed_mps) if moves else 0.0)


def _open_water() -> Waterway:
    marked = Fairway("open water", [Point(0, 0), Point(0, 1)], [1.0, 1.0], marks=Marks(Rank.OPEN))
    return Waterway([marked], shapely.box(-WATER_M, -WATER_M, WATER_M, WATER_M))
