"""What AIS_VESSEL means. A field that is not available holds 0, and only a flag says so."""

import math
from collections import Counter

from vaarweg.interfaces.ais.codes import HAMPERED, UNDER_SAIL, direction, static_reports
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.nmea.fields import UnusableError, position_at
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.messages import AisReport, PositionReport

SHIP_MMSIS = range(10_000_000, 1_000_000_000)  # ArduPilot lists base stations too, which begin with 00
SHORTEST_LEG_S, SHORTEST_LEG_M = 8.0, 10.0
MOST_VOTES = 5
MOST_SHIPS = 500
SAME_REPORT_S = 1.5  # the age is in whole seconds


class Targets:
    def __init__(self, frame: LocalFrame, skipped: Counter[str], unused: Counter[str]) -> None:
        self._frame, self._skipped, self._unused = frame, skipped, unused
        self._last: dict[int, tuple[float, object]] = {}
        self._unit = _SpeedUnit()

    def reports(self, now_s: float, ship: Message) -> list[AisReport]:
        if ship.MMSI not in SHIP_MMSIS:
            raise UnusableError("not a ship")
        time_s = now_s - ship.tslc
        if self._is_repeat(time_s, ship):
            self._unused["repeated AIS_VESSEL"] += 1
            return []
        sides_m = ship.dimension_bow, ship.dimension_stern, ship.dimension_port, ship.dimension_starboard
        name = ship.name.strip(" @") if _has(ship, "VALID_NAME") else None
        sized = _has(ship, "VALID_DIMENSIONS")
        reports = static_reports(time_s, ship.MMSI, name, sides_m if sized else (), ship.type)
        try:
            return [*reports, self._position(time_s, ship)]
        except UnusableError as error:
            self._skipped[str(error)] += 1
            return reports

    def _is_repeat(self, time_s: float, ship: Message) -> bool:
        """ArduPilot repeats a silent ship every 30 s, for ten minutes. That is no new measurement."""
        content = ship.to_dict() | {"tslc": 0}
        then_s, before = self._last.pop(ship.MMSI, (time_s, None))
        is_repeat: bool = content == before and abs(time_s - then_s) < SAME_REPORT_S
        self._last[ship.MMSI] = then_s if is_repeat else time_s, content
        if len(self._last) > MOST_SHIPS:
            del self._last[next(iter(self._last))]
        return is_repeat

    def _position(self, time_s: float, ship: Message) -> PositionReport:
        antenna, speed_mps = position_at(self._frame, ship.lat / 1e7, ship.lon / 1e7), None
        if _has(ship, "VALID_VELOCITY") and not _has(ship, "HIGH_VELOCITY"):
            speed_mps = self._unit.speed_mps(ship.MMSI, time_s, antenna, ship.velocity)
        course = direction(ship.COG / 100) if _has(ship, "VALID_COG") else None
        # The heading has no flag. ArduPilot also reads 0 as unknown.
        heading = direction(ship.heading / 100) if ship.heading else None
        shown = None, UNDER_SAIL.get(ship.navigational_status), HAMPERED.get(ship.navigational_status)
        return PositionReport(time_s, ship.MMSI, antenna, speed_mps, course, heading, *shown)


class _SpeedUnit:
    """Older firmware passes on AIS's tenths of a knot as cm/s, five times too slow. The tracks show which."""

    def __init__(self) -> None:
        self._last: dict[int, tuple[float, Point, int]] = {}
        self._votes = 0  # for tenths of a knot

    def speed_mps(self, mmsi: int, time_s: float, place: Point, count: int) -> float:
        then_s, before, count_before = self._last.pop(mmsi, (time_s, place, count))
        if time_s - then_s < SHORTEST_LEG_S:
            self._last[mmsi] = then_s, before, count_before
        else:
            self._last[mmsi] = time_s, place, count
            self._vote(math.dist(before, place), (count_before + count) / 200 * (time_s - then_s))
        if len(self._last) > MOST_SHIPS:
            del self._last[next(iter(self._last))]
        return count * (KNOT_MPS / 10 if self._votes > 0 else 0.01)

    def _vote(self, sailed_m: float, by_cmps_m: float) -> None:
        if sailed_m > SHORTEST_LEG_M:
            vote = (4 * by_cmps_m < sailed_m < 6.5 * by_cmps_m) - (by_cmps_m / 2 < sailed_m < 2 * by_cmps_m)
            self._votes = max(-MOST_VOTES, min(MOST_VOTES, self._votes + vote))


def _has(ship: Message, flag: str) -> bool:
    return bool(ship.flags & getattr(dialect(), f"AIS_FLAGS_{flag}"))
