"""What AIS has said about one ship, and the hull and track that follow from it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from vaarweg.nautical.geometry import Floats, Point, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.identities import is_aid
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.particulars import Particulars
from vaarweg.nautical.tracks import Track, TrackState
from vaarweg.nautical.waterway import FOLLOWING_ANGLE, Waterway
from vaarweg.onboard.tracking.ais_facts import AisFacts
from vaarweg.onboard.tracking.cadence import Cadence
from vaarweg.onboard.tracking.extrapolation import UsualSide, on_the_spot, predict, through_its_turn
from vaarweg.onboard.tracking.motion import Motion
from vaarweg.onboard.tracking.sizes import CAUTIOUS, StatedSize, either_way, hull_of

FASTEST_MPS = 30.0
SPOT_LENGTHS = 0.7  # the antenna of a ship that turns on the spot makes no wider circle
LEAST_JUMP_M = 200.0  # reports come late, and in bursts


@dataclass
class AisContact:
    heard_s: float
    name: str | None = None
    size: StatedSize = field(default_factory=StatedSize)
    motion: Motion = field(default_factory=Motion)
    last_ais_s: float = -math.inf  # of the last position by AIS itself, and not by way of radar
    _doubted: PositionReport | None = field(init=False, default=None)
    _side: UsualSide = field(init=False, default_factory=UsualSide)
    _facts: AisFacts = field(init=False, default_factory=AisFacts)
    _cadence: Cadence = field(init=False, default_factory=Cadence)
    _along_bank: tuple[PositionReport, Waterway, float] | None = field(init=False, default=None)

    def __post_init__(self) -> None:
        self._reach = self.size.reach()

    def hear_static(self, report: StaticReport) -> None:
        self.heard_s = max(self.heard_s, report.time_s)
        self.name, last = report.name or self.name, self.size
        self.size = StatedSize(report.dimensions or last.dimensions, report.inland_hull or last.inland_hull)
        exact = self.size.dimensions if is_aid(report.mmsi) else None  # a platform is not shaped like a ship
        self._reach = exact or self.size.reach()
        self._facts.hear_static(report)

    def believes(self, report: PositionReport) -> bool:
        """A jump that no ship could make is believed only when the next report confirms it."""
        doubted, self._doubted = self._doubted, None
        if self.report is None or _can_follow(self.report, report):
            return True
        if doubted and doubted.time_s < report.time_s and _can_follow(doubted, report):
            self.hear_position(replace(doubted, speed_mps=doubted.speed_mps or 0.0))
            return True
        self._doubted = report
        return False

    def note_ais(self, report: PositionReport) -> None:
        """This position came by AIS itself."""
        self.last_ais_s = max(self.last_ais_s, report.time_s)
        self._cadence.hear(report)

    def hear_position(self, report: PositionReport) -> None:
        if self.report is None or report.time_s >= self.report.time_s:
            self.heard_s = max(self.heard_s, report.time_s)
            self._facts.hear_position(report, self.motion.hear(report, hull_of(self._reach).length_m))

    @property
    def report(self) -> PositionReport | None:
        return self.motion.report

    @property
    def speed_mps(self) -> float:
        return self.motion.speed_mps

    @property
    def furthest_m(self) -> float:
        """Of the hull from the antenna."""
        return max(self._reach.to_bow_m, self._reach.to_stern_m)

    @property
    def particulars(self) -> Particulars:
        return self._facts.particulars

    @property
    def blue_sign(self) -> bool:
        return bool(self.report and self.report.blue_sign)

    @property
    def size_known(self) -> bool:
        """Otherwise the hull is the cautious one, which says nothing of the ship's legal class."""
        return self.size.dimensions not in (None, CAUTIOUS)

    @property
    def turns_on_the_spot(self) -> bool:
        return self.speed_mps < abs(self.motion.swing) * hull_of(self._reach).length_m * SPOT_LENGTHS

    def departing(self, now_s: float) -> bool:
        return self._facts.departing(now_s)

    @property
    def antenna(self) -> Point | None:
        return self.report.antenna if self.report else None

    def fresh_report(self, now_s: float) -> PositionReport | None:
        if (report := self.report) is None:
            return None
        return report if now_s - report.time_s <= self._cadence.kept_s(report.mmsi, self.speed_mps) else None

    def can_come_within(self, reach_m: float, around: Point, report: PositionReport, until_s: float) -> bool:
        run_m = self.speed_mps * (until_s - report.time_s)
        return math.dist(report.antenna, around) < reach_m + run_m + self.furthest_m

    def expected(self, report: PositionReport, waterway: Waterway, times: Floats) -> tuple[Hull, Track]:
        """The hull, and where its centre will be."""
        (reach, heading), motion = self._lie(report, waterway), self.motion
        hull = hull_of(reach)
        centre = report.antenna.moved(
            heading, hull.length_m / 2 - reach.to_stern_m, hull.beam_m / 2 - reach.to_port_m
        )
        since = np.append(report.time_s, times)
        if self.turns_on_the_spot:
            along = waterway.direction_near(centre)
            return hull, _from_the_second(on_the_spot(since, centre, heading, motion.swing, along), times)
        if not motion.speed_mps or (course := motion.course) is None:
            return hull, Track(times, *(np.full(len(times), each) for each in (*centre, heading)))
        if track := through_its_turn(waterway, since, centre, heading, self.speed_mps, motion.rate_of_turn):
            return hull, _from_the_second(track, times)
        side = self._side.observe(waterway.lane(centre, course), centre)
        track = predict(waterway, since, centre, course, self.speed_mps, side)
        return hull, _from_the_second(track, times, wrap(heading - course))

    def _lie(self, report: PositionReport, waterway: Waterway) -> tuple[Dimensions, float]:
        """Its reach and heading. Without a compass, a ship that hardly moves lies along the fairway."""
        motion, steady = self.motion, self.motion.steady_course
        if report.heading is not None:
            return self._reach, report.heading
        if motion.speed_mps and motion.course is not None and steady in (None, motion.course):
            return self._reach, motion.course
        if not (self._along_bank and self._along_bank[0] is report and self._along_bank[1] is waterway):
            self._along_bank = report, waterway, waterway.direction_near(report.antenna)
        along = self._along_bank[2]
        if steady is None or motion.state(report.time_s) is TrackState.MOORED:  # it may have turned round
            return either_way(self._reach), along
        off = math.remainder(steady - along, math.pi)
        follows = abs(off) < FOLLOWING_ANGLE and not waterway.is_open(report.antenna)
        return self._reach, steady - off if follows else steady


def _from_the_second(track: Track, times: Floats, turned: float = 0.0) -> Track:
    """Its first moment was the report's."""
    return Track(times, track.east[1:], track.north[1:], track.heading[1:] + turned)


def _can_follow(last: PositionReport, report: PositionReport) -> bool:
    elapsed_s = abs(report.time_s - last.time_s)
    return math.dist(last.antenna, report.antenna) <= LEAST_JUMP_M + FASTEST_MPS * elapsed_s
