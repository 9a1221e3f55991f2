"""PyPI's nmea2000, which is imported only when a configuration asks for it.

Its own clients are not used: some claim an address on the bus, and none says what it leaves out.
"""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

from vaarweg.config.errors import InputError

Values: TypeAlias = dict[str, Any]  # by canboat's field names. What is not available is None


@dataclass(frozen=True)
class Frame:
    pgn: int
    sender: int
    data: bytes
    is_whole: bool  # else it is one CAN frame, and may be a part of a fast packet

    def __str__(self) -> str:
        """As Actisense's N2K ASCII: to everyone, at the lowest priority."""
        return f"{self.sender:02X}FF7 {self.pgn:05X} {self.data.hex().upper()}"


@cache
def module(name: str) -> Any:
    """Raises InputError."""
    try:
        return import_module(f"nmea2000.{name}")
    except ImportError:
        raise InputError("NMEA 2000 needs the extra `nmea2000`: pip install 'vaarweg[nmea2000]'.") from None


def frame_of(line: str) -> Frame | None:
    """In any of the library's text formats. Raises ValueError."""
    frame: Frame | None = _parser(module("input_formats").detect_format(line)).decode(line)
    return frame


def values_of(message: Frame) -> Values | None:
    """In SI units. A lookup gives its code."""
    if (decoded := module("backend").decode(message.pgn, message.data, units="si")) is None:
        return None
    return {
        each.id: each.value if isinstance(each.raw_value, bytes) else each.raw_value
        for each in decoded.fields
    }


def is_fast(pgn: int) -> bool:
    return bool(module("backend").is_fast_pgn(pgn))


def name_of(pgn: int) -> str:
    """The number alone if it is unknown, or if makers give it different meanings."""
    variants = module("backend").DATABASE.pgn_variants(pgn)
    return f"PGN {pgn} {variants[0].id}" if len(variants) == 1 else f"PGN {pgn}"


@cache
def _parser(text_format: object) -> Any:
    """The library's reader of that format, stopped before it joins, filters or decodes anything."""

    def keep(
        pgn: int,
        _priority: int,
        sender: int,
        _to: int,
        _at: object,
        data: bytes,
        _raw: object,
        whole: bool = False,
    ) -> Frame:
        return Frame(pgn, sender, data[::-1], whole)

    parser = module("decoder").NMEA2000Decoder.get_handler(text_format)()
    parser._decode = keep
    return parser
