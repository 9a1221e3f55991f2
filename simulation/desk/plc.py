"""The program of a simulated PLC. Its registers are those of config/profiles/modbus.example.toml."""

import math
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

from pymodbus.constants import ExcCodes

from vaarweg.config import profiles
from vaarweg.config.documents import read
from vaarweg.interfaces.autopilots.controller import Levers
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.devices import Device, Installation, Tables

EXAMPLE_MAP = Path(profiles.__file__).with_name("modbus.example.toml")
WATCHDOG_S = 2.0
ENGAGED, HEADING_VALID, BLUE_SIGN, HORN = range(4)  # coils
HEARTBEAT, HEADING, SPEED_LOW, SPEED_HIGH, FIRST_LEVER = range(5)  # holding registers
COIL_FUNCTIONS = (1, 5, 15)


class Plc(Device):
    """It decodes its registers by itself, so that a mistake in the adapter is not mirrored here."""

    def __init__(self, aboard: Installation) -> None:
        super().__init__(aboard)
        self.coils, self.holding, self.accepted = [0] * 4, [0] * 8, [0] * 8
        self.writes = 0
        self.overridden = False
        self.deaf = False  # it acknowledges orders, but does not take them
        self.refusal: ExcCodes | None = None  # its answer to every write
        self._heartbeat_s = -math.inf
        self._crew_speed_mps = aboard.ship.state.speed_mps

    @property
    def following(self) -> bool:
        return bool(self.coils[ENGAGED]) and self._alive and not self.overridden

    @property
    def signals(self) -> tuple[bool, bool]:
        """The blue sign and the horn."""
        return bool(self.coils[BLUE_SIGN]) and self._alive, bool(self.coils[HORN]) and self._alive

    @property
    def _alive(self) -> bool:
        return self._aboard.now_s() - self._heartbeat_s < WATCHDOG_S

    def tables_for(self, url: str) -> Tables:
        autopilot = cast(dict[str, Any], read(EXAMPLE_MAP))["autopilot"] | {"url": url}
        autopilot["modbus"]["timeout_s"] = 1.0  # it shares a computer with the daemons
        if self._aboard.drive:
            autopilot["controller"] = {"drive": self._aboard.drive}
        return {"autopilot": autopilot}

    def demand_at(self, now_s: float) -> Order | Levers:
        taken = self.accepted
        if self._aboard.drive:
            counts = struct.unpack(">4h", struct.pack(">4H", *taken[FIRST_LEVER:]))
            return Levers(*(count / 1000 if self.following else 0.0 for count in counts))
        heading = None
        if self.following:
            heading = math.radians(taken[HEADING] / 100) if self.coils[HEADING_VALID] else None
            (speed_mps,) = struct.unpack(">f", struct.pack(">2H", taken[SPEED_HIGH], taken[SPEED_LOW]))
            self._crew_speed_mps = speed_mps if math.isfinite(speed_mps) else 0.0
        elif self.coils[ENGAGED] and not self.overridden:  # the daemon has stopped without a release
            self._crew_speed_mps = 0.0
        return Order(now_s, heading, self._crew_speed_mps)

    def take_over(self) -> None:
        self.overridden = True

    def hand_back(self) -> None:
        self.overridden = False

    # These two are pymodbus's names for a data store.

    async def async_getValues(  # noqa: N802
        self, device_id: int, function: int, address: int, count: int = 1
    ) -> list[int] | ExcCodes:
        inputs: dict[int, list[int]] = {2: [self.overridden, self.following], 4: self.accepted}
        table = inputs.get(function, self.coils if function in COIL_FUNCTIONS else self.holding)
        return table[address : address + count] if address + count <= len(table) else ExcCodes.ILLEGAL_ADDRESS

    async def async_setValues(  # noqa: N802
        self, device_id: int, function: int, address: int, values: Sequence[int]
    ) -> ExcCodes | None:
        table, heartbeat = self.coils if function in COIL_FUNCTIONS else self.holding, self.holding[HEARTBEAT]
        self.writes += 1
        if self.refusal or address + len(values) > len(table):
            return self.refusal or ExcCodes.ILLEGAL_ADDRESS
        table[address : address + len(values)] = map(int, values)
        if self.holding[HEARTBEAT] != heartbeat:
            self._heartbeat_s = self._aboard.now_s()
        if not self.deaf:
            self.accepted = list(self.holding)
        return None
