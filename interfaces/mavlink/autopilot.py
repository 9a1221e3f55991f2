"""Steers an ArduPilot Rover boat. It never arms the boat, and asks for a mode once for each engagement."""

import asyncio
import math
import time
from dataclasses import dataclass

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.guided import Guided
from vaarweg.interfaces.mavlink.link import ONBOARD_COMPUTER, MavlinkLink
from vaarweg.interfaces.mavlink.parameters import BoatSetupError, Parameters
from vaarweg.interfaces.mavlink.sticks import Sticks
from vaarweg.nautical.vessel import Fix, Order

TICK_S = 0.1
HEARTBEAT_HZ = 5  # a take-over shows in the heartbeat
ANSWER_WITHIN_S = 2.0
PAUSE_S = 1.0  # between orders
SHOWN_FOR_S = 3.0  # a take-over or a failure. After that the boat can be engaged again
LETTING_GO_S = 1.0  # one frame can be lost, and a much later one could upset whoever steers by then


@dataclass
class _Wait:
    """For an answer. Heartbeats count too, so that a stall at either end is not taken for a refusal."""

    since_s: float
    heartbeats: int = 0

    def is_over(self, now_s: float) -> bool:
        return now_s - self.since_s > ANSWER_WITHIN_S and self.heartbeats >= ANSWER_WITHIN_S * HEARTBEAT_HZ


@dataclass
class _SteeringPeriod:
    """From the first order until the release."""

    for_mode: _Wait
    for_echo: _Wait
    steered_s: float
    acknowledged: bool = False
    in_mode: bool = False
    taken_over: bool = False
    failure: str | None = None
    ended_s: float = math.inf
    released: bool = False

    @property
    def is_on(self) -> bool:
        return self.ended_s == math.inf


class MavlinkAutopilot:
    takes_speed = True

    def __init__(self, config: ShipConfig) -> None:
        if config.autopilot is None:
            raise InputError("autopilot: is missing.")
        url = config.autopilot.url
        settings, vessel = config.mavlink_at(url), config.vessel.vessel(config.vessel.mmsi)
        self._own_system = settings.own_system or settings.system
        self._parameters = Parameters()
        self._helm: Guided | Sticks = Guided(vessel, self._parameters)
        if controller := config.autopilot.controller:
            self._helm = Sticks(controller, vessel, self._parameters, self._own_system)
        self.takes_thrust = self._helm.takes_thrust
        heard = {"HEARTBEAT": HEARTBEAT_HZ, "COMMAND_ACK": None, "PARAM_VALUE": None, **self._helm.rates_hz}
        self._link = MavlinkLink(url, settings, heard, self._hear)
        self._heartbeat: Message = None
        self._period: _SteeringPeriod | None = None

    @property
    def fault(self) -> str | None:
        period = self._shown_period()
        reason = self._unready_reason() or (period.failure if period else None)
        return reason and f"boat at {self._link.url}: {reason}"

    @property
    def overridden(self) -> bool:
        period = self._shown_period()
        return period is not None and period.taken_over

    async def run(self) -> None:
        linked = asyncio.create_task(self._link.run())
        try:
            while not linked.done():
                self._tick(time.monotonic())
                await asyncio.sleep(TICK_S)
            linked.result()
        finally:
            self.release()
            self._let_go(time.monotonic() + TICK_S)
            linked.cancel()
            await asyncio.wait([linked])

    def overhear(self, line: str) -> None:
        """The boat reports everything on its own link."""

    def observe(self, fix: Fix | None) -> None:
        self._helm.observe(fix)

    def steer(self, order: Order) -> None:
        now_s, period = time.monotonic(), self._period
        if period is None or period.released:
            if self.fault or self.overridden:
                return
            period = self._begin(now_s)
        if self._link.fault or now_s - period.steered_s > PAUSE_S:  # there was nothing to echo
            period.for_echo = _Wait(now_s)
        period.steered_s = now_s
        if self._link.fault or not period.is_on:
            return
        if not math.isfinite(order.speed_mps + (order.heading or 0.0)):
            self._end(period, "an order is not a number")
        elif failure := self._unready_reason() or self._silence(period, now_s):
            self._end(period, failure)
        else:
            self._helm.steer(self._link, order)

    def release(self) -> None:
        if period := self._period:
            self._end(period)
            period.released = True

    def _begin(self, now_s: float) -> _SteeringPeriod:
        mav = dialect()
        self._helm.begin()
        mode = {"param1": mav.MAV_MODE_FLAG_CUSTOM_MODE_ENABLED, "param2": self._helm.mode}
        self._link.send("COMMAND_LONG", command=mav.MAV_CMD_DO_SET_MODE, **mode)
        self._period = _SteeringPeriod(_Wait(now_s), _Wait(now_s), now_s)
        return self._period

    def _end(self, period: _SteeringPeriod, failure: str | None = None, taken_over: bool = False) -> None:
        if period.is_on:
            period.ended_s, period.failure, period.taken_over = time.monotonic(), failure, taken_over
            if not taken_over:
                self._helm.stop(self._link)
            else:
                self._helm.let_go(self._link)

    def _tick(self, now_s: float) -> None:
        unready = self._unready_reason()  # which also finds out what parameters to ask for
        if self._link.fault is None:
            self._parameters.ask(self._link, now_s)
            if self._period and unready:
                self._end(self._period, unready)
        self._let_go(now_s)

    def _let_go(self, now_s: float) -> None:
        """Not straight after the stop, or ArduPilot would never read that."""
        if (period := self._period) and TICK_S / 2 < now_s - period.ended_s < LETTING_GO_S:
            self._helm.let_go(self._link)

    def _shown_period(self) -> _SteeringPeriod | None:
        period = self._period
        is_past = period and period.released and time.monotonic() - period.ended_s > SHOWN_FOR_S
        return None if is_past else period

    def _unready_reason(self) -> str | None:
        mav, heartbeat = dialect(), self._heartbeat
        if self._link.fault or heartbeat is None:
            return self._link.fault or "no heartbeat yet"
        is_rover = heartbeat.type in (mav.MAV_TYPE_SURFACE_BOAT, mav.MAV_TYPE_GROUND_ROVER)
        if heartbeat.autopilot != mav.MAV_AUTOPILOT_ARDUPILOTMEGA or not is_rover:
            return "it is not ArduPilot Rover"  # and so its modes have other numbers
        try:
            self._helm.check()
        except BoatSetupError as error:
            return str(error)
        return None if heartbeat.base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED else "it is disarmed"

    def _silence(self, period: _SteeringPeriod, now_s: float) -> str | None:
        if not (period.acknowledged and period.in_mode):
            return f"it does not confirm {self._helm.mode_name}" if period.for_mode.is_over(now_s) else None
        return self._helm.unanswered if period.for_echo.is_over(now_s) else None

    def _hear(self, message: Message) -> None:
        kind, period = message.get_type(), self._period
        if kind == "PARAM_VALUE":
            self._parameters.hear(message)
        elif kind == "HEARTBEAT":
            self._heartbeat = message
            if period:
                self._on_heartbeat(period, message.custom_mode)
        elif kind == "COMMAND_ACK":
            if period and not period.acknowledged and self._answers_our_request(message):
                period.acknowledged = message.result == dialect().MAV_RESULT_ACCEPTED
                if not period.acknowledged:
                    self._end(period, f"it refuses {self._helm.mode_name}")
        elif self._helm.confirms(message) and period:
            period.for_echo = _Wait(time.monotonic())

    def _on_heartbeat(self, period: _SteeringPeriod, mode: int) -> None:
        period.for_mode.heartbeats += 1
        period.for_echo.heartbeats += 1
        if mode == self._helm.mode:
            period.in_mode = True
        elif period.in_mode or period.acknowledged:  # it can come before the first heartbeat
            self._end(period, taken_over=True)

    def _answers_our_request(self, ack: Message) -> bool:
        ours = (ack.target_system, ack.target_component) in ((self._own_system, ONBOARD_COMPUTER), (0, 0))
        return ours and bool(ack.command == dialect().MAV_CMD_DO_SET_MODE)
