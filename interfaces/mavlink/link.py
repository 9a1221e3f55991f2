"""The connection to one flight controller. It reconnects by itself, and hears no other system."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Mapping
from typing import ClassVar

from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.interfaces.mavlink.dialect import Codec, Message, dialect, id_of
from vaarweg.interfaces.mavlink.ports import Address, ByteStream, Datagrams, open_port

FLIGHT_CONTROLLER, ONBOARD_COMPUTER = 1, 191  # component ids
HEARTBEAT_S = 1.0
LOST_AFTER_S = 2.5  # one heartbeat may be missed, also at the 1 Hz that ArduPilot begins with
ASK_AGAIN_S = 5.0  # a request can be lost, and a restart or a ground station undoes it
MAX_BYTES_PER_S = 100_000  # more than 921,600 baud carries
BYTES_PER_TURN = 1024  # then the other tasks get theirs
FLOOD_REST_S = 0.01

log = logging.getLogger(__name__)


class MavlinkLink:
    """One user of a connection, so that one port can serve a source, a lidar and the autopilot.

    The connection to an address is up for as long as any link to it runs.
    """

    _wires: ClassVar[dict[tuple[str, MavlinkSettings], tuple["_Wire", asyncio.Task[None]]]] = {}

    def __init__(
        self,
        url: str,
        settings: MavlinkSettings,
        rates_hz: Mapping[str, float | None],  # of the messages that it hears. None: not requested
        hear: Callable[[Message], None],
        any_component: bool = False,  # of the boat, and not only its flight controller
    ) -> None:
        dialect()  # so that a missing extra is reported at the start
        self.url, self._key = url, (url, settings)
        self.rates_hz, self._on_message, self.any_component = rates_hz, hear, any_component
        self._wire: _Wire | None = None
        self.dropped: Counter[str] = Counter()
        self.unused: Counter[str] = Counter()  # the boat's messages that no link hears, by name

    @property
    def fault(self) -> str | None:
        """None while the flight controller is heard."""
        return self._wire.fault if self._wire else "not connected"

    def send(self, kind: str, **fields: object) -> None:
        if self._wire:
            self._wire.send(kind, **fields)

    async def run(self) -> None:
        if self._key not in self._wires:
            wire = _Wire(*self._key)
            self._wires[self._key] = wire, asyncio.create_task(wire.run())
        wire, task = self._wires[self._key]
        wire.join(self)
        self._wire = wire
        try:
            await asyncio.shield(task)
        finally:
            self._wire = None
            wire.links.remove(self)
            if not wire.links:
                del self._wires[self._key]
                task.cancel()
                await asyncio.wait([task])

    def deliver(self, message: Message) -> None:
        try:
            self._on_message(message)
        except Exception:  # one message must not cost the whole link
            self.dropped["not handled"] += 1
            if self.dropped["not handled"] == 1:
                log.exception("%s could not be handled. Any more are only counted.", message.get_type())


class _Wire:
    def __init__(self, url: str, settings: MavlinkSettings) -> None:
        self._url, self._settings = url, settings
        self.links: list[MavlinkLink] = []
        self._out = Codec(settings.own_system or settings.system, ONBOARD_COMPUTER)
        self._port: ByteStream | Datagrams | None = None
        self._port_fault = "not connected"
        self._boat: Address = None
        self._other_system: int | None = None
        self._heard_s = self._asked_s = -math.inf

    @property
    def fault(self) -> str | None:
        if self._port is None:
            return self._port_fault
        if time.monotonic() - self._heard_s < LOST_AFTER_S:
            return None
        hint = f", but system {self._other_system} is there" if self._other_system else ""
        return f"no heartbeat from system {self._settings.system}{hint}"

    def join(self, link: MavlinkLink) -> None:
        self.links.append(link)
        self._asked_s = -math.inf

    def send(self, kind: str, **fields: object) -> None:
        """To the flight controller, now or never."""
        self._write(kind, target_system=self._settings.system, target_component=FLIGHT_CONTROLLER, **fields)

    async def run(self) -> None:
        while True:
            try:
                async with open_port(self._url, self._settings.udp == "listen") as port:
                    await self._communicate(port)
            except Exception as error:  # serial drivers raise more than OSError
                self._port_fault = reason_for(error)
            await asyncio.sleep(RETRY_S)

    async def _communicate(self, port: ByteStream | Datagrams) -> None:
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
        is_ours = (system, message.get_srcComponent()) == (self._settings.system, FLIGHT_CONTROLLER)
        if kind == "BAD_DATA":
            self._drop("not MAVLink")
        elif kind == "HEARTBEAT" and not is_ours and message.autopilot != dialect().MAV_AUTOPILOT_INVALID:
            self._other_system = system
        elif system == self._settings.system:
            if kind == "HEARTBEAT" and is_ours:
                self._on_heartbeat(sender)
            hearers = [
                each for each in self.links if kind in each.rates_hz and (is_ours or each.any_component)
            ]
            for link in hearers:
                link.deliver(message)
            if not hearers and kind not in ("HEARTBEAT", "COMMAND_ACK"):  # which the wire itself causes
                self._count_unused(kind)
        elif kind != "HEARTBEAT":
            self._count_unused("of another system")

    def _on_heartbeat(self, sender: Address) -> None:
        now_s, was_lost = time.monotonic(), self.fault is not None
        self._boat, self._heard_s = sender, now_s
        if was_lost or now_s - self._asked_s > ASK_AGAIN_S:
            self._asked_s, command = now_s, dialect().MAV_CMD_SET_MESSAGE_INTERVAL
            rates_hz: dict[str, float] = {}
            for link in self.links:
                rates_hz |= {k: hz for k, hz in link.rates_hz.items() if hz and hz > rates_hz.get(k, 0)}
            for kind, hz in rates_hz.items():
                self.send("COMMAND_LONG", command=command, param1=id_of(kind), param2=1e6 / hz)

    def _write(self, kind: str, **fields: object) -> None:
        if self._port:
            self._port.write(self._out.pack(kind, **fields), self._boat)

    def _count_unused(self, kind: str) -> None:
        for link in self.links:
            link.unused["unknown message" if kind.startswith("UNKNOWN") else kind] += 1

    def _drop(self, reason: str) -> None:
        for link in self.links:
            link.dropped[reason] += 1
