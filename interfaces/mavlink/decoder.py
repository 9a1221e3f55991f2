"""From a flight controller's messages to readings and AIS reports."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeAlias

from vaarweg.interfaces.ais.codes import direction
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.targets import Targets
from vaarweg.interfaces.nmea.fields import UnusableError, position_at
from vaarweg.interfaces.sources import SatelliteTime
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.readings import GroundMotion, OwnPosition, RateOfTurn, Reading, TrueHeading

HEALTH_LASTS_S = 2.0
MEASURED_FIXES = (3, 4, 5, 6, 8)  # 3D or better, but not 7: a base station's fixed position
REJECTED = 1.0  # the "variances" are test ratios, and from here on the filter ignores its sensor
STEEPEST = math.radians(60)

News: TypeAlias = Sequence[Reading | AisReport | SatelliteTime]


def has_position(ekf_status: Message) -> bool:
    mav = dialect()
    needed = mav.EKF_ATTITUDE | mav.EKF_VELOCITY_HORIZ | mav.EKF_POS_HORIZ_ABS
    faults = mav.EKF_CONST_POS_MODE | mav.EKF_UNINITIALIZED | mav.EKF_GPS_GLITCHING
    agrees = ekf_status.velocity_variance < REJECTED and ekf_status.pos_horiz_variance < REJECTED
    return bool(ekf_status.flags & (needed | faults) == needed and agrees)


class MavlinkDecoder:
    """ArduPilot goes on sending a position when it has none, so nothing is used unless it reports health."""

    def __init__(self, frame: LocalFrame) -> None:
        self._frame = frame
        self._healthy_s: dict[str, float] = {}  # when each part last said that it was
        self._boot_ms: dict[str, int] = {}
        self.skipped: Counter[str] = Counter()
        self.unused: Counter[str] = Counter()
        targets = Targets(frame, self.skipped, self.unused)
        # Each message that is asked for, how often, and what it means.
        self._readers: dict[str, tuple[float, Callable[[float, Message], News]]] = {
            "GPS_RAW_INT": (2, self._receiver),
            "GPS2_RAW": (2, self._receiver),
            "EKF_STATUS_REPORT": (2, self._filter),
            "GLOBAL_POSITION_INT": (5, self._position),
            "ATTITUDE": (5, self._attitude),
            "SYSTEM_TIME": (1, self._time),
            "AIS_VESSEL": (20, targets.reports),  # one ship at a time, and only when there is news
        }

    @property
    def rates_hz(self) -> dict[str, float]:
        return {kind: hz for kind, (hz, _) in self._readers.items()}

    def decode(self, time_s: float, message: Message) -> News:
        """What cannot be used is counted."""
        try:
            return self._readers[message.get_type()][1](time_s, message)
        except UnusableError as error:
            self.skipped[str(error)] += 1
            return []

    def _receiver(self, time_s: float, message: Message) -> News:
        self._note(message.get_type(), time_s, message.fix_type in MEASURED_FIXES)
        return []

    def _time(self, time_s: float, message: Message) -> News:
        """It is 0 until the receiver has given the time."""
        return [SatelliteTime(message.time_unix_usec / 1e6)] if message.time_unix_usec else []

    def _filter(self, time_s: float, message: Message) -> News:
        self._note("filter", time_s, has_position(message))
        self._note("compass", time_s, message.compass_variance < REJECTED)
        return []

    def _position(self, time_s: float, message: Message) -> News:
        self._require_health(time_s, message)
        north_mps, east_mps = message.vx / 100, message.vy / 100
        course = math.atan2(east_mps, north_mps) % math.tau if north_mps or east_mps else None
        news: list[Reading] = [
            OwnPosition(time_s, position_at(self._frame, message.lat / 1e7, message.lon / 1e7)),
            GroundMotion(time_s, math.hypot(north_mps, east_mps), course),
        ]
        if (heading := direction(message.hdg / 100)) is not None and self._is_healthy("compass", time_s):
            news.append(TrueHeading(time_s, heading))
        else:
            self.skipped["no heading"] += 1
        return news

    def _attitude(self, time_s: float, message: Message) -> News:
        self._require_health(time_s, message)
        roll, pitch = message.roll, message.pitch
        if not (max(abs(roll), abs(pitch)) < STEEPEST and math.isfinite(roll + pitch)):
            raise UnusableError("no rate of turn")
        # The rates are about the hull's own axes, and the boat heels in a turn.
        rate = (message.pitchspeed * math.sin(roll) + message.yawspeed * math.cos(roll)) / math.cos(pitch)
        if not abs(rate) < math.tau:
            raise UnusableError("no rate of turn")
        return [RateOfTurn(time_s, rate)]

    def _require_health(self, time_s: float, message: Message) -> None:
        if not (self._is_healthy("GPS_RAW_INT", time_s) or self._is_healthy("GPS2_RAW", time_s)):
            raise UnusableError("no fix")
        if not self._is_healthy("filter", time_s):
            raise UnusableError("unhealthy EKF")
        if self._boot_ms.get(message.get_type()) == message.time_boot_ms:
            raise UnusableError("repeated fix")
        self._boot_ms[message.get_type()] = message.time_boot_ms

    def _note(self, part: str, time_s: float, healthy: bool) -> None:
        self._healthy_s[part] = time_s if healthy else -math.inf

    def _is_healthy(self, part: str, time_s: float) -> bool:
        return time_s - self._healthy_s.get(part, -math.inf) <= HEALTH_LASTS_S
