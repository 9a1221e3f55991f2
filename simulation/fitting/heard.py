"""A trial from the daemon's recording, or from a timed NMEA log."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.nmea.decoder import SENTENCE, NmeaDecoder
from vaarweg.interfaces.nmea.log import timed_lines
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.readings import GroundMotion, MagneticHeading, TrueHeading, Variation
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.events import Beat, Mode, ModeChanged
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.records import Sentence
from vaarweg.simulation.fitting.trial import Sample

LASTS_S = 3.0
SAME_MOMENT_S = 1.1
HOLDS_A_HEADING = ("H", "S", "T")  # the steering modes; in M and R someone orders the rudder


class _Latest:
    def __init__(self) -> None:
        self._time_s, self._value = -math.inf, math.nan

    def set(self, time_s: float, value: float) -> None:
        self._time_s, self._value = time_s, value

    def at(self, time_s: float) -> float:
        return self._value if abs(time_s - self._time_s) <= LASTS_S else math.nan


class _Orders:
    """The orders on the wire, between an autopilot and whoever commands it."""

    def __init__(self, variation: float = 0.0) -> None:
        self.heading, self.speed_mps, self.variation = _Latest(), _Latest(), variation

    def hear(self, time_s: float, line: str) -> None:
        found = SENTENCE.search(line)
        address, *fields = (sentences.fields_of(found.group()) if found else None) or [""]
        match address if address == sentences.SPEED_ORDER else address[2:], fields:
            case "HTC" | "HTD", [override, _, _, mode, _, _, _, _, _, degrees, _, _, north, *_]:
                heading = math.radians(_number(degrees)) + (self.variation if north == "M" else 0.0)
                self.heading.set(time_s, heading if override != "A" and mode in HOLDS_A_HEADING else math.nan)
            case sentences.SPEED_ORDER, [speed_mps, status]:
                self.speed_mps.set(time_s, _number(speed_mps) if status == "A" else math.nan)

    def sample(self, time_s: float, heading: float, speed_mps: float, sway_mps: float) -> Sample:
        return Sample(
            time_s, heading, speed_mps, self.heading.at(time_s), self.speed_mps.at(time_s), sway_mps
        )


class _Anywhere(LocalFrame):
    """A trial needs no positions."""

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        return Point(0.0, 0.0)


def recorded_samples(recording: Recording) -> Iterator[Sample]:
    """Our own orders count only while they steered the ship: in advisory mode nobody need follow them."""
    heard = _Orders(math.radians(recording.config.vessel.variation_deg or 0.0))
    fix: Fix | None = None
    steering = False
    for record in recording.records({"sentence", "beat", "order", "mode"}):
        match record:
            case Sentence():
                heard.hear(record.time_s, record.text)
            case ModeChanged():
                steering = record.mode is not Mode.ADVISORY
            case Beat():
                fix = record.fix
            case Order() if fix:
                sample = heard.sample(fix.time_s, fix.heading, fix.speed_mps, fix.sway_mps)
                if steering and record.thrust is None:
                    if record.heading is not None:
                        sample = sample._replace(ordered_heading=record.heading)
                    if recording.has_throttle:
                        sample = sample._replace(ordered_speed_mps=record.speed_mps)
                yield sample
                fix = None


def logged_samples(path: Path) -> Iterator[Sample]:
    """One for each heading. The speed is over the ground, along the heading."""
    decoder, orders, true_heading = NmeaDecoder(_Anywhere(0.0, 0.0)), _Orders(), _Latest()
    motion: GroundMotion | None = None
    for time_s, line in timed_lines(path, decoder.skipped):
        orders.hear(time_s, line)
        for reading in decoder.decode(time_s, line):
            heading = None
            match reading:
                case GroundMotion():
                    motion = reading
                case Variation():
                    orders.variation = reading.variation
                case TrueHeading():
                    true_heading.set(time_s, heading := reading.heading)
                case MagneticHeading() if math.isnan(true_heading.at(time_s)):
                    orders.variation = orders.variation if reading.variation is None else reading.variation
                    heading = reading.heading + orders.variation
            if heading is not None and motion and abs(time_s - motion.time_s) <= LASTS_S:
                drift = math.nan if motion.course is None else motion.course - heading
                ahead = 1.0 if motion.course is None else math.cos(drift)
                # A course from before this heading would make every turn look like a skid.
                aside = math.sin(drift) if abs(time_s - motion.time_s) < SAME_MOMENT_S else math.nan
                yield orders.sample(time_s, heading, ahead * motion.speed_mps, aside * motion.speed_mps)


def _number(text: str) -> float:
    return float(text) if re.fullmatch(r"-?\d{1,3}(\.\d*)?", text) else math.nan
