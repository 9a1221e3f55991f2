"""The ship that is shadowed, as the log shows it. The log is read as a stream, however long it is."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from vaarweg.config.errors import InputError
from vaarweg.config.settings import MAX_DISTANCE_M, Origin
from vaarweg.interfaces.ais.decoder import AisDecoder
from vaarweg.interfaces.ais.log import SENTENCE, sender_of
from vaarweg.interfaces.ais.stamps import group_of
from vaarweg.interfaces.nmea.decoder import NmeaDecoder
from vaarweg.interfaces.nmea.log import timed_lines
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Floats, Point, unwrap
from vaarweg.nautical.messages import AisReport, PositionReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition
from vaarweg.onboard.tracking.ais_contact import AisContact

SAILS_FROM_MPS = 0.5
SAMPLE_EVERY_S = 2.0
LONGEST_GAP_S = 120.0
SHORTEST_TRIP_S, LONGEST_TRIP_S = 30.0, 3 * 3600.0
GNSS_LASTS_S = 10.0  # after that the transponder's own position is used
MOST_SUGGESTED = 5
OWN_FIX = re.compile(r"\$..(RMC|GGA|GNS|GLL|VTG),")


@dataclass(frozen=True, eq=False)
class Trip:
    """A time in which the ship kept sailing. The places are its antenna's."""

    times: Floats
    east: Floats
    north: Floats
    course: Floats
    speeds_mps: Floats

    def part(self, first: int, last: int) -> Self:
        return type(self)(*(row[first : last + 1] for row in vars(self).values()))

    def at(self, time_s: float) -> tuple[Point, float, float]:
        """Place, course and speed."""
        east, north, course, speed_mps = (
            float(np.interp(time_s, self.times, row))
            for row in (self.east, self.north, self.course, self.speeds_mps)
        )
        return Point(east, north), course, speed_mps

    @property
    def duration_s(self) -> float:
        return float(self.times[-1] - self.times[0])


class _Degrees(LocalFrame):
    """Leaves a position as latitude and longitude, for as long as no origin is known."""

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        return Point(lon_deg, lat_deg)


class OwnShip:
    def __init__(self, path: Path, mmsi: int | None) -> None:
        """Without an MMSI it is the ship that made the log."""
        self._path, self._asked, self.mmsi = path, mmsi, mmsi
        self.contact = AisContact(0.0)  # its name and size, as far as the log has been read
        self.skipped: Counter[str] = Counter()

    def origin(self) -> Origin:
        """Its first position. Raises InputError."""
        for report in self._reports(_Degrees(0.0, 0.0)):
            if isinstance(report, PositionReport) and abs(report.antenna.north_m) < 85:
                return Origin(lat=report.antenna.north_m, lon=report.antenna.east_m)
        lacks = (
            f"of MMSI {self._asked}"
            if self._asked
            else "of the ship that made it (RMC, GGA, GNS, GLL or VDO)"
        )
        ships = suggestions(self._path)
        remedy = f"Choose a ship with --mmsi. These sail most: {ships}." if ships else "No ship sails in it."
        raise InputError(f"{self._path}: has no position {lacks}. {remedy}")

    def find_size(self) -> None:
        """It may first be heard long after the ship has begun to sail."""
        for report in self._reports(_Degrees(0.0, 0.0)):
            if not isinstance(report, PositionReport):
                self.contact.hear_static(report)
            if self.contact.size_known:
                return

    def trips(self, frame: LocalFrame) -> Iterator[Trip]:
        rows: list[tuple[float, ...]] = []
        for row in self._samples(frame):
            if rows and (
                not 0 < row[0] - rows[-1][0] <= LONGEST_GAP_S or row[0] - rows[0][0] > LONGEST_TRIP_S
            ):
                yield from _trip(rows)
                rows = []
            rows.append(row)
        yield from _trip(rows)

    def _samples(self, frame: LocalFrame) -> Iterator[tuple[float, ...]]:
        last_s, contact = -math.inf, self.contact
        for report in self._reports(frame):
            if not isinstance(report, PositionReport):
                contact.hear_static(report)
            elif math.hypot(*report.antenna) > MAX_DISTANCE_M:
                self.skipped[f"own position over {MAX_DISTANCE_M // 1000} km from the origin"] += 1
            elif report.time_s < last_s:
                self.skipped["own position out of order"] += 1
            elif report.time_s - last_s < SAMPLE_EVERY_S:
                continue
            elif not contact.believes(report):
                self.skipped["implausible own position"] += 1
            else:
                contact.hear_position(frame.on_the_plane(report))
                last_s = report.time_s
                if contact.speed_mps >= SAILS_FROM_MPS:
                    yield last_s, *report.antenna, contact.motion.course or 0.0, contact.speed_mps

    def _reports(self, frame: LocalFrame) -> Iterator[AisReport]:
        gnss, ais, gnss_s = NmeaDecoder(frame), AisDecoder(frame), -math.inf
        motion, is_ours = GroundMotion(-math.inf, 0.0, None), False
        for time_s, line in timed_lines(self._path, Counter()):
            if sentence := SENTENCE.search(line):
                if sender := sender_of(line):
                    is_ours = sender == self._asked if self._asked else sentence[0][3:6] == "VDO"
                for report in ais.decode(time_s, sentence[0], group_of(line)) if is_ours else ():
                    self.mmsi = self._asked or report.mmsi
                    if not (isinstance(report, PositionReport) and time_s - gnss_s < GNSS_LASTS_S):
                        yield report
            elif not self._asked and OWN_FIX.search(line):
                readings = gnss.decode(time_s, line)
                motion = next((each for each in readings if isinstance(each, GroundMotion)), motion)
                for place in (each for each in readings if isinstance(each, OwnPosition)):
                    gnss_s, report = time_s, PositionReport(time_s, 0, place.antenna, None, None, None)
                    fresh = time_s - motion.time_s <= SAMPLE_EVERY_S
                    yield (
                        replace(report, speed_mps=motion.speed_mps, course=motion.course) if fresh else report
                    )


def _trip(rows: list[tuple[float, ...]]) -> Iterator[Trip]:
    if rows and rows[-1][0] - rows[0][0] >= SHORTEST_TRIP_S:
        times, east, north, course, speeds_mps = np.array(rows).T.copy()
        yield Trip(times, east, north, unwrap(course), speeds_mps)


def sailing_most(path: Path) -> list[tuple[int, str]]:
    """The MMSIs and names of the ships with the most reports under way."""
    decoder, sailing, names = AisDecoder(_Degrees(0.0, 0.0)), Counter[int](), dict[int, str]()
    for time_s, line in timed_lines(path, Counter()):
        found = SENTENCE.search(line)
        for report in decoder.decode(time_s, found[0], group_of(line)) if found else ():
            if isinstance(report, PositionReport):
                sailing[report.mmsi] += (report.speed_mps or 0.0) > 2 * SAILS_FROM_MPS
            elif report.name:
                names[report.mmsi] = report.name
    return [
        (mmsi, names.get(mmsi, "no name")) for mmsi, count in sailing.most_common(MOST_SUGGESTED) if count
    ]


def suggestions(path: Path) -> str:
    return ", ".join(f"{mmsi} ({name})" for mmsi, name in sailing_most(path))
