"""The own ship's readings from Signal K, which are used only while they are seen to be live.

A server first sends the last value that it has of everything, however old. And a time stamp comes from the
instrument's clock or the server's, of which neither need be right. So it is compared only with earlier ones.
"""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.signalk import deltas
from vaarweg.interfaces.signalk.deltas import COURSE, HEADING, POSITION, SPEED, Update
from vaarweg.interfaces.sources import SatelliteTime, SourceNews
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)

MAGNETIC, VARIATION = "navigation.headingMagnetic", "navigation.magneticVariation"
TURN, QUALITY = "navigation.rateOfTurn", "navigation.gnss.methodQuality"
TIME = "navigation.datetime"
READ = POSITION, COURSE, SPEED, HEADING, VARIATION, MAGNETIC, TURN, TIME  # the course before its speed
NO_FIX = "no gps", "estimated (dr) mode", "manual input", "simulator mode", "error"

OLDEST_S = 2.0
CLOCK_DRIFT = 0.01  # that the least delay may grow in a second
CHANGE_AFTER_S = 1.5  # of silence, to another instrument
QUALITY_LASTS_S = 3.0
MOST_STREAMS = 200


@dataclass
class _Stream:
    """Of one path, from one kind of message of one instrument."""

    stamp_s: float
    value: Any
    heard_s: float
    least_delay_s: float = math.inf
    age_s: float | None = None

    def age_of(self, now_s: float, stamp_s: float, value: Any) -> float | None:
        """How much later it comes than the promptest one did. None if that is not known."""
        if stamp_s < self.stamp_s:  # the clock has been set back
            self.least_delay_s, self.age_s = math.inf, None
        elif stamp_s > self.stamp_s:
            drifted_s = self.least_delay_s + CLOCK_DRIFT * (now_s - self.heard_s)
            self.least_delay_s = min(now_s - stamp_s, drifted_s)
            self.age_s = now_s - stamp_s - self.least_delay_s
        elif value == self.value or now_s - self.heard_s > OLDEST_S:
            raise UnusableError("repeated value")
        if stamp_s != self.stamp_s:  # a fast receiver's stamps may have only whole seconds
            self.heard_s = now_s
        self.stamp_s, self.value = stamp_s, value
        return self.age_s


class OwnShip:
    def __init__(self, frame: LocalFrame, skipped: Counter[str], unused: Counter[str]) -> None:
        self._frame, self._skipped, self._unused = frame, skipped, unused
        self._streams: dict[tuple[str, str, str], _Stream] = {}
        self._in_use: dict[str, tuple[str, float]] = {}  # by path: the instrument, and when it last spoke
        self._no_fix: tuple[str, float] = "", -math.inf
        self._course: tuple[float | None, float] = None, -math.inf

    def readings(self, now_s: float, update: Update) -> list[SourceNews]:
        if str(update.values.get(QUALITY)).lower() in NO_FIX:
            self._no_fix = update.source, now_s
        readings = []
        for path in (each for each in READ if each in update.values):
            try:
                if (time_s := self._time_of(now_s, update, path)) is not None:
                    readings += self._read(now_s, time_s, update, path)
            except UnusableError as error:
                self._skipped[str(error)] += 1
        return readings

    def _time_of(self, now_s: float, update: Update, path: str) -> float | None:
        if update.stamp_s is None:
            raise UnusableError("no time stamp")
        key, value, age_s = (update.source, update.kind, path), update.values[path], None
        if stream := self._streams.get(key):
            age_s = stream.age_of(now_s, update.stamp_s, value)
        else:
            if len(self._streams) >= MOST_STREAMS:
                del self._streams[min(self._streams, key=lambda each: self._streams[each].heard_s)]
            self._streams[key] = _Stream(update.stamp_s, value, now_s)
        if age_s is None:
            deltas.count(self._unused, "first value, which may be old")
            return None
        if age_s > OLDEST_S:
            raise UnusableError("too old")
        return now_s - age_s

    def _read(self, now_s: float, time_s: float, update: Update, path: str) -> list[SourceNews]:
        source, since_s = self._no_fix
        if (
            path in (POSITION, COURSE, SPEED)
            and source == update.source
            and now_s - since_s < QUALITY_LASTS_S
        ):
            raise UnusableError("no fix")
        reading = self._reading(time_s, path, update.values[path])
        # Two receivers stand in two places, so their positions must not take turns.
        source, heard_s = self._in_use.get(path, (update.source, now_s))
        if source != update.source and now_s - heard_s <= CHANGE_AFTER_S:
            deltas.count(self._unused, f"{path} from {update.source}")
            return []
        if path == COURSE:
            self._course = deltas.direction(update.values[path]), time_s
        if update.values[path] is not None:
            self._in_use[path] = update.source, now_s
        return [reading] if reading else []

    def _reading(self, time_s: float, path: str, value: object) -> SourceNews | None:
        if path == POSITION:
            return OwnPosition(time_s, deltas.position(self._frame, value))
        if path == SPEED and (speed_mps := deltas.number(value, 0, deltas.FASTEST_MPS)) is not None:
            course, course_s = self._course
            return GroundMotion(time_s, speed_mps, course if time_s - course_s <= CHANGE_AFTER_S else None)
        if path == HEADING and (heading := deltas.direction(value)) is not None:
            return TrueHeading(time_s, heading)
        if path == MAGNETIC and (heading := deltas.direction(value)) is not None:
            return MagneticHeading(time_s, heading, None)
        if path == VARIATION and (variation := deltas.number(value, -math.pi, math.pi)) is not None:
            return Variation(time_s, variation)
        if path == TURN and (rate := deltas.number(value, -math.pi, math.pi)) is not None:
            return RateOfTurn(time_s, rate)
        if path == TIME and (unix_s := deltas.seconds_of(value)) is not None:
            return SatelliteTime(unix_s)
        return None
