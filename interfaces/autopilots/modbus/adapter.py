"""The conversation with the PLC. It reads by itself, but writes only when the daemon's loop calls it."""

import asyncio
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots import OVERRIDE_LASTS_S
from vaarweg.interfaces.autopilots.controller import Controller
from vaarweg.interfaces.autopilots.modbus.link import (
    ModbusLink,
    ModbusRefusedError,
    Words,
    heartbeat_words,
    linked,
    runs,
)
from vaarweg.interfaces.autopilots.modbus.read_back import ReadBackWatch
from vaarweg.interfaces.autopilots.modbus.setpoints import Setpoints
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.nautical.vessel import Fix, Order

POLL_S = 0.2
FRESH_S = 1.0  # an order, a beat or a signal that has waited longer is never written
FAULT_LASTS_S = 3.0  # long enough to be seen, even if the release ends its cause
OFF = {"blue_sign": 0.0, "horn": 0.0}


@dataclass(frozen=True)
class SentSetpoints:
    at_s: float
    values: dict[str, float]

    @property
    def fresh(self) -> bool:
        return time.monotonic() - self.at_s < FRESH_S


NOTHING = SentSetpoints(-math.inf, {})


class ModbusAutopilot:
    takes_speed = True

    def __init__(self, config: ShipConfig) -> None:
        if config.autopilot is None or config.autopilot.modbus is None:
            raise InputError("autopilot.modbus: is missing.")
        self._url, self._map = config.autopilot.url, config.autopilot.modbus
        control, vessel = config.autopilot.controller, config.vessel.vessel(config.vessel.mmsi)
        self._controller = Controller(control, vessel) if control else None
        self._setpoints = Setpoints(
            self._map, control.drive if control else None, vessel.speed_mps, vessel.max_astern_mps
        )
        self._watch = ReadBackWatch(self._map.accepted, ("engaged", *self._setpoints.names))
        self.takes_thrust = control is not None and control.drive == "twin_thrusters"
        self.relay = Contacts(self) if self._map.horn else None
        self.alarm_relay = Contacts(self) if self._map.alarm else None
        self._sounds: bool | None = None  # until it is written
        self._link_fault: str | None = "not connected"
        self._fault, self._fault_until_s = "", -math.inf
        self._overridden_until_s = -math.inf
        self._order = self._order_written = self._beat = self._signals = NOTHING
        self._heartbeat = 0
        self._holds_an_order = False  # the PLC may, until it has acknowledged the release
        self._signals_written: dict[str, float] | None = None
        self._changed = asyncio.Event()

    @property
    def fault(self) -> str | None:
        reason = self._link_fault or (self._fault if time.monotonic() < self._fault_until_s else None)
        return reason and f"PLC at {self._url}: {reason}"

    @property
    def overridden(self) -> bool:
        return time.monotonic() < self._overridden_until_s

    def overhear(self, line: str) -> None:
        """It speaks no NMEA."""

    def observe(self, fix: Fix | None) -> None:
        if self._controller:
            self._controller.observe(fix)
        self._beat = SentSetpoints(time.monotonic(), {})
        self._changed.set()

    def steer(self, order: Order) -> None:
        if self.fault or self.overridden:
            self.release()
            return
        try:
            self._order = SentSetpoints(time.monotonic(), self._setpoints.of(order, self._controller))
        except ValueError as error:
            self._set_fault(str(error))
        self._changed.set()

    def release(self) -> None:
        self._order = NOTHING
        if self._controller:
            self._controller.reset()
        self._changed.set()

    def switch(self, blue_sign: bool, horn: bool) -> None:
        self._signals = SentSetpoints(time.monotonic(), {"blue_sign": blue_sign, "horn": horn})
        self._changed.set()

    def sound(self, on: bool) -> None:
        self._sounds = on
        self._changed.set()

    async def run(self) -> None:
        try:
            while True:
                try:
                    async with linked(self._url, self._map.device_id, self._map.timeout_s) as link:
                        await self._communicate(link)
                except Exception as error:  # serial drivers raise more than OSError
                    self._link_fault = reason_for(error)
                await asyncio.sleep(RETRY_S)
        finally:
            self._link_fault = "not connected"

    async def _communicate(self, link: ModbusLink) -> None:
        # Reading the outputs shows a wrong address at the quay, and not at the first order.
        used = ("engaged", "heartbeat", *self._setpoints.names, *(OFF if self.relay else ()))
        used += ("alarm",) if self.alarm_relay else ()
        await link.read(self._map.outputs[name] for name in used)
        await self._poll(link)
        self._link_fault = None
        try:
            await self._exchange(link)
        except asyncio.CancelledError:
            self._order = self._beat = self._signals = NOTHING
            with suppress(Exception):  # failing that, the PLC misses the heartbeat
                await self._write(link)
            raise
        except Exception as error:
            self._link_fault = reason_for(error)  # before closing, which can take a while
            self.release()
            raise

    async def _exchange(self, link: ModbusLink) -> None:
        poll_at_s, missed = 0.0, False
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(poll_at_s - time.monotonic()):
                    await self._changed.wait()
            self._changed.clear()
            try:
                await self._write(link)
                if time.monotonic() >= poll_at_s:
                    await self._poll(link)
                    poll_at_s, missed = time.monotonic() + POLL_S, False
            except ModbusRefusedError as refusal:
                self._set_fault(str(refusal))
                poll_at_s, missed = time.monotonic() + POLL_S, False
            except TimeoutError:  # one frame may be lost
                if missed:
                    raise
                poll_at_s, missed = 0.0, True

    async def _poll(self, link: ModbusLink) -> None:
        words = await link.read([self._map.override, *self._watch.registers.values()])
        if self._map.override.decode(words[self._map.override]):
            self._overridden_until_s = time.monotonic() + OVERRIDE_LASTS_S
            self._order = NOTHING
        elif mismatch := self._watch.mismatch(time.monotonic(), words):
            self._set_fault(mismatch)

    async def _write(self, link: ModbusLink) -> None:
        """The heartbeat goes last: it confirms the rest, and must not revive what an earlier run left."""
        order, beat, self._beat = self._order, self._beat, NOTHING
        words = self._setpoints.words
        if not order.fresh:
            self._watch.forget()
            if beat.fresh or self._holds_an_order:
                await _send(link, words({"engaged": False}))
            if self._holds_an_order:
                await _send(link, words(self._setpoints.neutral))
                self._holds_an_order = False
        elif order is not self._order_written:
            self._holds_an_order = True
            # The numbers come before the flags that make them count.
            flags = {name: on for name, on in order.values.items() if name == "heading_valid"}
            numbers = {name: value for name, value in order.values.items() if name not in flags}
            for values in numbers, flags, {"engaged": 1.0}:
                await _send(link, words(values), lambda: order.fresh and self._order is not NOTHING)
            self._order_written = order
            self._watch.wrote(time.monotonic(), order.values | {"engaged": True})
        if self.relay:
            signals = self._signals.values if self._signals.fresh else OFF
            if beat.fresh or self._signals_written not in (None, signals):
                await _send(link, words(signals))
                self._signals_written = signals
        if self._map.alarm and (sounds := self._sounds) is not None:
            self._sounds = None
            await _send(link, {self._map.alarm: self._map.alarm.encode(sounds)})
        if beat.fresh:
            self._heartbeat += 1
            await _send(link, heartbeat_words(self._map.heartbeat, self._heartbeat))

    def _set_fault(self, reason: str) -> None:
        self._fault, self._fault_until_s = reason, time.monotonic() + FAULT_LASTS_S
        self._order = NOTHING


async def _send(link: ModbusLink, words: Words, wanted: Callable[[], bool] = lambda: True) -> None:
    for run in runs(words):
        if wanted():
            await link.write(run, words)


class Contacts:
    """The blue sign, the horn and the alarm, as a relay that shares the autopilot's connection."""

    def __init__(self, plc: ModbusAutopilot) -> None:
        self._plc = plc

    @property
    def fault(self) -> str | None:
        return self._plc.fault

    async def run(self) -> None:
        await asyncio.Event().wait()

    def switch(self, blue_sign: bool, horn: bool) -> None:
        self._plc.switch(blue_sign, horn)

    def sound(self, on: bool) -> None:
        self._plc.sound(on)
