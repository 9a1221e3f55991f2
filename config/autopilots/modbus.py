"""`[autopilot.modbus]`: the register map of a PLC."""

import itertools
from collections.abc import Mapping
from typing import Self
from urllib.parse import parse_qsl, urlsplit

from pydantic import Field, model_validator

from vaarweg.config.autopilots.registers import Quantity, ReadBack, Register, Setpoint, Switch
from vaarweg.config.documents import Settings
from vaarweg.config.settings import Number

# What is ordered, by the drive in `[autopilot.controller]`.
ORDERED = {
    None: ("heading", "speed", "heading_valid"),
    "twin_thrusters": ("port", "starboard"),
    "rudder_and_throttle": ("rudder", "throttle"),
}
DEFAULT_PORT = 502
FEWEST_STEPS = 20
COARSEST_HEADING_DEG = 1.0
SERIAL_OPTIONS = {"parity": ("none", "even", "odd"), "stop_bits": ("1", "2")}


class Accepted(Settings):
    """Where the PLC shows the orders that it has taken."""

    engaged: Switch | None = None
    heading: ReadBack | None = None
    speed: ReadBack | None = None
    port: ReadBack | None = None
    starboard: ReadBack | None = None
    rudder: ReadBack | None = None
    throttle: ReadBack | None = None


class ModbusSettings(Settings):
    device_id: int = Field(default=1, ge=0, le=255, strict=True)
    timeout_s: Number = Field(default=0.5, ge=0.05, le=1)
    engaged: Switch
    heartbeat: Register
    override: Switch
    heading: Setpoint | None = None  # degrees from true north
    heading_valid: Switch | None = None
    speed: Setpoint | None = None  # m/s through the water
    port: Setpoint | None = None  # the levers, from -1 to 1
    starboard: Setpoint | None = None
    rudder: Setpoint | None = None
    throttle: Setpoint | None = None
    blue_sign: Switch | None = None
    horn: Switch | None = None
    alarm: Switch | None = None  # on while an alarm sounds
    accepted: Accepted = Accepted()

    @property
    def outputs(self) -> dict[str, Register]:
        return {name: each for name, each in self if isinstance(each, Register) and name != "override"}

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        read: dict[str, Register] = {f"accepted.{name}": at for name, at in self.accepted if at}
        check_outputs(self.outputs, {"override": self.override} | read)
        if (self.blue_sign is None) != (self.horn is None):
            raise ValueError("blue_sign and horn go together. Give both or neither")
        return self

    def check_for(self, url: str, drive: str | None, top_speed_mps: float, astern_mps: float = 0.0) -> None:
        """Raises ValueError unless every possible order can be written."""
        check_serial(url, self.device_id, "autopilot.url", "autopilot.modbus.device_id")
        for name in ORDERED[drive]:
            register, place = getattr(self, name), f"autopilot.modbus.{name}"
            if register is None:
                needs = f"{drive} needs" if drive else "Without [autopilot.controller] the map needs"
                raise ValueError(f"{place}: is missing. {needs} {', '.join(ORDERED[drive])}")
            if isinstance(register, Setpoint):
                limits = limits_of(name, register, top_speed_mps, astern_mps)
                _check_limits(place, name, *limits, top_speed_mps)
                if name == "speed" and limits[0] > -astern_mps:
                    raise ValueError(
                        f"{place}: min should be {-astern_mps:g} or less, for vessel.max_astern_mps"
                    )
                _check_fit(place, name, register, *limits)
                if read_back := getattr(self.accepted, name):
                    _check_fit(f"autopilot.modbus.accepted.{name}", name, read_back, *limits)


def check_outputs(outputs: Mapping[str, Register], read: Mapping[str, Register]) -> None:
    for name, register in outputs.items():
        if not register.table.writable:
            raise ValueError(f'{name} is written, so its table should be "holding" or "coil"')
    for (name, one), (other_name, other) in itertools.combinations({**outputs, **read}.items(), 2):
        if one.table is other.table and (shared := set(one.addresses) & set(other.addresses)):
            raise ValueError(
                f"{name} and {other_name} overlap at {one.table} {min(shared)}. "
                "Move one. Note that a 32-bit value takes two registers"
            )


def check_serial(url: str, device_id: int, url_key: str, device_key: str) -> None:
    if not url.startswith("serial"):
        return
    if not 1 <= device_id <= 247:
        raise ValueError(f"{device_key}: should be from 1 to 247 on a serial line")
    for key, value in parse_qsl(urlsplit(url).query, keep_blank_values=True):
        ok = value.isdecimal() and int(value) if key == "baud" else value in SERIAL_OPTIONS.get(key, ())
        if not ok:
            raise ValueError(
                f"{url_key}: cannot take {key}={value}. "
                "Its options are baud, parity (none, even or odd) and stop_bits (1 or 2)"
            )


def limits_of(name: str, register: Setpoint, top_speed_mps: float, astern_mps: float) -> tuple[float, float]:
    return register.limits(
        *{"heading": (0.0, 360.0), "speed": (0.0 - astern_mps, top_speed_mps)}.get(name, (-1.0, 1.0))
    )


def _check_limits(place: str, name: str, least: float, most: float, top_speed_mps: float) -> None:
    if name == "heading":
        if most - least != 360:
            raise ValueError(f"{place}: min and max should be 360 apart, such as -180 and 180")
    elif not least <= 0 < most:
        raise ValueError(f"{place}: min should be 0 or less, so that the ship can stop, and max above 0")
    elif name == "speed" and most < top_speed_mps:
        raise ValueError(f"{place}: max is below vessel.speed_mps, which plans rely on. Lower that too")


def _check_fit(place: str, name: str, register: Quantity, least: float, most: float) -> None:
    for limit in least, most:
        if not register.holds(limit):
            raise ValueError(
                f"{place}: {limit:g} does not fit in {register.type} at a scale of {register.scale:g}. "
                "Change the type, the scale, the offset or the limits"
            )
    coarsest = COARSEST_HEADING_DEG if name == "heading" else (most - least) / FEWEST_STEPS
    if register.step > coarsest:
        raise ValueError(
            f"{place}: steps of {register.step:g} are too coarse. "
            f"Give as scale the value of one count, at most {coarsest:g}"
        )
