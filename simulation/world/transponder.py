"""AIS transponders of class A and class B, with their reporting intervals and their resolution."""

import math
import random
from dataclasses import replace

from vaarweg.interfaces.ais import codes
from vaarweg.nautical.geometry import KNOT_MPS
from vaarweg.nautical.messages import AisReport, Dimensions, PositionReport, StaticReport
from vaarweg.nautical.particulars import Propulsion
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.instruments import Measured, Receiver

UNDER_SAIL: dict[Propulsion | None, bool] = {Propulsion.SAIL: True, Propulsion.MOTOR: False}
STATIC_EVERY_S = 360.0
CHANGING_COURSE = math.radians(5) / 15  # per second: 5 degrees off the mean of the last half minute
ANTENNA_FROM_STERN = 0.1  # of the length: the wheelhouse is aft


def reporting_interval_s(speed_mps: float, changing_course: bool) -> float:
    """For a ship under way, after ITU-R M.1371."""
    if speed_mps <= 14 * KNOT_MPS:
        return 10 / 3 if changing_course else 10.0
    return 2.0 if changing_course or speed_mps > 23 * KNOT_MPS else 6.0


class Transponder:
    def __init__(self, ship: Ship, chance: random.Random, intervals: float = 1.0) -> None:
        """`intervals` is a factor on all its times, for a scale model."""
        self.blue_sign = False
        self.receiver: Receiver | None = None  # without one it reports the truth
        self._ship, self._intervals = ship, intervals
        self._last_position_s = -intervals * chance.uniform(0, 10)
        self._next_static_s = intervals * chance.uniform(0, STATIC_EVERY_S)

    def already_heard(self) -> list[AisReport]:
        """The ship has been under way, and in range, since before the run began."""
        return [*self._static(), self._position()]

    def due(self) -> list[AisReport]:
        now_s, reports = self._ship.state.time_s, list[AisReport]()
        if now_s >= self._next_static_s:
            self._next_static_s += self._intervals * STATIC_EVERY_S
            reports += self._static()
        if now_s >= self._last_position_s + self._intervals * self._interval_s():
            self._last_position_s = now_s
            reports.append(self._position())
        return reports

    def _interval_s(self) -> float:
        turning = self._intervals * abs(self._ship.rate_of_turn) > CHANGING_COURSE
        return reporting_interval_s(self._ship.state.speed_mps, turning)

    def _static(self) -> list[StaticReport]:
        """The particulars pass through the code tables, and lose what AIS cannot say."""
        vessel, now_s = self._ship.vessel, self._ship.state.time_s
        stern_m, side_m = ANTENNA_FROM_STERN * vessel.hull.length_m, vessel.hull.beam_m / 2
        dimensions = Dimensions(vessel.hull.length_m - stern_m, stern_m, side_m, side_m)
        by_type = codes.SHIP_TYPES.get(codes.ship_type_of(vessel.particulars))
        reports = [StaticReport(now_s, vessel.mmsi, vessel.name, dimensions, particulars=by_type)]
        if eri_type := codes.eri_type_of(vessel.particulars):
            by_type = codes.ERI_TYPES[eri_type]
            reports.append(StaticReport(now_s, vessel.mmsi, None, None, vessel.hull, by_type))
        return reports

    def _position(self) -> PositionReport:
        state, vessel = self._ship.state, self._ship.vessel
        antenna = state.position.moved(state.heading, (ANTENNA_FROM_STERN - 0.5) * vessel.hull.length_m)
        true = Measured(antenna, self._ship.ground_velocity, state.heading)
        antenna, velocity, heading = self.receiver.measure(state.time_s, true) if self.receiver else true
        under_sail = UNDER_SAIL.get(vessel.particulars.propulsion)
        status = codes.status_of(under_sail, vessel.particulars.hampered)
        return PositionReport(
            state.time_s,
            vessel.mmsi,
            antenna,
            speed_mps=round(math.hypot(*velocity) / KNOT_MPS, 1) * KNOT_MPS,
            course=math.radians(round(math.degrees(math.atan2(*velocity)), 1) % 360),
            heading=math.radians(round(math.degrees(heading)) % 360),
            blue_sign=self.blue_sign,
            under_sail=codes.UNDER_SAIL.get(status),
            hampered=codes.HAMPERED.get(status),
        )


class ClassBTransponder(Transponder):
    """Of a small craft. It sends no status, blue sign or Inland data, and seldom has a compass."""

    def _interval_s(self) -> float:
        return 30.0 if math.hypot(*self._ship.ground_velocity) > 2 * KNOT_MPS else 180.0

    def _static(self) -> list[StaticReport]:
        return super()._static()[:1]

    def _position(self) -> PositionReport:
        return replace(super()._position(), heading=None, blue_sign=None, under_sail=None, hampered=None)


TRANSPONDERS = {"A": Transponder, "B": ClassBTransponder}
