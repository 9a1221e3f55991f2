"""The own ship's state, from its sensors' readings. It has no I/O and no clock."""

import cmath
import math
from collections import Counter

from vaarweg.config.ship import OwnVessel
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import clamp, resolve, wrap
from vaarweg.nautical.messages import RadarReport
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RadarBearing,
    RadarPosition,
    RateOfTurn,
    Reading,
    TrueHeading,
    Variation,
)
from vaarweg.nautical.vessel import Fix
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.navigation.filter import as_point, as_vector
from vaarweg.onboard.navigation.leeway import Leeway
from vaarweg.onboard.navigation.sources import Estimate, FilterSettings
from vaarweg.onboard.navigation.turn_check import TurnCheck

VELOCITY_NOISE_MPS = 0.08
RATE_OF_TURN_NOISE = math.radians(0.3)
AT_REST_MPS = 0.25
COURSE_SHOWS_FROM_MPS = 0.5
VARIATION_KEPT_S = 600.0
TARGETS_PER_RADAR = 1000  # so that two radars' numbers do not clash


class Navigator:
    def __init__(self, vessel: OwnVessel, waterway: Waterway, frame: LocalFrame | None = None) -> None:
        """Readings are from true north, and the fix is on the plane of `frame`."""
        self._vessel = vessel
        self.waterway, self._frame = waterway, frame
        self.north = 0.0  # the heading of true north on the plane, at the ship
        self._antenna, self._heading = (Estimate(tuning) for tuning in _tunings(vessel))
        self._leeway = Leeway(vessel.vessel(vessel.mmsi))
        self._variation: Variation | None = None
        self._turn_checks: dict[int, TurnCheck] = {}  # by the rank of the source
        self.dropped: Counter[str] = Counter()

    def hear(self, rank: int, reading: Reading) -> list[RadarReport]:
        """Rank 0 is the best source. Only a radar's readings bring reports."""
        north = self.north
        match reading:
            case OwnPosition(time_s, antenna):
                if not self._antenna.hear(rank, time_s, as_vector(antenna)):
                    self.dropped["implausible position"] += 1
                elif self._frame:
                    self.north = self._frame.north_at(antenna)
                if fix := self.fix(time_s):
                    self._leeway.observe(fix)
            case GroundMotion(time_s, speed_mps, course):
                if course is not None:
                    velocity = cmath.rect(speed_mps, course + north)
                    self._antenna.hear_rate(rank, time_s, velocity, VELOCITY_NOISE_MPS)
                elif speed_mps < AT_REST_MPS:
                    self._antenna.hear_rate(rank, time_s, 0j, VELOCITY_NOISE_MPS + speed_mps)
            case TrueHeading(time_s, heading):
                self._hear_heading(2 * rank, time_s, heading + north)
            case MagneticHeading(time_s, heading):
                if (variation := self._variation_for(reading)) is None:
                    self.dropped["magnetic heading with no variation"] += 1
                else:  # it ranks just below a true heading from the same source
                    self._hear_heading(2 * rank + 1, time_s, heading + variation + north)
            case Variation():
                self._variation = reading
            case RateOfTurn(time_s, radians_per_s):
                self._hear_rate_of_turn(rank, time_s, radians_per_s)
            case RadarPosition(time_s, target, position):
                return [RadarReport(time_s, rank * TARGETS_PER_RADAR + target, position, None, None)]
            case RadarBearing():
                return self._place(rank, reading, north)
        return []

    def fix(self, now_s: float) -> Fix | None:
        """None while the position or the heading is stale. Astern is no speed, unless it can be ordered."""
        velocity = self._antenna.rate
        if velocity is None or not (self.has_position(now_s) and self.has_heading(now_s)):
            return None
        heading, starboard_m = self._heading.at(now_s).real % math.tau, self._vessel.antenna_starboard_m
        centre = as_point(self._antenna.at(now_s)).moved(heading, -self._vessel.antenna_ahead_m, -starboard_m)
        through_water = as_point(velocity - as_vector(self.waterway.current_at(centre)))
        ahead_mps, aside_mps = resolve(*through_water, math.sin(heading), math.cos(heading))
        turn = (self._heading.rate or 0j).real
        sway_mps = aside_mps - turn * self._vessel.antenna_ahead_m
        swing_mps = turn * starboard_m  # the inside of a turn is slower
        speed_mps = max(-math.inf if self._vessel.max_astern_mps else 0.0, ahead_mps + swing_mps)
        return Fix(now_s, centre, heading, speed_mps, 0.0, sway_mps, turn, self._leeway.starboard_mps)

    def fix_by_course(self, now_s: float) -> Fix | None:
        """For advice without a compass. Under way, the bow points about along the course."""
        if not self.has_position(now_s):
            return None
        antenna, vessel = as_point(self._antenna.at(now_s)), self._vessel
        velocity = (self._antenna.rate or 0j) - as_vector(self.waterway.current_at(antenna))
        if abs(velocity) < min(COURSE_SHOWS_FROM_MPS, vessel.speed_mps / 2):
            return None
        heading = cmath.phase(velocity) % math.tau
        centre = antenna.moved(heading, -vessel.antenna_ahead_m, -vessel.antenna_starboard_m)
        return Fix(now_s, centre, heading, abs(velocity))

    def has_position(self, now_s: float) -> bool:
        """A receiver that gives no speed needs two fixes."""
        return self._antenna.is_fresh(now_s) and self._antenna.rate is not None

    def has_heading(self, now_s: float) -> bool:
        return self._heading.is_fresh(now_s)

    def in_use(self, now_s: float) -> dict[str, int]:
        """The rank of the source of "position" and of "heading". A stale one is left out."""
        ranks = {}
        if self.has_position(now_s) and self._antenna.rank is not None:
            ranks["position"] = self._antenna.rank
        if self.has_heading(now_s) and self._heading.rank is not None:
            ranks["heading"] = self._heading.rank // 2
        return ranks

    def _hear_heading(self, rank: int, time_s: float, heading: float) -> None:
        if self.has_heading(time_s):  # the filter must see no jump at north
            expected = self._heading.at(time_s).real
            heading = expected + wrap(heading - expected)
        if not self._heading.hear(rank, time_s, heading):
            self.dropped["implausible heading"] += 1
        if rank == self._heading.rank:
            for check in self._turn_checks.values():
                check.hear_heading(time_s, heading)

    def _hear_rate_of_turn(self, rank: int, time_s: float, radians_per_s: float) -> None:
        check = self._turn_checks.get(rank) or self._turn_checks.setdefault(rank, TurnCheck())
        check.hear_rate(time_s, radians_per_s)
        if check.trusted:
            self._heading.hear_rate(rank, time_s, radians_per_s, RATE_OF_TURN_NOISE)
        else:
            self.dropped["rate of turn that the compass contradicts"] += 1

    def _variation_for(self, reading: MagneticHeading) -> float | None:
        if reading.variation is not None:
            return reading.variation
        if self._variation and reading.time_s - self._variation.time_s <= VARIATION_KEPT_S:
            return self._variation.variation
        return None if self._vessel.variation_deg is None else math.radians(self._vessel.variation_deg)

    def _place(self, rank: int, echo: RadarBearing, north: float) -> list[RadarReport]:
        """The scanner is taken to stand at the GNSS antenna."""
        time_s = echo.time_s
        if not self._antenna.is_fresh(time_s) or (echo.from_bow and not self.has_heading(time_s)):
            self.dropped["radar target with no own fix"] += 1
            return []
        bearing = echo.bearing + (self._heading.at(time_s).real if echo.from_bow else north)
        position = as_point(self._antenna.at(time_s)).moved(bearing, echo.range_m)
        target = rank * TARGETS_PER_RADAR + echo.target
        course = None if echo.course is None else echo.course + north
        return [RadarReport(time_s, target, position, echo.speed_mps, course)]


def _tunings(vessel: OwnVessel) -> tuple[FilterSettings, FilterSettings]:
    """For the position and the heading. A small boat is more agile, so its filters are quicker."""
    size = math.sqrt(vessel.length_m)
    position = FilterSettings(
        agility=0.25,
        noise=clamp(size / 5, 0.3, 2.0),
        jump=max(1.5, vessel.beam_m / 2),
        disagreement=max(20.0, vessel.length_m),
        blend_per_s=0.1 * vessel.speed_mps,
    )
    heading = FilterSettings(
        agility=0.6 / vessel.length_m,
        noise=math.radians(1),
        jump=math.radians(clamp(90 / size, 10, 60)),
        disagreement=math.radians(30),
        blend_per_s=math.radians(1),
    )
    return position, heading
