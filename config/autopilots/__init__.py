"""The `[autopilot]` table, with one module for each table inside it."""

from typing import Literal

from pydantic import ValidationInfo, field_validator

from vaarweg.config.autopilots.controller import ControllerSettings
from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.config.autopilots.modbus import ModbusSettings
from vaarweg.config.documents import Settings
from vaarweg.config.settings import Flag, Name
from vaarweg.config.urls import DEVICE_SCHEMES, DeviceUrl, checked_url

SCHEMES = {"modbus": ("modbus", "tcp", "serial")}  # of the kinds that do not take DEVICE_SCHEMES
KEYS = {  # of the built-in kinds. A plugin may use any
    "nmea": ("sentence", "magnetic", "throttle_url"),
    "pypilot": ("throttle_url",),
    "modbus": ("modbus", "controller"),
    "mavlink": ("mavlink", "controller"),
}


class AutopilotSettings(Settings):
    sentence: Literal["HTC", "HSC", "APB"] = "HTC"
    magnetic: Flag = False
    throttle_url: DeviceUrl | None = None  # may be the same as `url`. Without it, speed is only advice
    kind: Name = "nmea"
    url: str
    controller: ControllerSettings | None = None  # with it, levers are ordered
    mavlink: MavlinkSettings | None = None
    modbus: ModbusSettings | None = None

    @field_validator("url")
    @classmethod
    def _suits_the_kind(cls, url: str, info: ValidationInfo) -> str:
        return checked_url(url, *SCHEMES.get(info.data.get("kind", ""), DEVICE_SCHEMES))

    def check_for(self, top_speed_mps: float, astern_mps: float = 0.0) -> None:
        """Raises ValueError for what is missing, and for what its kind would silently ignore."""
        if self.kind not in KEYS:
            return
        if unused := set(self.model_dump(exclude_defaults=True)) - {"kind", "url", *KEYS[self.kind]}:
            key = f"autopilot.{min(unused)}"
            raise ValueError(f'{key}: has no effect with kind = "{self.kind}". Remove it, or change kind')
        if self.modbus:
            self.modbus.check_for(
                self.url, self.controller.drive if self.controller else None, top_speed_mps, astern_mps
            )
        elif self.kind == "modbus":
            raise ValueError("autopilot.modbus: is missing. It is the register map: see docs/modbus.md")
