"""A ship that holds its course and speed whatever happens, and the messages about it."""

import math
from dataclasses import dataclass, field

import numpy as np

from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point, compass_deg
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, Intention, PositionReport, StaticReport
from vaarweg.nautical.tracks import Track
from vaarweg.simulation.desk.aivdm import aivdm

POSITION_EVERY_S, STATIC_EVERY_S, ECHO_EVERY_S, PLAN_EVERY_S = 10, 360, 3, 4
PLAN_AFTER_S = np.linspace(0.0, 300.0, 11)
NAUTICAL_MILE_M = 1852.0


@dataclass
class ScriptedShip:
    mmsi: int
    hull: Hull
    start: Point
    course: float
    speed_mps: float
    since_s: float
    on_ais: bool = True
    on_radar: bool = False
    cooperates: bool = False  # it sends its plan, and reacts to no other
    duties: dict[int, Duty] = field(default_factory=dict)  # as its messages state them

    @property
    def name(self) -> str:
        return f"SHIP {self.mmsi}"

    def position(self, now_s: float) -> Point:
        return self.start.moved(self.course, self.speed_mps * (now_s - self.since_s))

    def sentences(self, now_s: float, frame: LocalFrame, radar_at: Point) -> list[str]:
        """Those that are due in this second."""
        age_s, lines = round(now_s - self.since_s), []
        if self.on_ais and age_s % STATIC_EVERY_S == 1:
            end_m, side_m = self.hull.length_m / 2, self.hull.beam_m / 2
            size = Dimensions(end_m, end_m, side_m, side_m)
            lines += aivdm(StaticReport(now_s, self.mmsi, self.name, size), frame)
        if self.on_ais and age_s % POSITION_EVERY_S == 1:
            motion = self.speed_mps, self.course, self.course
            lines += aivdm(PositionReport(now_s, self.mmsi, self.position(now_s), *motion), frame)
        if self.on_radar and age_s % ECHO_EVERY_S == 0:
            lines.append(self._echo(*self.position(now_s).seen_from(radar_at, 0.0)))
        return lines

    def plan(self, now_s: float) -> Intention | None:
        """If one is due in this second."""
        age_s = round(now_s - self.since_s)
        if not self.cooperates or age_s % PLAN_EVERY_S:
            return None
        times = now_s + PLAN_AFTER_S
        east, north = np.array([self.position(time_s) for time_s in times.tolist()]).T
        track = Track(times, east, north, np.full(len(times), self.course))
        return Intention(
            time_s=now_s,
            mmsi=self.mmsi,
            sequence=age_s,
            name=self.name,
            hull=self.hull,
            displacement_t=2 * self.hull.length_m * self.hull.beam_m,
            follows_starboard_side=True,
            track=track,
            proposal=track,
            duties=self.duties,
            cannot_clear=frozenset(),
            rounds=1,
            settled=True,
            next_cycle_in_s=PLAN_EVERY_S,
            expires_in_s=8 * PLAN_EVERY_S,
        )

    def _echo(self, north_m: float, east_m: float) -> str:
        miles = math.hypot(east_m, north_m) / NAUTICAL_MILE_M
        place = f"{miles:.4f}", f"{compass_deg(math.atan2(east_m, north_m)):.1f}", "T"
        vector = f"{self.speed_mps / KNOT_MPS:.1f}", f"{compass_deg(self.course):.1f}", "T"
        return sentence("RATTM", str(self.mmsi % 1000), *place, *vector, "", "", "N", "", "T", "", "", "A")
