"""Notices a peer who keeps promising a manoeuvre and never begins it.

Each of her plans starts where she really is, so no single report contradicts her. An autopilot that
ignores its orders looks just the same from outside.
"""

import math
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from nautical.geometry import wrap
from nautical.messages import Intention, PositionReport

HOLDS_COURSE = math.radians(2)
HOLDS_SPEED = 0.1  # of her speed
BROKEN_BEAMS, BROKEN_LENGTHS = 1.5, 1.0  # that she was to have gone aside, or ahead or astern
REMEMBERED = 1 / 3  # of her plan's horizon


@dataclass(frozen=True)
class Promise:
    """A plan, and the report with which it was first seen."""

    intention: Intention
    report: PositionReport

    def stands_at(self, report: PositionReport) -> bool:
        """It is recent, and she has done nothing since."""
        then, times = self.report, self.intention.track.times
        if then.course is None or report.course is None or not then.speed_mps or report.speed_mps is None:
            return False
        return (
            report.time_s - then.time_s <= REMEMBERED * (times[-1] - times[0])
            and abs(wrap(report.course - then.course)) <= HOLDS_COURSE
            and abs(report.speed_mps - then.speed_mps) <= HOLDS_SPEED * then.speed_mps
        )

    def is_put_off_by(self, latest: "Promise") -> bool:
        """By now it would have shown, and she promises the same again."""
        elapsed_s, hull = latest.report.time_s - self.report.time_s, self.intention.hull
        plain_m = BROKEN_LENGTHS * hull.length_m, BROKEN_BEAMS * hull.beam_m
        return any(
            abs(before_m) > least_m and again_m / before_m > 0.5
            for before_m, again_m, least_m in zip(
                self._manoeuvre_m(elapsed_s), latest._manoeuvre_m(elapsed_s), plain_m, strict=True
            )
        )

    def _manoeuvre_m(self, after_s: float) -> tuple[float, float]:
        """How far ahead and aside the plan takes her from where holding on would."""
        course, speed_mps = self.report.course or 0.0, self.report.speed_mps or 0.0
        planned = self.intention.track.at(self.report.time_s + np.array([0.0, after_s]))
        held = planned.position(0).moved(course, speed_mps * after_s)
        return planned.position(1).seen_from(held, course)


class Promises:
    def __init__(self) -> None:
        self._by_mmsi: dict[int, Promise] = {}

    def is_broken(self, intention: Intention, report: PositionReport) -> bool:
        """For each report of a ship whose plan is fresh."""
        latest, first = Promise(intention, report), self._by_mmsi.get(report.mmsi)
        stands = first is not None and first.stands_at(report)
        broken = first is not None and stands and first.is_put_off_by(latest)
        if broken or not stands:
            self._by_mmsi[report.mmsi] = latest
        return broken

    def keep_those_of(self, mmsis: Container[int]) -> None:
        self._by_mmsi = {mmsi: each for mmsi, each in self._by_mmsi.items() if mmsi in mmsis}
