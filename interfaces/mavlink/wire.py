"""The conversation with one flight controller: it keeps itself up, and hears no other system."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.interfaces.mavlink.dialect import Codec, Message, dialect, id_of
from vaarweg.interfaces.mavlink.ports import Address, ByteStream, Datagrams, open_port

FLIGHT_CONTROLLER, ONBOARD_COMPUTER = 1, 191  # component ids
HEARTBEAT_S = 1.0
LOST_AFTER_S = 2.5  # one heartbeat may be missed, also at the 1 Hz that she begins with
ASK_AGAIN_S = 5.0  # a request can be lost, and a restart or a ground station undoes it
MAX_BYTES_PER_S = 100_000  # more than 921,600 baud carries
BYTES_PER_TURN = 1024  # then the other tasks get theirs
FLOOD_REST_S = 0.01

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Listener:
    rates_hz: Mapping[str, float | None]  # of the messages that it hears. None for one that is an answer
    hear: Callable[[Message], None]
    any_component: bool = False  # of the boat, and not only her flight controller
    dropped: Counter[str] = field(default_factory=Counter)


class Wire:
    def __init__(self, url: str, settings: MavlinkSettings) -> None:
        self._url, self._settings = url, settings
        self.listeners: list[Listener] = []
        self._out = Codec(settings.own_system or settings.system, ONBOARD_COMPUTER)
        self._port: ByteStream | Datagrams | None = None
        self._port_fault = "not connected"
        self._boat: Address = None
        self._stranger: int | None = None
        self._heard_s = self._asked_s = -math.inf

    @property
    def fault(self) -> str | None:
        if self._port is None:
            return self._port_fault
        if time.monotonic() - self._heard_s < LOST_AFTER_S:
            return None
        hint = f", but system {self._stranger} is there" if self._stranger else ""
        return f"no heartbeat from system {self._settings.system}{hint}"

    def join(self, listener: Listener) -> None:
        self.listeners.append(listener)
        self._asked_s = -math.inf

    def send(self, kind: str, **fields: object) -> None:
        """To the flight controller, now or never."""
        self._write(kind, target_system=self._settings.system, target_component=FLIGHT_CONTROLLER, **fields)

    async def run(self) -> None:
        while True:
            try:
                async with open_port(self._url, self._settings.udp == "listen") as port:
                    await self._converse(port)
            except Exception as error:  # serial drivers raise more than OSError
                self._port_fault = reason_for(error)
            await asyncio.sleep(RETRY_S)

    async def _converse(self, port: ByteStream | Datagrams) -> None:
        self._port, self._heard_s = port, -math.inf
        beating = asyncio.create_task(self._beat())
        try:
            await self._listen(port)
        finally:
            self._port = None
            beating.cancel()

    async def _beat(self) -> None:
        mav = dialect()
        while True:
            self._write(
                "HEARTBEAT",
                type=mav.MAV_TYPE_ONBOARD_CONTROLLER,
                autopilot=mav.MAV_AUTOPILOT_INVALID,
                system_status=mav.MAV_STATE_ACTIVE,
                mavlink_version=3,
            )
            await asyncio.sleep(HEARTBEAT_S)

    async def _listen(self, port: ByteStream | Datagrams) -> None:
        codec, last_sender, second, taken = Codec(0, 0), None, 0, 0
        while True:
            data, sender = await port.read()
            if sender != last_sender:  # half a frame must not be joined to someone else's
                codec, last_sender = Codec(0, 0), sender
            if second != (second := int(time.monotonic())):
                taken = 0
            if (taken := taken + len(data)) > MAX_BYTES_PER_S:
                self._drop("flood")
                await asyncio.sleep(FLOOD_REST_S)
                continue
            for start in range(0, len(data) or 1, BYTES_PER_TURN):
                for message in codec.unpack(data[start : start + BYTES_PER_TURN]):
                    self._take(message, sender)
                await asyncio.sleep(0)

    def _take(self, message: Message, sender: Address) -> None:
        kind, system = message.get_type(), message.get_srcSystem()
        if kind == "BAD_DATA":
            self._drop("not MAVLink")
        elif (system, message.get_srcComponent()) == (self._settings.system, FLIGHT_CONTROLLER):
            if kind == "HEARTBEAT":
                self._on_heartbeat(sender)
            for listener in self.listeners:
                if kind in listener.rates_hz:
                    _deliver(message, listener)
        elif kind == "HEARTBEAT" and message.autopilot != dialect().MAV_AUTOPILOT_INVALID:
            self._stranger = system
        elif system == self._settings.system:
            for listener in self.listeners:
                if listener.any_component and kind in listener.rates_hz:
                    _deliver(message, listener)

    def _on_heartbeat(self, sender: Address) -> None:
        now_s, was_lost = time.monotonic(), self.fault is not None
        self._boat, self._heard_s = sender, now_s
        if was_lost or now_s - self._asked_s > ASK_AGAIN_S:
            self._asked_s, command = now_s, dialect().MAV_CMD_SET_MESSAGE_INTERVAL
            rates_hz: dict[str, float] = {}
            for listener in self.listeners:
                rates_hz |= {k: hz for k, hz in listener.rates_hz.items() if hz and hz > rates_hz.get(k, 0)}
            for kind, hz in rates_hz.items():
                self.send("COMMAND_LONG", command=command, param1=id_of(kind), param2=1e6 / hz)

    def _write(self, kind: str, **fields: object) -> None:
        if self._port:
            self._port.write(self._out.pack(kind, **fields), self._boat)

    def _drop(self, reason: str) -> None:
        for listener in self.listeners:
            listener.dropped[reason] += 1


def _deliver(message: Message, listener: Listener) -> None:
    try:
        listener.hear(message)
    except Exception:  # one message must not cost the whole link
        listener.dropped["not handled"] += 1
        if listener.dropped["not handled"] == 1:
            log.exception("%s could not be handled. Any more are only counted.", message.get_type())
