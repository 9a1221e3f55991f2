"""What AIS has said about one ship, and the hull and track that follow from it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from vaarweg.nautical.geometry import Floats, Point, wrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.particulars import Particulars
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.ais_facts import AisFacts
from vaarweg.onboard.tracking.extrapolation import UsualSide, predict, through_its_turn

# The antenna may stand at either end and on either side of the longest single ship.
CAUTIOUS = Dimensions(to_bow_m=135.0, to_stern_m=135.0, to_port_m=11.5, to_starboard_m=11.5)
UNDER_WAY_MPS = 0.25  # any slower and a reported course is noise
# Several lost reports do not make a ship vanish. A stopped ship reports only every three minutes.
UNDER_WAY_KEPT_S = 200.0
STOPPED_KEPT_S = 600.0
SHORTEST_INTERVAL_S, LONGEST_INTERVAL_S = 1.5, 35.0  # between reports that show a turn
FASTEST_MPS = 30.0
LEAST_JUMP_M = 200.0  # reports come late, and in bursts


@dataclass
class AisContact:
    heard_s: float
    name: str | None = None
    report: PositionReport | None = None
    dimensions: Dimensions | None = None
    inland_hull: Hull | None = None
    speed_mps: float = 0.0
    course: float | None = None  # the last course over the ground while under way
    rate_of_turn: float = 0.0  # between its last two reports
    last_ais_s: float = -math.inf  # of the last position by AIS itself, and not by way of radar
    furthest_m: float = field(init=False)  # of the hull from the antenna
    _doubted: PositionReport | None = field(init=False, default=None)
    _side: UsualSide = field(init=False, default_factory=UsualSide)
    _facts: AisFacts = field(init=False, default_factory=AisFacts)

    def __post_init__(self) -> None:
        self._measure()

    def hear_static(self, report: StaticReport) -> None:
        self.heard_s = max(self.heard_s, report.time_s)
        self.name = report.name or self.name
        self.dimensions = report.dimensions or self.dimensions
        self.inland_hull = report.inland_hull or self.inland_hull
        self._facts.hear_static(report)
        self._measure()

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

    def hear_position(self, report: PositionReport) -> None:
        last, speed_mps, course = self.report, report.speed_mps, report.course
        if last and report.time_s < last.time_s:
            return
        if last and report.time_s > last.time_s and (speed_mps is None or course is None):
            north_m, east_m = report.antenna.seen_from(last.antenna, 0.0)
            if speed_mps is None:
                speed_mps = math.hypot(east_m, north_m) / (report.time_s - last.time_s)
            course = math.atan2(east_m, north_m) if course is None else course
        course = report.heading if course is None else course
        if last and report.time_s - last.time_s >= SHORTEST_INTERVAL_S:
            self.rate_of_turn = _rate_of_turn(last, report)
        self.heard_s, self.report = max(self.heard_s, report.time_s), report
        if speed_mps is not None and course is not None and speed_mps >= UNDER_WAY_MPS:
            self.speed_mps, self.course = speed_mps, course
        elif speed_mps is not None:
            self.speed_mps = 0.0
        self._facts.hear_position(report, under_way=None if speed_mps is None else speed_mps >= UNDER_WAY_MPS)

    @property
    def particulars(self) -> Particulars:
        return self._facts.particulars

    @property
    def blue_sign(self) -> bool:
        return bool(self.report and self.report.blue_sign)

    @property
    def size_known(self) -> bool:
        """Otherwise the hull is the cautious one, which says nothing of the ship's legal class."""
        return self.dimensions not in (None, CAUTIOUS)

    def departing(self, now_s: float) -> bool:
        return self._facts.departing(now_s)

    @property
    def antenna(self) -> Point | None:
        return self.report.antenna if self.report else None

    def fresh_report(self, now_s: float) -> PositionReport | None:
        kept_s = UNDER_WAY_KEPT_S if self.speed_mps else STOPPED_KEPT_S
        return self.report if self.report and now_s - self.report.time_s <= kept_s else None

    def can_come_within(self, reach_m: float, around: Point, report: PositionReport, until_s: float) -> bool:
        run_m = self.speed_mps * (until_s - report.time_s)
        return math.dist(report.antenna, around) < reach_m + run_m + self.furthest_m

    def expected(self, report: PositionReport, waterway: Waterway, times: Floats) -> tuple[Hull, Track]:
        """The hull, and where its centre will be."""
        reach, heading = self._reach(), self.course if report.heading is None else report.heading
        if heading is None:  # stopped and with no compass: along the fairway, bow either way
            lane = waterway.lane(report.antenna, 0.0, within=math.pi)
            reach, heading = _either_way(reach), -lane.off_course if lane else 0.0
        hull = Hull(reach.to_bow_m + reach.to_stern_m, reach.to_port_m + reach.to_starboard_m)
        centre = report.antenna.moved(
            heading, hull.length_m / 2 - reach.to_stern_m, hull.beam_m / 2 - reach.to_port_m
        )
        course = self.course if self.speed_mps and self.course is not None else heading
        since = np.append(report.time_s, times)
        if track := through_its_turn(waterway, since, centre, heading, self.speed_mps, self.rate_of_turn):
            return hull, Track(times, track.east[1:], track.north[1:], track.heading[1:])
        side = self._side.observe(waterway.lane(centre, course) if self.speed_mps else None, centre)
        track = predict(waterway, since, centre, course, self.speed_mps, side)
        return hull, Track(times, track.east[1:], track.north[1:], track.heading[1:] + wrap(heading - course))

    def _measure(self) -> None:
        reach = self._reach()
        self.furthest_m = max(reach.to_bow_m, reach.to_stern_m)

    def _reach(self) -> Dimensions:
        """Where sizes conflict the larger wins, and the Inland size alone never shrinks the cautious hull."""
        known, inland = self.dimensions, self.inland_hull or Hull(0.0, 0.0)
        if known is None:
            length_m, beam_m = max(CAUTIOUS.to_bow_m, inland.length_m), max(CAUTIOUS.to_port_m, inland.beam_m)
            return Dimensions(length_m, length_m, beam_m, beam_m)
        more_beam_m = max(0.0, inland.beam_m - known.to_port_m - known.to_starboard_m)
        reach = replace(
            known,
            to_bow_m=max(known.to_bow_m, inland.length_m - known.to_stern_m),  # barges are pushed ahead
            to_port_m=known.to_port_m + more_beam_m,
            to_starboard_m=known.to_starboard_m + more_beam_m,
        )
        antenna_unknown = known.to_bow_m == 0 and known.to_port_m == 0  # so AIS says it
        return _either_way(reach) if antenna_unknown else reach


def _rate_of_turn(last: PositionReport, report: PositionReport) -> float:
    """The field that AIS has for it is seldom filled in on an inland ship."""
    elapsed_s = report.time_s - last.time_s
    if (
        elapsed_s > LONGEST_INTERVAL_S
        or min(last.speed_mps or 0.0, report.speed_mps or 0.0) < 2 * UNDER_WAY_MPS
    ):
        return 0.0
    for before, now in (last.heading, report.heading), (last.course, report.course):
        if before is not None and now is not None:
            return float(wrap(now - before)) / elapsed_s
    return 0.0


def _can_follow(last: PositionReport, report: PositionReport) -> bool:
    elapsed_s = abs(report.time_s - last.time_s)
    return math.dist(last.antenna, report.antenna) <= LEAST_JUMP_M + FASTEST_MPS * elapsed_s


def _either_way(reach: Dimensions) -> Dimensions:
    end_m, side_m = max(reach.to_bow_m, reach.to_stern_m), max(reach.to_port_m, reach.to_starboard_m)
    return Dimensions(end_m, end_m, side_m, side_m)
