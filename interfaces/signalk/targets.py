"""Other ships from Signal K, put back together as AIS reports."""

from collections import Counter, OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from vaarweg.interfaces.ais import codes
from vaarweg.interfaces.nmea.fields import UnusableError
from vaarweg.interfaces.signalk import deltas
from vaarweg.interfaces.signalk.deltas import COURSE, HEADING, POSITION, SPEED
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import AisReport, Dimensions, PositionReport, StaticReport

OLDEST_S = 600.0  # after which a ship at rest is forgotten
TOGETHER_S = 0.5  # the parts of one report, where the server sends each path by itself
MOST_SHIPS = 2000
STATES = {  # as AIS numbers them. The spelling is Signal K's
    "motoring": 0,
    "not under command": 2,
    "restricted manouverability": 3,
    "constrained by draft": 4,
    "fishing": 7,
    "sailing": 8,
}
MANOEUVRES = {"not engaged": 1, "engaged": 2}


def _inner(value: object, key: str) -> object:
    return value.get(key) if isinstance(value, dict) else value


def _name(value: object) -> str | None:
    text = value[: deltas.MOST_NAME_CHARS] if isinstance(value, str) else ""
    return "".join(filter(str.isprintable, text)).strip() or None


STATE, MANOEUVRE = "navigation.state", "navigation.specialManeuver"
MOVING: dict[str, Callable[[Any], Any]] = {
    SPEED: lambda value: deltas.number(value, 0, deltas.FASTEST_MPS),
    COURSE: deltas.direction,
    HEADING: deltas.direction,
    STATE: lambda value: STATES.get(str(value)),
    MANOEUVRE: lambda value: MANOEUVRES.get(str(value).lower()),
}
FIXED: dict[str, Callable[[Any], Any]] = {
    "name": _name,
    "design.length": lambda value: deltas.number(_inner(value, "overall"), 0, 1022),
    "design.beam": lambda value: deltas.number(value, 0, 126),
    "sensors.ais.fromBow": lambda value: deltas.number(value, 0, 511),
    "sensors.ais.fromCenter": lambda value: deltas.number(value, -63, 63),  # to starboard
    "design.aisShipType": lambda value: deltas.number(_inner(value, "id"), 0, 255),
}
READ = POSITION, *MOVING, *FIXED


@dataclass
class _Ship:
    values: dict[str, Any] = field(default_factory=dict)
    times_s: dict[str, float] = field(default_factory=dict)


class Targets:
    def __init__(self, frame: LocalFrame, skipped: Counter[str]) -> None:
        self._skipped = skipped
        self._readers = {POSITION: lambda value: deltas.position(frame, value)} | MOVING | FIXED
        self._ships: OrderedDict[int, _Ship] = OrderedDict()
        self._waiting: dict[int, float] = {}  # since when, for the rest of a position report

    def reports(self, now_s: float, time_s: float, mmsi: int, values: dict[str, Any]) -> list[AisReport]:
        """`time_s` is when the server got these values."""
        ship, taken = self._ship(mmsi), set[str]()
        for path in (each for each in READ if each in values):
            try:
                value = self._readers[path](values[path])
                if path == POSITION and now_s - time_s > OLDEST_S:
                    raise UnusableError("AIS position too old")
                if path == POSITION and (time_s, value) == (ship.times_s.get(path), ship.values.get(path)):
                    raise UnusableError("repeated value")
            except UnusableError as error:
                self._skipped[str(error)] += 1
            else:
                if path in FIXED or time_s >= ship.times_s.get(path, time_s):
                    ship.values[path], ship.times_s[path] = value, time_s
                    taken.add(path)
        # A name and a size do not age.
        reports = _static(now_s, mmsi, ship) if taken & FIXED.keys() else []
        if POSITION in taken and len(values) > 1:
            self._waiting.pop(mmsi, None)
            reports.append(_position(mmsi, ship))
        elif POSITION in taken:
            self._waiting.setdefault(mmsi, now_s)
        return reports

    def due(self, now_s: float) -> list[AisReport]:
        """The positions that have waited long enough for their speed and course."""
        reports: list[AisReport] = []
        while self._waiting and now_s - self._waiting[mmsi := next(iter(self._waiting))] >= TOGETHER_S:
            del self._waiting[mmsi]
            reports.append(_position(mmsi, self._ships[mmsi]))
        return reports

    def _ship(self, mmsi: int) -> _Ship:
        ship = self._ships.setdefault(mmsi, _Ship())
        self._ships.move_to_end(mmsi)
        if len(self._ships) > MOST_SHIPS:
            self._waiting.pop(self._ships.popitem(last=False)[0], None)
        return ship


def _position(mmsi: int, ship: _Ship) -> PositionReport:
    """The server keeps a speed or a heading that a later report no longer gives. That one is not used."""
    time_s = ship.times_s[POSITION]
    speed_mps, course, heading, state, manoeuvre = (
        ship.values[path] if path in ship.values and abs(ship.times_s[path] - time_s) <= TOGETHER_S else None
        for path in MOVING
    )
    status = codes.NO_STATUS if state is None else state
    shown = codes.BLUE_SIGN.get(manoeuvre or 0), codes.UNDER_SAIL.get(status), codes.HAMPERED.get(status)
    return PositionReport(time_s, mmsi, ship.values[POSITION], speed_mps, course, heading, *shown)


def _static(time_s: float, mmsi: int, ship: _Ship) -> list[AisReport]:
    name, length_m, beam_m, to_bow_m, aside_m, ship_type = map(ship.values.get, FIXED)
    empty = StaticReport(time_s, mmsi)
    report = replace(empty, name=name, particulars=codes.SHIP_TYPES.get(int(ship_type or codes.NO_TYPE)))
    if length_m and beam_m:
        to_port_m = beam_m / 2 + (aside_m or 0.0)
        if to_bow_m is not None and to_bow_m <= length_m and 0 <= to_port_m <= beam_m:
            sides = Dimensions(to_bow_m, length_m - to_bow_m, to_port_m, beam_m - to_port_m)
            report = replace(report, dimensions=sides)
        else:  # where the antenna stands is not known
            report = replace(report, inland_hull=Hull(length_m, beam_m))
    return [] if report == empty else [report]
