"""How one ship moves, filtered from its reports, and whether it is under way, stopped or moored."""

import cmath
import math
from dataclasses import replace

from vaarweg.nautical.geometry import clamp, wrap
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.tracks import TrackState
from vaarweg.nautical.uncertainty import Accuracy
from vaarweg.onboard.navigation.filter import Smoother, as_point, as_vector

UNDER_WAY_MPS = 0.25  # any slower and a reported course is noise
STEADY_MPS = 0.75  # any slower and the ship may be moving sideways, or be moored with a wandering fix
MOORED_AFTER_S = 180.0
SHORTEST_INTERVAL_S, LONGEST_INTERVAL_S = 1.5, 35.0  # between reports that show a turn
VELOCITY_NOISE_MPS = 0.1
LEAST_SWING = math.radians(2.5)  # between two reports, which give whole degrees
LEAST_GAIN_MPS = 0.15  # and tenths of a knot
GATE_SPREADS = 4.0
LEAST_DOUBT = 0.5  # of one report's. A receiver's errors last for minutes, and do not average out


class Motion:
    def __init__(self, under_way_s: float = -math.inf) -> None:
        """Without a time at which it may have been under way, a ship that is found at rest is moored."""
        self.report: PositionReport | None = None  # the last, at the filtered position
        self.speed_mps = 0.0
        self.course: float | None = None  # the last course over the ground while under way
        self.steady_course: float | None = None  # the last that also shows where the bow points
        self.rate_of_turn = 0.0  # between its last two reports
        self.swing = 0.0  # the same, by its compass, which shows a turn on the spot too
        self.gain_mps2 = 0.0  # of speed
        self._raw: PositionReport | None = None
        self._filter: Smoother | None = None
        self._under_way_s = under_way_s
        self._stirred = False  # the last report of a moored ship had some speed

    def state(self, now_s: float) -> TrackState:
        if self.speed_mps:
            return TrackState.UNDER_WAY
        return TrackState.STOPPED if now_s - self._under_way_s < MOORED_AFTER_S else TrackState.MOORED

    def doubt(self, of_a_report: Accuracy, now_s: float) -> Accuracy:
        """The filter lessens it, and a transponder that proves noisier than was stated adds to it."""
        share = clamp(self._filter.error / self._filter.noise, LEAST_DOUBT, 1.0) if self._filter else 1.0
        position_m = max(share * of_a_report.position_m, self._filter.error if self._filter else 0.0)
        drifts = self.state(now_s) is not TrackState.MOORED
        return replace(of_a_report, position_m=position_m, speed_mps=drifts * of_a_report.speed_mps)

    def hear(self, report: PositionReport, length_m: float) -> bool | None:
        """Whether the ship is under way, if the report shows that."""
        last, speed_mps, course = self._raw, report.speed_mps, report.course
        if last and report.time_s > last.time_s and (speed_mps is None or course is None):
            north_m, east_m = report.antenna.seen_from(last.antenna, 0.0)
            if speed_mps is None:
                speed_mps = math.hypot(east_m, north_m) / (report.time_s - last.time_s)
            course = math.atan2(east_m, north_m) if course is None else course
        course = report.heading if course is None else course
        if last and report.time_s - last.time_s >= SHORTEST_INTERVAL_S:
            self.rate_of_turn, self.swing = _rate_of_turn(last, report), _swing(last, report)
            self.gain_mps2 = _gain_mps2(last, report)
        under_way = None if speed_mps is None else self._is_under_way(report, speed_mps, length_m)
        if under_way is not False:
            self._under_way_s = report.time_s
        if under_way and speed_mps and course is not None:
            self.speed_mps, self.course = speed_mps, course
            self.steady_course = course if speed_mps >= STEADY_MPS else self.steady_course
        elif under_way is not None:
            self.speed_mps = 0.0
        self._raw, self.report = report, self._filtered(report, length_m)
        return under_way

    def _is_under_way(self, report: PositionReport, speed_mps: float, length_m: float) -> bool:
        """One slow report does not make a moored ship cast off."""
        stirred, self._stirred = self._stirred, speed_mps >= UNDER_WAY_MPS
        if not self._stirred or self.report is None or self.state(report.time_s) is not TrackState.MOORED:
            return self._stirred
        return (
            stirred
            or speed_mps >= STEADY_MPS
            or math.dist(self.report.antenna, report.antenna) > length_m / 2
        )

    def _filtered(self, report: PositionReport, length_m: float) -> PositionReport:
        """The speed and course are taken as they come, so that a stop or a turn shows at once."""
        place, kalman = as_vector(report.antenna), self._filter
        if fresh := kalman is None or report.speed_mps is None or (report.course is None and self.speed_mps):
            kalman = self._filter = Smoother(report.time_s, min(0.3, 3 / length_m), min(3.0, length_m / 20))
        assert kalman
        kalman.advance(report.time_s)
        if report.speed_mps is not None:
            kalman.measure_rate(cmath.rect(self.speed_mps, self.course or 0.0), VELOCITY_NOISE_MPS)
        if fresh or abs(place - kalman.value) > GATE_SPREADS * kalman.spread + length_m / 10:
            kalman.restart_at(place)
        else:
            kalman.measure(place)
        return replace(report, antenna=as_point(kalman.value))


class EchoMotion(Motion):
    """The radar's own filter has run already."""

    def _filtered(self, report: PositionReport, length_m: float) -> PositionReport:
        return report


def _rate_of_turn(last: PositionReport, report: PositionReport) -> float:
    """The field that AIS has for it is seldom filled in on an inland ship."""
    elapsed_s = report.time_s - last.time_s
    slowest_mps = min(last.speed_mps or 0.0, report.speed_mps or 0.0)
    if elapsed_s > LONGEST_INTERVAL_S or slowest_mps < 2 * UNDER_WAY_MPS:
        return 0.0
    for before, now in (last.heading, report.heading), (last.course, report.course):
        if before is not None and now is not None:
            return float(wrap(now - before)) / elapsed_s
    return 0.0


def _swing(last: PositionReport, report: PositionReport) -> float:
    elapsed_s = report.time_s - last.time_s
    if last.heading is None or report.heading is None or elapsed_s > LONGEST_INTERVAL_S:
        return 0.0
    turn = float(wrap(report.heading - last.heading))
    return turn / elapsed_s if abs(turn) >= LEAST_SWING else 0.0


def _gain_mps2(last: PositionReport, report: PositionReport) -> float:
    elapsed_s = report.time_s - last.time_s
    if last.speed_mps is None or report.speed_mps is None or elapsed_s > LONGEST_INTERVAL_S:
        return 0.0
    gain_mps = report.speed_mps - last.speed_mps
    return gain_mps / elapsed_s if gain_mps >= LEAST_GAIN_MPS else 0.0
