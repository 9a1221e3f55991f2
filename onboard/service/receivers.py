"""Whether AIS and the radar still work. With no ship near, a working one is as silent as a broken one."""

import math
import re

from vaarweg.interfaces.nmea.tracked_targets import tracks_nothing
from vaarweg.nautical.messages import AisReport, PositionReport
from vaarweg.nautical.readings import RadarBearing, RadarPosition, Reading
from vaarweg.onboard.tracking.cadence import SLOW_MPS

OWN_REPORT_EVERY_S = 3.0  # at most, for a transponder that is known to repeat the own position
STEADY_AFTER_REPORTS = 5
TRANSPONDER_DEAD_AFTER_S = 15.0
UNDER_WAY_OVERDUE_S = 65.0  # two reports of a class B ship
AT_REST_OVERDUE_S = 200.0  # a stopped ship, or one of class B under 2 knots, reports every three minutes
RADAR_OVERDUE_S = 10.0  # several scans
FROZEN_SHOWN_S = 35.0

_KIND = re.compile(r"[$!][A-OQ-Z][A-Z0-9](VDO|VDM|TTM|TLL|TTD|OSD|RSD),")


class AisWatch:
    """A transponder repeats the own position (VDO), so its silence is a fault. A receiver's is a doubt."""

    def __init__(self, now_s: float, fitted: bool) -> None:
        self.fitted = fitted
        self._heard_s, self._due_s = now_s, now_s + AT_REST_OVERDUE_S
        self._own_report_s, self._own_reports = -math.inf, 0
        self._frozen: PositionReport | None = None

    def hear_line(self, now_s: float, line: str) -> None:
        if _kind_of(line) == "VDO":
            if not self._is_steady:
                in_time = now_s - self._own_report_s <= OWN_REPORT_EVERY_S
                self._own_reports = self._own_reports + 1 if in_time else 1
            self._own_report_s = self._heard_s = now_s
            self._due_s = now_s + AT_REST_OVERDUE_S

    def hear(self, report: AisReport) -> None:
        if report.time_s < self._heard_s:  # passed on late, so it does not say when the next one is due
            return
        under_way = isinstance(report, PositionReport) and (report.speed_mps or 0.0) > SLOW_MPS
        self._heard_s = report.time_s
        self._due_s = report.time_s + (UNDER_WAY_OVERDUE_S if under_way else AT_REST_OVERDUE_S)

    def hear_frozen(self, report: PositionReport) -> None:
        self._frozen = report

    def fault(self, now_s: float) -> str | None:
        dead = self.fitted and self._is_steady and now_s - self._heard_s > TRANSPONDER_DEAD_AFTER_S
        return "the AIS transponder is silent" if dead else None

    def doubt(self, now_s: float) -> str | None:
        if self._frozen and now_s - self._frozen.time_s < FROZEN_SHOWN_S:
            return f"the AIS position of {self._frozen.mmsi} has frozen"
        if self.fitted and now_s > self._due_s:
            return "nothing is heard on AIS. No ship is in range, or the receiver has failed"
        return None

    @property
    def _is_steady(self) -> bool:
        return self._own_reports >= STEADY_AFTER_REPORTS


class RadarWatch:
    """A radar says when it loses a target, so one that just stops has failed."""

    def __init__(self) -> None:
        self._due_s = self._frozen_s = math.inf

    def hear_line(self, now_s: float, line: str, decoded: list[Reading | AisReport]) -> None:
        kind = _kind_of(line)
        if kind in ("OSD", "RSD") or any(isinstance(each, RadarBearing | RadarPosition) for each in decoded):
            self._due_s = now_s + RADAR_OVERDUE_S
        elif (kind in ("TTM", "TLL") and ",L," in line) or (kind == "TTD" and tracks_nothing(line)):
            self._due_s = math.inf

    def hear_frozen(self, echo: RadarBearing) -> None:
        self._frozen_s = echo.time_s

    def doubt(self, now_s: float) -> str | None:
        if 0 <= now_s - self._frozen_s < RADAR_OVERDUE_S:
            return "the radar's targets have frozen"
        return "the radar is silent" if now_s > self._due_s else None


def _kind_of(line: str) -> str | None:
    return found[1] if (found := _KIND.search(line)) else None
