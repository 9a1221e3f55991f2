"""The simulated ArduPilot boat on a UDP or TCP port of this computer, or on a pseudo-terminal."""

import asyncio
import os
import socket
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from typing import Any

from vaarweg.interfaces.connections.channels import READ_BYTES
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.simulation.desk.ardupilot import Rover
from vaarweg.simulation.desk.devices import Tables
from vaarweg.simulation.desk.server import HOST, Server, refusing


def _watch(descriptor: int, on_readable: Callable[[], None], closing: AsyncExitStack) -> None:
    loop = asyncio.get_running_loop()
    loop.add_reader(descriptor, on_readable)
    closing.callback(loop.remove_reader, descriptor)


class UdpRover(Rover):
    replaces_instruments = True
    peer: Any = None  # the last sender, unless it is set from outside

    async def open(self) -> Tables:
        self._link = self._closing.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        with refusing(self.port):
            self._link.bind((HOST, self.port))
        self._link.setblocking(False)
        _watch(self._link.fileno(), self._read, self._closing)
        return self.tables_for(f"udp://{HOST}:{self._link.getsockname()[1]}", udp="send")

    def transmit(self, frame: bytes) -> None:
        if self.peer:
            with suppress(OSError):
                self._link.sendto(frame, self.peer)

    def _read(self) -> None:
        with suppress(OSError):
            data, self.peer = self._link.recvfrom(READ_BYTES)
            self.receive(data)


class TcpRover(Rover):
    """As on the real one, a port has one client."""

    replaces_instruments = True

    async def open(self) -> Tables:
        self._server = Server(self._attend)
        self._closing.push_async_callback(self._server.close)
        return self.tables_for(f"tcp://{HOST}:{await self._server.open(self.port)}")

    def transmit(self, frame: bytes) -> None:
        self._server.write(frame, self._server.clients)

    def hang_up(self) -> None:
        self._server.hang_up()

    async def _attend(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self._server.hang_up(but=client)
        self._in = Codec(0, 0)
        while data := await reader.read(READ_BYTES):
            self.receive(data)


class SerialRover(Rover):
    async def open(self) -> Tables:
        self._ours, path = self._serial_line()
        _watch(self._ours, self._read, self._closing)
        return self.tables_for(f"serial://{path}?baud=115200")

    def transmit(self, frame: bytes) -> None:
        with suppress(OSError):
            os.write(self._ours, frame)

    def _read(self) -> None:
        with suppress(OSError):
            self.receive(os.read(self._ours, READ_BYTES))
