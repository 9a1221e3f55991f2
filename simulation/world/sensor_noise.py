"""Gaussian errors in what a ship is told, drawn anew for each fix and each AIS report."""

import math
import random
from dataclasses import replace

from vaarweg.config.settings import AccuracySettings
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport
from vaarweg.onboard.events import Beat, Event


class SensorNoise:
    def __init__(self, accuracy: AccuracySettings, seed: int) -> None:
        self._accuracy = accuracy
        self._chance = random.Random(f"sensors {seed}")  # its own, so that the link loses the same messages

    def blurred(self, event: Event) -> Event:
        accuracy, gauss = self._accuracy, self._chance.gauss
        if isinstance(event, Beat) and (fix := event.fix):
            position = self._near(fix.position, accuracy.own_position_m)
            return replace(event, fix=replace(fix, position=position))
        if not isinstance(event, PositionReport):
            return event
        speed_mps, course = event.speed_mps, event.course
        if speed_mps and course is not None:
            speed_mps = max(0.0, gauss(speed_mps, accuracy.speed_mps))
            course = gauss(course, math.radians(accuracy.course_deg)) % math.tau
        antenna = self._near(event.antenna, accuracy.position_m)
        return replace(event, antenna=antenna, speed_mps=speed_mps, course=course)

    def _near(self, point: Point, sigma_m: float) -> Point:
        return Point(self._chance.gauss(point.east_m, sigma_m), self._chance.gauss(point.north_m, sigma_m))
