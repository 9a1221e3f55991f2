"""One entry of a Modbus register map: where a value lives, and how it is written there."""

import math
import struct
from collections.abc import Sequence
from enum import StrEnum
from typing import Literal, Self

from pydantic import Field, model_validator

from vaarweg.config.documents import Settings
from vaarweg.config.settings import Flag, Number

LAST_ADDRESS = 65_535
FORMATS = {"bool": ">H", "int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}


class RegisterTable(StrEnum):
    COIL = "coil"
    DISCRETE = "discrete"
    HOLDING = "holding"
    INPUT = "input"

    @property
    def of_bits(self) -> bool:
        return self in (RegisterTable.COIL, RegisterTable.DISCRETE)

    @property
    def writable(self) -> bool:
        return self in (RegisterTable.COIL, RegisterTable.HOLDING)


class Register(Settings):
    table: RegisterTable
    address: int = Field(ge=0, le=LAST_ADDRESS, strict=True)  # from 0, as on the wire
    type: Literal["bool", "int16", "uint16", "int32", "uint32", "float32"] = "bool"
    word_order: Literal["high_first", "low_first"] = "high_first"

    @property
    def addresses(self) -> range:
        return range(self.address, self.address + struct.calcsize(FORMATS[self.type]) // 2)

    @model_validator(mode="after")
    def _fits_its_table(self) -> Self:
        if self.table.of_bits and self.type != "bool":
            raise ValueError(f'{self.type} does not fit in one bit. Use the table "holding" or "input"')
        if self.addresses[-1] > LAST_ADDRESS:
            raise ValueError(f"{self.type} takes two registers, so its address is at most {LAST_ADDRESS - 1}")
        return self

    def pack(self, raw: float) -> list[int]:
        """Raises struct.error or OverflowError for what does not fit: it never wraps round."""
        data = struct.pack(FORMATS[self.type], raw if self.type == "float32" else round(raw))
        return self._in_order(struct.unpack(f">{len(data) // 2}H", data))

    def unpack(self, words: Sequence[int]) -> float:
        data = struct.pack(f">{len(words)}H", *self._in_order(words))
        return float(struct.unpack(FORMATS[self.type], data)[0])

    def _in_order(self, words: Sequence[int]) -> list[int]:
        return list(words if self.word_order == "high_first" else reversed(words))


class Switch(Register):
    inverted: Flag = False  # 0 means on, as with a normally closed contact

    def encode(self, on: float) -> list[int]:
        return self.pack(bool(on) != self.inverted)

    def decode(self, words: Sequence[int]) -> float:
        return bool(self.unpack(words)) != self.inverted


class Quantity(Register):
    """value = raw * scale + offset"""

    type: Literal["int16", "uint16", "int32", "uint32", "float32"]
    scale: Number = 1.0
    offset: Number = 0.0

    @model_validator(mode="after")
    def _has_a_scale(self) -> Self:
        if self.scale == 0:
            raise ValueError("scale cannot be 0. Give the value of one count, such as 0.01")
        return self

    @property
    def step(self) -> float:
        return 0.0 if self.type == "float32" else abs(self.scale)

    def encode(self, value: float) -> list[int]:
        return self.pack((value - self.offset) / self.scale)

    def decode(self, words: Sequence[int]) -> float:
        return self.unpack(words) * self.scale + self.offset

    def holds(self, value: float) -> bool:
        try:
            return math.isfinite(self.decode(self.encode(value)))
        except (struct.error, OverflowError):
            return False


class Setpoint(Quantity):
    min: Number | None = None
    max: Number | None = None

    def limits(self, least: float, most: float) -> tuple[float, float]:
        """Its own, where it has them."""
        return least if self.min is None else self.min, most if self.max is None else self.max


class ReadBack(Quantity):
    tolerance: Number | None = Field(default=None, gt=0)
