"""A class A AIS transponder, with its reporting intervals and its resolution."""

import math
import random

from nautical.geometry import KNOT_MPS
from nautical.messages import AisReport, Dimensions, PositionReport, StaticReport
from simulation.dynamics import Ship

STATIC_EVERY_S = 360.0
CHANGING_COURSE = math.radians(5) / 15  # per second: 5 degrees off the mean of the last half minute
ANTENNA_FROM_STERN = 0.1  # of her length: the wheelhouse is aft


def reporting_interval_s(speed_mps: float, changing_course: bool) -> float:
    """For a ship under way, after ITU-R M.1371."""
    if speed_mps <= 14 * KNOT_MPS:
        return 10 / 3 if changing_course else 10.0
    return 2.0 if changing_course or speed_mps > 23 * KNOT_MPS else 6.0


class Transponder:
    def __init__(self, ship: Ship, chance: random.Random) -> None:
        self._ship = ship
        self._last_position_s = -chance.uniform(0, 10)
        self._next_static_s = chance.uniform(0, STATIC_EVERY_S)

    def already_heard(self) -> list[AisReport]:
        """She has been under way, and in range, since before the run began."""
        return [self._static(), self._position()]

    def due(self) -> list[AisReport]:
        now_s, reports = self._ship.state.time_s, list[AisReport]()
        if now_s >= self._next_static_s:
            self._next_static_s += STATIC_EVERY_S
            reports.append(self._static())
        interval_s = reporting_interval_s(
            self._ship.state.speed_mps, abs(self._ship.rate_of_turn) > CHANGING_COURSE
        )
        if now_s >= self._last_position_s + interval_s:
            self._last_position_s = now_s
            reports.append(self._position())
        return reports

    def _static(self) -> StaticReport:
        vessel = self._ship.vessel
        stern_m, side_m = ANTENNA_FROM_STERN * vessel.hull.length_m, vessel.hull.beam_m / 2
        dimensions = Dimensions(vessel.hull.length_m - stern_m, stern_m, side_m, side_m)
        return StaticReport(self._ship.state.time_s, vessel.mmsi, vessel.name, dimensions)

    def _position(self) -> PositionReport:
        state, vessel, velocity = self._ship.state, self._ship.vessel, self._ship.ground_velocity
        return PositionReport(
            state.time_s,
            vessel.mmsi,
            state.position.moved(state.heading, (ANTENNA_FROM_STERN - 0.5) * vessel.hull.length_m),
            speed_mps=round(math.hypot(*velocity) / KNOT_MPS, 1) * KNOT_MPS,
            course=math.radians(round(math.degrees(math.atan2(*velocity)), 1) % 360),
            heading=math.radians(round(math.degrees(state.heading)) % 360),
        )
