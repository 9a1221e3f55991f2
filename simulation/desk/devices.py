"""The steering gear that a ship on the desk can have: one simulated device for each adapter."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Protocol

from vaarweg.config.autopilots.controller import Drive
from vaarweg.config.errors import InputError
from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.world.dynamics import Ship

Tables = dict[str, object]

# Imported when asked for, because a device may need an extra. Each is constructed from a `Berth`.
DEVICES = {
    "modbus": "simulation.desk.plc_ports:TcpPlc",
    "modbus-rtu": "simulation.desk.plc_ports:SerialPlc",
    "mavlink": "simulation.desk.ardupilot_ports:UdpRover",
    "mavlink-tcp": "simulation.desk.ardupilot_ports:TcpRover",
    "mavlink-serial": "simulation.desk.ardupilot_ports:SerialRover",
}
NMEA = "nmea"  # is wired to her instruments' network, so the desk makes it itself


@dataclass(frozen=True)
class Berth:
    ship: Ship  # to be read: the desk moves her
    drive: Drive | None  # None: she has an autopilot of her own, which takes heading and speed
    frame: LocalFrame
    now_s: Callable[[], float]


class Device(Protocol):
    @property
    def following(self) -> bool:
        """Whether it is carrying out an order from the daemon now."""

    async def open(self) -> Tables:
        """Gives `autopilot` for her configuration, and any other table that it replaces."""

    async def close(self) -> None: ...

    def demand_at(self, now_s: float) -> Order | Levers:
        """What her gear does now: levers if she has a drive."""

    def report(self, traffic: list[AisReport]) -> None:
        """After each step, with what her AIS receiver heard in it."""

    def take_over(self) -> None: ...

    def hand_back(self) -> None: ...

    async def unplug(self) -> None:
        """The cable to the daemon is pulled."""

    async def plug_in(self) -> None: ...


def device_at(berth: Berth, kind: str) -> Device:
    if kind not in DEVICES:
        raise InputError(
            f"autopilot: {kind!r} is not on the desk. Choose from: {', '.join([NMEA, *DEVICES])}."
        )
    device: Device = resolve_name(DEVICES[kind])(berth)
    return device
