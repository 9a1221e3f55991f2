"""What the simulated ArduPilot boat measures, and its list of AIS targets, as the fields of messages."""

import math
from dataclasses import dataclass, field
from typing import TypeAlias

from vaarweg.interfaces.ais.codes import ship_type_of, status_of
from vaarweg.interfaces.mavlink.dialect import dialect
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import AisReport, PositionReport, StaticReport
from vaarweg.simulation.desk.devices import Installation

REPEATED_AFTER_S, FORGOTTEN_AFTER_S = 30.0, 600.0  # the second is AIS_TIME_OUT
NO_HEADING = 51_100
SIDES = "bow", "stern", "port", "starboard"

Fields: TypeAlias = dict[str, object]


@dataclass
class _Listed:
    position: PositionReport | None = None
    static: Fields = field(default_factory=lambda: {"name": b""})
    static_flags: int = 0
    heard_s: float = 0.0
    sent_s: float = -math.inf


class ArduPilotInstruments:
    def __init__(self, aboard: Installation) -> None:
        mav = dialect()
        self._aboard = aboard
        self._ships: dict[int, _Listed] = {}
        self.fix_type = mav.GPS_FIX_TYPE_3D_FIX  # the position is sent whatever this says
        self.ekf_flags = mav.EKF_ATTITUDE | mav.EKF_VELOCITY_HORIZ | mav.EKF_POS_HORIZ_ABS

    def readings(self) -> dict[str, Fields]:
        ship, boot_ms = self._aboard.ship, int(1000 * self._aboard.now_s()) % 2**32
        place, speed_cmps = ship.state.position, 100 * math.hypot(*ship.ground_velocity)
        course = math.radians(self._cdeg(math.atan2(*ship.ground_velocity), place) / 100)
        return {
            "GPS_RAW_INT": {"fix_type": self.fix_type, **self.degrees(place)},
            "EKF_STATUS_REPORT": {"flags": self.ekf_flags},
            "GLOBAL_POSITION_INT": {
                "time_boot_ms": boot_ms,
                **self.degrees(place),
                "vx": round(speed_cmps * math.cos(course)),
                "vy": round(speed_cmps * math.sin(course)),
                "hdg": self._cdeg(ship.state.heading, place),
            },
            "ATTITUDE": {"time_boot_ms": boot_ms, "yawspeed": ship.rate_of_turn},
        }

    def hear(self, traffic: list[AisReport]) -> None:
        for report in traffic:
            ship = self._ships.setdefault(report.mmsi, _Listed())
            if isinstance(report, PositionReport):
                ship.position, ship.heard_s, ship.sent_s = report, self._aboard.now_s(), -math.inf
            elif not report.inland_hull:  # ArduPilot does not read Inland AIS
                _note(ship, report)

    def ships_due(self, most: int = 100) -> list[Fields]:
        now_s, due = self._aboard.now_s(), list[Fields]()
        for mmsi, ship in list(self._ships.items()):
            if ship.position and now_s - ship.heard_s >= FORGOTTEN_AFTER_S:
                del self._ships[mmsi]
            elif ship.position and now_s - ship.sent_s > REPEATED_AFTER_S and len(due) < most:
                self._ships[mmsi] = self._ships.pop(mmsi)  # they take turns
                ship.sent_s, age_s = now_s, min(int(now_s - ship.heard_s), 0xFFFF)
                due.append(self._target(ship.position, ship.static_flags) | ship.static | {"tslc": age_s})
        return due

    def _target(self, report: PositionReport, flags: int) -> Fields:
        mav, place = dialect(), report.antenna
        flags |= mav.AIS_FLAGS_VALID_COG * (report.course is not None)
        flags |= mav.AIS_FLAGS_VALID_VELOCITY * (report.speed_mps is not None)
        return {
            "MMSI": report.mmsi,
            **self.degrees(place),
            "COG": 0 if report.course is None else self._cdeg(report.course, place),
            "heading": NO_HEADING if report.heading is None else self._cdeg(report.heading, place),
            "velocity": round(100 * (report.speed_mps or 0.0)),
            "navigational_status": status_of(report.under_sail, report.hampered),
            "callsign": b"",
            "flags": flags,
        }

    def degrees(self, place: Point) -> Fields:
        lat_deg, lon_deg = self._aboard.frame.to_wgs84(place)
        return {"lat": round(lat_deg * 1e7), "lon": round(lon_deg * 1e7)}

    def _cdeg(self, direction: float, place: Point) -> int:
        return round(100 * math.degrees(direction - self._aboard.frame.north_at(place))) % 36_000


def _note(ship: _Listed, report: StaticReport) -> None:
    if report.name:
        ship.static["name"] = report.name.upper().encode("ascii", errors="replace")[:20]
        ship.static_flags |= dialect().AIS_FLAGS_VALID_NAME
    if size := report.dimensions:
        for side in SIDES:
            ship.static[f"dimension_{side}"] = math.ceil(getattr(size, f"to_{side}_m"))
        ship.static_flags |= dialect().AIS_FLAGS_VALID_DIMENSIONS
    if report.particulars:
        ship.static["type"] = ship_type_of(report.particulars)
