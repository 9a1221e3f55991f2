"""What the traffic rules ask about a silent ship, gathered from its AIS messages over time."""

import math
from dataclasses import replace

from vaarweg.nautical.messages import PositionReport, StaticReport
from vaarweg.nautical.particulars import Particulars, Propulsion
from vaarweg.onboard.tracking.motion import MOORED_AFTER_S

FAST_MPS = 40 / 3.6
FAST_REPORTS = 3  # in a row, since one may be a receiver's glitch
MOORING_RADIUS_M = 50.0  # the position of a moored ship wanders this far
DEPARTING_FOR_S = 120.0


class AisFacts:
    def __init__(self) -> None:
        self._by_ship_type = self._by_eri_type = Particulars()
        self._last: PositionReport | None = None
        self._fast_reports = 0
        self._came_to_rest: PositionReport | None = None
        self._moving_since_s: float | None = None

    def hear_static(self, report: StaticReport) -> None:
        """Each kind of message replaces its own last value, so that a convoy can drop its barges."""
        if report.dimensions or report.name:
            self._by_ship_type = report.particulars or self._by_ship_type
        else:
            self._by_eri_type = report.particulars or self._by_eri_type

    def hear_position(self, report: PositionReport, under_way: bool | None) -> None:
        self._last = report
        if self._fast_reports < FAST_REPORTS:  # the law asks how fast the ship can go, so this stays
            self._fast_reports = self._fast_reports + 1 if (report.speed_mps or 0.0) > FAST_MPS else 0
        rest = self._came_to_rest
        if under_way:
            if self._moving_since_s is None:
                self._moving_since_s = report.time_s
            elif report.time_s - self._moving_since_s > DEPARTING_FOR_S:
                self._came_to_rest = None
        elif under_way is not None:
            self._moving_since_s = None
            if rest is None or math.dist(rest.antenna, report.antenna) > MOORING_RADIUS_M:
                self._came_to_rest = report

    @property
    def particulars(self) -> Particulars:
        """The status says what the ship does now, and so overrides the ship type."""
        ship, eri, last = self._by_ship_type, self._by_eri_type, self._last
        merged = Particulars(
            Propulsion.SAIL if ship.propulsion is Propulsion.SAIL else eri.propulsion or ship.propulsion,
            ferry=ship.ferry or eri.ferry,
            passengers=ship.passengers or eri.passengers,
            tug=ship.tug or eri.tug,
            convoy=ship.convoy or eri.convoy,
            fast=ship.fast or eri.fast or self._fast_reports >= FAST_REPORTS,
            hampered=ship.hampered or eri.hampered,
        )
        if last and last.under_sail is not None:
            propulsion = Propulsion.SAIL if last.under_sail else Propulsion.MOTOR
            return replace(merged, propulsion=propulsion, hampered=last.hampered)
        return replace(merged, hampered=last.hampered) if last and last.hampered else merged

    def departing(self, now_s: float) -> bool:
        """The ship was stopped for some minutes, and has just begun to move."""
        rest, since_s = self._came_to_rest, self._moving_since_s
        if rest is None or since_s is None:
            return False
        return since_s - rest.time_s >= MOORED_AFTER_S and now_s - since_s <= DEPARTING_FOR_S
