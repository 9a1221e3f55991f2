"""Heading and speed, for ArduPilot's own controllers in GUIDED."""

import math
from collections import deque
from collections.abc import Mapping
from typing import ClassVar

from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.mavlink.loiter import Loiter
from vaarweg.interfaces.mavlink.parameters import BoatSetupError, Parameters
from vaarweg.nautical.geometry import clamp, wrap
from vaarweg.nautical.vessel import Fix, Order, Vessel

SPEED_AND_HEADING, SPEED_AND_TURN_RATE = 2535, 1511  # type masks
REPORTS_SPEED = 2  # in GCS_PID_MASK
SAME_SPEED_MPS = 0.1
LEAST_MOVE_MPS = 0.001  # the target speed is not a measurement, so it has no noise
ORDERS_IN_TRANSIT = 5  # an echo may be of any of the last second's
CURRENT_SMOOTHING = 0.02  # at each order, so over ten seconds
# At an ordered speed of 0, Rover cuts its motors, drifts, and no longer echoes. At this one it holds still.
CREEPING_MPS = 0.0001
LEAST_CURRENT_MPS = 0.05  # less is noise, which must not keep the boat moving


class Guided:
    """Rover echoes no target as such. Its speed controller reports its own, which ramps towards ours."""

    mode, mode_name = 15, "GUIDED"
    takes_thrust = False
    unanswered = "it ignores heading and speed orders"
    rates_hz: ClassVar[Mapping[str, float]] = {
        "PID_TUNING": 5,
        "GLOBAL_POSITION_INT": 5,
        "POSITION_TARGET_GLOBAL_INT": 5,
        "EKF_STATUS_REPORT": 2,
        "GPS_RAW_INT": 2,
        "GPS2_RAW": 2,
    }

    def __init__(self, vessel: Vessel, parameters: Parameters) -> None:
        self._cruising_mps, self._parameters = vessel.speed_mps, parameters
        self._astern_mps = vessel.max_astern_mps
        self._over_ground_mps: float | None = None
        self._is_measured = False  # since the last fix
        self._loiter = Loiter()
        self._current_mps, self._samples = 0.0, 0
        self._sent_mps: deque[float] = deque(maxlen=ORDERS_IN_TRANSIT)
        self._echoed_mps: float | None = None

    def check(self) -> None:
        mask, fastest_mps = self._parameters.require("GCS_PID_MASK", "WP_SPEED")
        if not int(mask) & REPORTS_SPEED:
            raise BoatSetupError(
                f"set GCS_PID_MASK to {int(mask) | REPORTS_SPEED}, so that it confirms orders"
            )
        if fastest_mps < self._cruising_mps - 0.01:
            raise BoatSetupError(f"set WP_SPEED to {self._cruising_mps:g} or more: it limits every order")

    def observe(self, fix: Fix | None) -> None:
        """ArduPilot holds a speed over the ground, and an order is through the water."""
        over_ground_mps, self._is_measured = self._over_ground_mps if self._is_measured else None, False
        if fix and over_ground_mps is not None and (fix.speed_mps != 0 or over_ground_mps >= 0):
            self._samples += 1
            share = max(CURRENT_SMOOTHING, 1 / self._samples)
            self._current_mps += share * (over_ground_mps - fix.speed_mps - self._current_mps)

    def begin(self) -> None:
        self._loiter.end()
        self._sent_mps.clear()
        self._echoed_mps = None

    def steer(self, link: MavlinkLink, order: Order) -> None:
        if order.heading is None and order.speed_mps == 0:  # nobody else keeps the boat on its place
            if not self._loiter.hold(link, self._over_ground_mps):
                self._send(link, None, CREEPING_MPS)
            return
        current_mps = self._current_mps if abs(self._current_mps) > LEAST_CURRENT_MPS else 0.0
        (fastest_mps,) = self._parameters.require("WP_SPEED")
        speed_mps = clamp(
            max(order.speed_mps, -self._astern_mps) + current_mps, -self._astern_mps, fastest_mps
        )
        self._send(link, order.heading, CREEPING_MPS if abs(speed_mps) < CREEPING_MPS else speed_mps)

    def stop(self, link: MavlinkLink) -> None:
        self._send(link, None, 0.0)

    def let_go(self, link: MavlinkLink) -> None:
        """Only a change of mode gives the sticks back, so the boat stays stopped. Other modes ignore this."""
        self.stop(link)

    def confirms(self, message: Message) -> bool:
        if message.get_type() == "GLOBAL_POSITION_INT":
            heading = math.radians(message.hdg / 100)
            ahead_cmps = message.vx * math.cos(heading) + message.vy * math.sin(heading)
            self._over_ground_mps = ahead_cmps / 100 if heading < math.tau else None
            self._is_measured = True
            return False
        if message.get_type() != "PID_TUNING":
            return self._loiter.confirms(message)
        if message.axis != dialect().PID_TUNING_ACCZ or not math.isfinite(message.desired):  # Rover's speed
            return False
        echo_mps: float = message.desired
        moved_mps = 0.0 if self._echoed_mps is None else echo_mps - self._echoed_mps
        has_moved = abs(moved_mps) >= LEAST_MOVE_MPS
        if has_moved or self._echoed_mps is None:
            self._echoed_mps = echo_mps
        gaps_mps = (sent_mps - echo_mps for sent_mps in self._sent_mps)
        return any(abs(gap) <= SAME_SPEED_MPS or (has_moved and moved_mps * gap > 0) for gap in gaps_mps)

    def _send(self, link: MavlinkLink, heading: float | None, speed_mps: float) -> None:
        self._loiter.end()
        self._sent_mps.append(speed_mps)
        link.send(
            "SET_POSITION_TARGET_LOCAL_NED",
            coordinate_frame=dialect().MAV_FRAME_LOCAL_NED,
            type_mask=SPEED_AND_TURN_RATE if heading is None else SPEED_AND_HEADING,
            vx=speed_mps,  # not north and east: Rover takes a negative vx for astern, whatever the frame
            yaw=0.0 if heading is None else wrap(heading),
        )
