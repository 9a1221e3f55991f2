"""Notices a position that stays exactly the same, although the speed reported with it is not zero."""

import cmath
from collections import OrderedDict
from dataclasses import dataclass

from vaarweg.nautical.messages import AisReport, PositionReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition, RadarBearing, Reading

UNDER_WAY_MPS = 0.25  # any slower may be noise, and a receiver at rest may hold its position
# How far each may claim to have gone without a change, which is well above its resolution.
OWN_RUN_M, AIS_RUN_M, RADAR_RUN_M = 3.0, 25.0, 60.0
MOST_FOLLOWED = 1200
FORGOTTEN_AFTER_S = 600.0


@dataclass
class _Place:
    value: object
    since_s: float
    heard_s: float
    has_moved: bool = False


class FrozenPlaces:
    """Of our own position, AIS ships and radar targets. Only what has been seen to move can freeze."""

    def __init__(self) -> None:
        self._places: OrderedDict[tuple[str, int, int], _Place] = OrderedDict()
        self._motions: dict[int, GroundMotion] = {}  # by the rank of the source
        self._velocity = 0j

    def is_frozen(self, rank: int, received: Reading | AisReport) -> bool:
        match received:
            case GroundMotion():
                self._motions[rank] = received
                self._velocity = cmath.rect(received.speed_mps, received.course or 0.0)
            case OwnPosition(time_s, antenna) if rank in self._motions:
                run_m = self._run_m(("own", rank, 0), antenna, time_s, self._motions[rank].speed_mps)
                return run_m > OWN_RUN_M
            case PositionReport(time_s, mmsi, antenna, speed_mps):
                return self._run_m(("ais", 0, mmsi), antenna, time_s, speed_mps or 0.0) > AIS_RUN_M
            case RadarBearing(time_s, target, range_m, bearing, _, float(speed_mps), float(course)):
                closing_mps = abs(cmath.rect(speed_mps, course) - self._velocity)
                run_m = self._run_m(("radar", rank, target), (range_m, bearing), time_s, closing_mps)
                return run_m > RADAR_RUN_M
        return False

    def _run_m(self, key: tuple[str, int, int], value: object, now_s: float, speed_mps: float) -> float:
        """How far it should have gone since it last changed."""
        place = self._places.setdefault(key, _Place(value, now_s, now_s))
        place.heard_s = now_s
        self._places.move_to_end(key)
        oldest = next(iter(self._places.values()))
        if len(self._places) > MOST_FOLLOWED or now_s - oldest.heard_s > FORGOTTEN_AFTER_S:
            self._places.popitem(last=False)
        if value != place.value:
            place.value, place.since_s, place.has_moved = value, now_s, True
        elif speed_mps < UNDER_WAY_MPS:
            place.since_s = now_s
        return speed_mps * (now_s - place.since_s) if place.has_moved else 0.0
