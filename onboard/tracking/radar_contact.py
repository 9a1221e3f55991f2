"""What the radar has said about one target."""

import cmath
import math
from dataclasses import dataclass

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.identities import RadarId
from vaarweg.nautical.messages import Dimensions, PositionReport, RadarReport
from vaarweg.onboard.navigation.filter import Smoother, as_point, as_vector
from vaarweg.onboard.tracking.ais_contact import FASTEST_MPS, AisContact
from vaarweg.onboard.tracking.motion import EchoMotion
from vaarweg.onboard.tracking.sizes import StatedSize

# A radar gives no size, so a target is as long as the longest single ship, with the echo at its middle.
CAUTIOUS = Dimensions(to_bow_m=67.5, to_stern_m=67.5, to_port_m=7.5, to_starboard_m=7.5)
KEPT_S = 30.0  # a bridge hides a ship for several scans
AGILITY_MPS2 = 0.15
POSITION_NOISE_M = 5.0
VELOCITY_NOISE_MPS = 0.2
MOTION_KNOWN_AFTER_S = 2.0  # from positions alone
ECHO_WANDERS_M = 50.0
OTHER_MOTION_MPS = 1.5


@dataclass(frozen=True)
class KnownShip:
    """Where AIS or its own plan puts a ship at one moment."""

    mmsi: int
    hull: Hull
    centre: Point
    heading: float
    velocity: complex
    antenna: Point


class RadarContact:
    def __init__(self, first: RadarReport) -> None:
        self.mmsi = RadarId.numbered(first.target)
        self.ship = AisContact(first.time_s, size=StatedSize(CAUTIOUS), motion=EchoMotion(first.time_s))
        self.owner: int | None = None  # the MMSI of the ship whose echo this is
        self.moved_with_owner = False  # and was not merely seen in the same place
        self._to_antenna = 0j
        self._first_s = first.time_s
        self._filter = Smoother(first.time_s, AGILITY_MPS2, POSITION_NOISE_M)
        self._filter.restart_at(as_vector(first.position))
        self.velocity: complex | None = None

    @property
    def position(self) -> Point:
        return as_point(self._filter.value)

    @property
    def time_s(self) -> float:
        return self._filter.time_s

    def is_fresh(self, now_s: float) -> bool:
        return now_s - self.time_s <= KEPT_S

    def continues_with(self, report: RadarReport) -> bool:
        """A radar gives the number of a lost target to the next one."""
        elapsed_s, unsure_mps = report.time_s - self.time_s, FASTEST_MPS if self.velocity is None else 3.0
        expected = self._filter.value + (self.velocity or 0j) * elapsed_s
        off_m = abs(as_vector(report.position) - expected)
        return self.is_fresh(report.time_s) and off_m <= ECHO_WANDERS_M + unsure_mps * elapsed_s

    def hear(self, report: RadarReport) -> None:
        self._filter.advance(report.time_s)
        self._filter.measure(as_vector(report.position))
        has_vector = report.speed_mps == 0 or (report.speed_mps is not None and report.course is not None)
        if has_vector:
            velocity = cmath.rect(report.speed_mps or 0.0, report.course or 0.0)
            self._filter.measure_rate(velocity, VELOCITY_NOISE_MPS)
        if has_vector or self.velocity is not None or report.time_s - self._first_s >= MOTION_KNOWN_AFTER_S:
            self.velocity = self._filter.rate
        self.ship.hear_position(self._report(self.mmsi, self.position))

    def fits(self, ship: KnownShip, off_hull_m: float) -> bool:
        """Whether the echo lies on the ship's hull and moves with it, as far as its motion is known."""
        ahead_m, aside_m = self.position.seen_from(ship.centre, ship.heading)
        room, other_mps = ship.hull.grown(off_hull_m), OTHER_MOTION_MPS + 2 * self._filter.rate_error
        on_hull = abs(ahead_m) <= room.length_m / 2 and abs(aside_m) <= room.beam_m / 2
        return on_hull and (self.velocity is None or abs(self.velocity - ship.velocity) <= other_mps)

    def belong_to(self, ship: KnownShip) -> None:
        self.owner, self._to_antenna = ship.mmsi, as_vector(ship.antenna) - self._filter.value
        self.moved_with_owner = self.velocity is not None

    def as_ais_of(self, mmsi: int) -> PositionReport:
        """What the ship's transponder would say now."""
        return self._report(mmsi, as_point(self._filter.value + self._to_antenna))

    def _report(self, mmsi: int, place: Point) -> PositionReport:
        if self.velocity is None:
            # Not None, or a speed would be worked out from two noisy echoes a moment apart.
            return PositionReport(self.time_s, mmsi, place, 0.0, None, None)
        course = cmath.phase(self.velocity) % math.tau
        return PositionReport(self.time_s, mmsi, place, abs(self.velocity), course, None)
