"""From an order to the values of the registers that carry it."""

import math
from collections.abc import Mapping
from dataclasses import asdict

from vaarweg.config.autopilots.modbus import ORDERED, ModbusSettings, limits_of
from vaarweg.config.autopilots.registers import Register, Setpoint
from vaarweg.interfaces.autopilots.controller import Controller
from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.vessel import Order


class Setpoints:
    def __init__(
        self, settings: ModbusSettings, drive: str | None, top_speed_mps: float, astern_mps: float = 0.0
    ) -> None:
        self._settings, self._top_speed_mps, self._astern_mps = settings, top_speed_mps, astern_mps
        self.names = ORDERED[drive]
        self.neutral = {name: 0.0 for name in self.names if name != "heading"}  # no heading is neutral

    def of(self, order: Order, controller: Controller | None) -> dict[str, float]:
        """Each as its register will hold it. Raises ValueError for what is not a number."""
        if controller:
            wanted = asdict(controller.levers(order))
        else:
            wanted = {
                "speed": max(order.speed_mps, -self._astern_mps),
                "heading_valid": order.heading is not None,
            }
            if order.heading is not None:
                wanted["heading"] = math.degrees(order.heading)
        return {name: self._limited(name, wanted[name]) for name in self.names if name in wanted}

    def words(self, values: Mapping[str, float]) -> dict[Register, list[int]]:
        registers = {name: getattr(self._settings, name) for name in values}
        return {register: register.encode(values[name]) for name, register in registers.items()}

    def _limited(self, name: str, value: float) -> float:
        register = getattr(self._settings, name)
        if not math.isfinite(value):
            raise ValueError(f"the order for {name} is not a number")
        if not isinstance(register, Setpoint):
            return value
        least, most = limits_of(name, register, self._top_speed_mps, self._astern_mps)
        if name == "heading":
            value = least + (value - least) % 360
            if value >= most - register.step / 2:  # it would be rounded to 360
                value = least
        return register.decode(register.encode(clamp(value, least, most)))
