"""The ship's lidars. This places their scans on the chart, and notices when one falls silent."""

import math
from collections.abc import Sequence

import numpy as np

from vaarweg.guidance.planning import Neighbour
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Scan, Scanner
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.lidar.filtering import are_unexplained, placed
from vaarweg.onboard.lidar.obstacles import Obstacle, Obstacles
from vaarweg.onboard.lidar.places import Box
from vaarweg.onboard.lidar.poses import Poses
from vaarweg.onboard.lidar.view import Coverage, View
from vaarweg.onboard.navigation.filter import as_vector
from vaarweg.onboard.tracking.target import Target

SILENT_AFTER_S = 2.5
SCANS_APART_ROOT_LENGTHS = 0.12  # seconds, for each root of a metre. Scans that come sooner add nothing
MOST_APART_S = 0.45
# How far off a ship's expected hull a return still belongs to that ship.
PEER_BEAMS = 0.5
REPORTED_BEAMS = 1.0
LATE_S = 1.0


class _Lidar:
    def __init__(self, settings: Scanner, beam_m: float) -> None:
        self.settings = settings
        self.coverage = Coverage(settings.range_m, beam_m, settings.mounting().yaw)
        self.heard_s: float | None = None
        self.used_s: float | None = None  # its last scan that could be placed
        self.origin = 0j  # of that scan


class LidarWatch:
    def __init__(self, passage: Passage, lidars: Sequence[Scanner]) -> None:
        self.passage = passage
        self._lidars = {each.name: _Lidar(each, passage.vessel.hull.beam_m) for each in lidars}
        self._obstacles = Obstacles(passage.vessel)
        self._apart_s = min(SCANS_APART_ROOT_LENGTHS * math.sqrt(passage.vessel.hull.length_m), MOST_APART_S)
        self._poses = Poses(passage.vessel.hull.beam_m)
        self._boxed: tuple[Fix, list[Obstacle]] | None = None  # every round of a cycle asks
        self._first_s: float | None = None
        self._ships: Sequence[Target] = ()
        self._expected_s = -math.inf

    def take_fix(self, fix: Fix) -> None:
        if self._lidars:
            self._poses.take(fix)
        self._first_s = fix.time_s if self._first_s is None else min(self._first_s, fix.time_s)

    def expect(self, now_s: float, ships: Sequence[Target]) -> None:
        """The known ships, whose returns are not obstacles."""
        self._expected_s, self._ships = now_s, ships

    def expects_ships_at(self, time_s: float) -> bool:
        return abs(time_s - self._expected_s) <= 2 * self.passage.tuning.period_s

    def hear(self, scan: Scan) -> Fix | None:
        """It returns where the ship was at the time, if the scan is worth seeing."""
        lidar, time_s = self._lidars.get(scan.lidar), scan.time_s
        if lidar is None:
            return None
        lidar.heard_s = time_s
        if lidar.used_s is not None and abs(time_s - lidar.used_s) < self._apart_s:
            return None
        return self._poses.at(time_s)

    def see(self, scan: Scan, fix: Fix) -> None:
        lidar, vessel = self._lidars[scan.lidar], self.passage.vessel
        mounting, places = lidar.settings.mounting(), placed(scan, fix)
        elapsed_s = 0.0 if lidar.used_s is None else min(abs(scan.time_s - lidar.used_s), 1.0)
        lidar.used_s = scan.time_s
        lidar.origin = as_vector(fix.position.moved(fix.heading, mounting.ahead_m, mounting.starboard_m))
        view = View(lidar.origin, fix.heading, places, lidar.coverage)
        unknown = places[
            are_unexplained(places, fix, vessel, self.passage.waterway, self._known(scan.time_s))
        ]
        self._obstacles.see(scan.time_s, elapsed_s, unknown, view)
        self._boxed = None

    def neighbours(self, fix: Fix, times: Floats) -> list[Neighbour]:
        if not self._lidars:
            return []
        if self._boxed is None or self._boxed[0] != fix:
            self._boxed = fix, self._obstacles.around(fix, self._known(fix.time_s))
        return [each.neighbour(times) for each in self._boxed[1]]

    def silent(self, now_s: float) -> list[str]:
        return [name for name, lidar in self._lidars.items() if self._is_stale(lidar.heard_s, now_s)]

    def speed_limit_mps(self, now_s: float) -> float:
        """The speed that lets the ship stop in the water that a silent lidar last saw, a length to spare."""
        vessel, limit_mps = self.passage.vessel, math.inf
        braking_mps2 = self.passage.tuning.braking_share * vessel.max_decel_mps2
        lag_s = 2 * vessel.throttle_s + self.passage.tuning.period_s
        for lidar in (each for each in self._lidars.values() if self._is_stale(each.used_s, now_s)):
            fix = self._poses.last
            run_m = abs(as_vector(fix.position) - lidar.origin) + 1.5 * vessel.hull.length_m
            left_m = 0.0 if lidar.used_s is None else max(lidar.settings.range_m - run_m, 0.0)
            speed_mps = braking_mps2 * (math.sqrt(lag_s**2 + 2 * left_m / braking_mps2) - lag_s)
            carried_mps = max(0.0, self.passage.fastest_current_mps + fix.drift_mps)
            limit_mps = min(limit_mps, max(0.0, speed_mps - carried_mps))
        return limit_mps

    def _is_stale(self, last_s: float | None, now_s: float) -> bool:
        """The first scan is due as long after the first fix."""
        since_s = self._first_s if last_s is None else last_s
        return since_s is not None and abs(now_s - since_s) > SILENT_AFTER_S

    def _known(self, time_s: float) -> list[Box]:
        return [_with_tolerance(ship, time_s) for ship in self._ships]


def _with_tolerance(ship: Target, time_s: float) -> Box:
    track = ship.track.at(np.array([time_s, time_s + LATE_S]))
    centre, soon = (as_vector(track.position(k)) for k in (0, 1))
    hull = ship.hull.grown((PEER_BEAMS if ship.intention else REPORTED_BEAMS) * ship.hull.beam_m)
    late_m = min(abs(soon - centre), ship.hull.length_m / 4)
    return Box(centre, float(track.heading[0]), Hull(hull.length_m + 2 * late_m, hull.beam_m))
