"""Notices a peer that keeps announcing a manoeuvre and never begins it.

Each plan starts where the ship really is, so no single report contradicts it. An autopilot that
ignores its orders looks just the same from outside.
"""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.messages import Intention, PositionReport

HOLDS_COURSE = math.radians(2)
HOLDS_SPEED = 0.1  # of the ship's speed
BROKEN_BEAMS, BROKEN_LENGTHS = 1.5, 1.0  # that the ship should have moved aside, or ahead or astern
BEGUN = 0.03  # of a manoeuvre: any less is noise
REMEMBERED = 1 / 3  # of the plan's horizon
MOST_KEPT = 12  # plans, of one ship


@dataclass(frozen=True)
class AnnouncedPlan:
    """A plan, and the report with which it was first seen."""

    intention: Intention
    report: PositionReport

    def stands_at(self, report: PositionReport) -> bool:
        """It is recent, and the ship has held its course and speed since."""
        then, times = self.report, self.intention.track.times
        if then.course is None or report.course is None or not then.speed_mps or report.speed_mps is None:
            return False
        return (
            report.time_s - then.time_s <= REMEMBERED * (times[-1] - times[0])
            and abs(wrap(report.course - then.course)) <= HOLDS_COURSE
            and abs(report.speed_mps - then.speed_mps) <= HOLDS_SPEED * then.speed_mps
        )

    def is_postponed_by(self, later: Sequence["AnnouncedPlan"]) -> bool:
        """By now it would have shown, and each plan since has announced the same again, and no later."""
        elapsed_s, hull = later[-1].report.time_s - self.report.time_s, self.intention.hull
        before_m = np.array(self._manoeuvre_m(elapsed_s))
        postponed = abs(before_m) > (BROKEN_LENGTHS * hull.length_m, BROKEN_BEAMS * hull.beam_m)
        if not postponed.any():
            return False
        towards, halfway_m = np.sign(before_m), np.array(self._manoeuvre_m(elapsed_s / 2))
        for again in later:
            postponed &= towards * again._manoeuvre_m(elapsed_s) > abs(before_m) / 2
            postponed &= towards * (again._manoeuvre_m(elapsed_s / 2) - halfway_m / 2) > -BEGUN * abs(
                before_m
            )
        return bool(postponed.any())

    def _manoeuvre_m(self, after_s: float) -> tuple[float, float]:
        """How far ahead and aside the plan takes the ship, compared with holding course and speed."""
        course, speed_mps = self.report.course or 0.0, self.report.speed_mps or 0.0
        planned = self.intention.track.at(self.report.time_s + np.array([0.0, after_s]))
        held = planned.position(0).moved(course, speed_mps * after_s)
        return planned.position(1).seen_from(held, course)


class PlanWatch:
    def __init__(self) -> None:
        self._by_mmsi: dict[int, list[AnnouncedPlan]] = {}  # the first, and those since

    def is_ignored(self, intention: Intention, report: PositionReport) -> bool:
        """For each report of a ship whose plan is fresh."""
        latest = AnnouncedPlan(intention, report)
        first, *since = self._by_mmsi.get(report.mmsi, [latest])
        since = [*since[1 - MOST_KEPT :], latest]
        stands = first is not latest and first.stands_at(report)
        broken = stands and first.is_postponed_by(since)
        self._by_mmsi[report.mmsi] = [first, *since] if stands and not broken else [latest]
        return broken

    def keep_those_of(self, mmsis: Container[int]) -> None:
        self._by_mmsi = {mmsi: each for mmsi, each in self._by_mmsi.items() if mmsi in mmsis}
