"""A CAN interface and an Actisense NGT-1, of which the frames become lines like any other gateway's."""

import asyncio
import os
import socket
import struct
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable

from vaarweg.interfaces.connections.channels import serial_channel
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.interfaces.connections.intake import Intake
from vaarweg.interfaces.nmea2000.library import Frame, module

CAN_FRAME = struct.Struct("=IB3x8s")  # Linux's can_frame
EXTENDED_DATA, IDENTIFIER = 0b100, 2**29 - 1  # the flags above the identifier: extended, remote, error
NGT1_SILENT_S = 5.0


class _Feed(ABC):
    """It reconnects by itself."""

    def __init__(self, on_line: Callable[[str], None]) -> None:
        self.fault: str | None = "not connected"
        self.dropped: Counter[str] = Counter()
        self._intake = Intake(on_line, self.dropped)

    async def run(self) -> None:
        try:
            while True:
                try:
                    await self._listen()
                except Exception as error:  # serial drivers raise more than OSError
                    self.fault = reason_for(error)
                await asyncio.sleep(RETRY_S)
        finally:
            self.fault = "not connected"

    @abstractmethod
    async def _listen(self) -> None: ...


def can_socket(interface: str) -> socket.socket:
    link = socket.socket(socket.AF_CAN, socket.SOCK_RAW | socket.SOCK_NONBLOCK, socket.CAN_RAW)
    try:
        link.bind((interface,))
    except OSError:
        link.close()
        raise
    return link


class CanFeed(_Feed):
    def __init__(self, interface: str, on_line: Callable[[str], None]) -> None:
        super().__init__(on_line)
        self._interface = interface

    async def _listen(self) -> None:
        with can_socket(self._interface) as link:
            self.fault = None
            while True:
                packed = await asyncio.get_running_loop().sock_recv(link, CAN_FRAME.size)
                identifier, length, data = CAN_FRAME.unpack(packed)
                if identifier >> 29 == EXTENDED_DATA and length:
                    await self._intake.take(
                        f"{identifier & IDENTIFIER:08X} {data[:length].hex(' ')}\n".encode()
                    )
                else:
                    self.dropped["other CAN frame"] += 1
                    await asyncio.sleep(0)


class Ngt1Feed(_Feed):
    """The gateway is told to pass on every PGN. That command is for the gateway, and not for the bus."""

    def __init__(self, path: str, baud: int, on_line: Callable[[str], None]) -> None:
        super().__init__(on_line)
        self._path, self._baud = path, baud

    async def _listen(self) -> None:
        codec = module("_canboat").GatewayCodec("ngt1")
        async with serial_channel(self._path, self._baud) as channel:
            os.write(channel.descriptor, codec.open())
            self.fault = None
            while True:
                async with asyncio.timeout(NGT1_SILENT_S):  # one that has restarted must be told again
                    events = codec.receive(await channel.read())
                lines = []
                for kind, content in events:
                    if kind == "frame":
                        _, pgn, sender, _, data = content
                        lines.append(f"{Frame(pgn, sender, data, True)}\n")
                    elif kind == "error":
                        self.dropped["damaged message"] += 1
                await self._intake.take("".join(lines).encode())
