"""The steering gear that a ship on the desk can have: one simulated device for each adapter."""

import os
import tty
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pkgutil import resolve_name

from vaarweg.config.autopilots.controller import Drive
from vaarweg.config.errors import InputError
from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.world.dynamics import Ship

Tables = dict[str, object]

# Imported when asked for, because a device may need an extra. Each is constructed from an `Installation`.
DEVICES = {
    "pypilot": "vaarweg.simulation.desk.pypilot:SimulatedPypilot",
    "modbus": "vaarweg.simulation.desk.plc_ports:TcpPlc",
    "modbus-rtu": "vaarweg.simulation.desk.plc_ports:SerialPlc",
    "mavlink": "vaarweg.simulation.desk.ardupilot_ports:UdpRover",
    "mavlink-tcp": "vaarweg.simulation.desk.ardupilot_ports:TcpRover",
    "mavlink-serial": "vaarweg.simulation.desk.ardupilot_ports:SerialRover",
}
NMEA = "nmea"  # shares the instruments' network, so the desk makes this device itself


@dataclass(frozen=True)
class Installation:
    ship: Ship  # read only: the desk moves it
    drive: Drive | None  # None: the ship has its own autopilot, which takes heading and speed
    frame: LocalFrame
    now_s: Callable[[], float]


class Device(ABC):
    replaces_instruments = False  # on its port: the daemon then has no use for the ship's NMEA network
    hears_class_b = True  # of AIS
    port = 0  # to listen on, if it is on a network. 0 takes a free one

    def __init__(self, aboard: Installation) -> None:
        self._aboard, self._closing, self.plugged_in = aboard, AsyncExitStack(), True

    @property
    @abstractmethod
    def following(self) -> bool:
        """Whether it is carrying out an order from the daemon now."""

    @abstractmethod
    async def open(self) -> Tables:
        """Returns `autopilot` for the ship's configuration, and any other table that it replaces."""

    @abstractmethod
    def demand_at(self, now_s: float) -> Order | Levers:
        """What the steering gear does now: levers if the ship has a drive."""

    @abstractmethod
    def take_over(self) -> None: ...

    @abstractmethod
    def hand_back(self) -> None: ...

    def report(self, traffic: list[AisReport]) -> None:  # noqa: B027
        """Called after each step, with what the AIS receiver heard in it."""

    async def unplug(self) -> None:
        """The cable to the daemon is pulled."""
        self.plugged_in = False

    async def plug_in(self) -> None:
        self.plugged_in = True

    async def close(self) -> None:
        await self._closing.aclose()

    def _serial_line(self) -> tuple[int, str]:
        """The descriptor of the device's end of a pseudo-terminal, and the path of the daemon's end."""
        ours, theirs = os.openpty()  # holding theirs too keeps the line up between daemons
        for end in ours, theirs:
            self._closing.callback(os.close, end)
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        return ours, os.ttyname(theirs)


def device_at(aboard: Installation, kind: str) -> Device:
    if kind not in DEVICES:
        choices = ", ".join([NMEA, *DEVICES])
        raise InputError(f"autopilot: {kind!r} is not on the desk. Choose from: {choices}.")
    device: Device = resolve_name(DEVICES[kind])(aboard)
    return device
