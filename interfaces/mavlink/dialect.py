"""pymavlink, which is imported only when a configuration asks for it."""

from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

from vaarweg.config.errors import InputError

Message: TypeAlias = Any  # pymavlink has no types


@cache
def dialect() -> Any:
    """ArduPilot's messages and constants. Raises InputError."""
    try:
        return import_module("pymavlink.dialects.v20.ardupilotmega")
    except ImportError:
        raise InputError("MAVLink needs the extra `mavlink`: pip install 'vaarweg[mavlink]'.") from None


class Codec:
    """One end of a stream of frames."""

    def __init__(self, system: int, component: int) -> None:
        self._mav = dialect().MAVLink(None, system, component)
        self._mav.robust_parsing = True  # noise comes back as BAD_DATA

    def pack(self, kind: str, **fields: object) -> bytes:
        """A number that is left out is 0."""
        message_class = dialect().mavlink_map[id_of(kind)]
        frame = message_class(**dict.fromkeys(message_class.fieldnames, 0) | fields).pack(self._mav)
        self._mav.seq = (self._mav.seq + 1) % 256
        return bytes(frame)

    def unpack(self, data: bytes) -> list[Message]:
        mav = self._mav
        messages: list[Message] = mav.parse_buffer(data) or []
        del mav.buf[: mav.buf_index]  # pymavlink frees it only when a read ends with a frame
        mav.buf_index = 0
        return messages


def id_of(kind: str) -> int:
    return int(getattr(dialect(), f"MAVLINK_MSG_ID_{kind}"))
