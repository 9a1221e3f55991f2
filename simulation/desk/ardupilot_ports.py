"""The simulated ArduPilot boat on a UDP or TCP port of this computer, or on a pseudo-terminal."""

import asyncio
import os
import socket
import tty
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from vaarweg.interfaces.connections.channels import READ_BYTES
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.simulation.desk.ardupilot import Rover
from vaarweg.simulation.desk.devices import Berth, Tables
from vaarweg.simulation.desk.server import HOST


class _WiredRover(Rover):
    def __init__(self, berth: Berth) -> None:
        super().__init__(berth)
        self._in, self._closing = Codec(0, 0), ExitStack()

    async def close(self) -> None:
        self._closing.close()

    def _take(self, data: bytes) -> None:
        for message in self._in.unpack(data):
            self.hear(message)

    def _watch(self, descriptor: int, on_readable: Callable[[], None]) -> None:
        loop = asyncio.get_running_loop()
        os.set_blocking(descriptor, False)
        loop.add_reader(descriptor, on_readable)
        self._closing.callback(loop.remove_reader, descriptor)


class UdpRover(_WiredRover):
    peer: Any = None  # whoever spoke last, unless she is told where to send

    async def open(self) -> Tables:
        self._link = self._closing.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self._link.bind((HOST, 0))
        self._watch(self._link.fileno(), self._read)
        return self.tables_for(f"udp://{HOST}:{self._link.getsockname()[1]}", udp="send")

    def transmit(self, frame: bytes) -> None:
        if self.peer:
            with suppress(OSError):
                self._link.sendto(frame, self.peer)

    def _read(self) -> None:
        with suppress(OSError):
            data, self.peer = self._link.recvfrom(READ_BYTES)
            self._take(data)


class TcpRover(_WiredRover):
    """As on the real one, a port has one client."""

    _client: socket.socket | None = None

    async def open(self) -> Tables:
        self._server = self._closing.enter_context(socket.create_server((HOST, 0)))
        self._watch(self._server.fileno(), self._accept)
        self._closing.callback(self.hang_up)
        return self.tables_for(f"tcp://{HOST}:{self._server.getsockname()[1]}")

    def transmit(self, frame: bytes) -> None:
        if self._client:
            with suppress(OSError):
                self._client.send(frame)

    def hang_up(self) -> None:
        if self._client:
            asyncio.get_running_loop().remove_reader(self._client)
            self._client.close()
        self._client, self._in = None, Codec(0, 0)

    def _accept(self) -> None:
        self.hang_up()
        self._client, _ = self._server.accept()
        self._client.setblocking(False)
        self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        asyncio.get_running_loop().add_reader(self._client, self._read, self._client)

    def _read(self, client: socket.socket) -> None:
        with suppress(OSError):
            if data := client.recv(READ_BYTES):
                self._take(data)
                return
        self.hang_up()


class SerialRover(_WiredRover):
    async def open(self) -> Tables:
        self._ours, theirs = os.openpty()  # holding theirs too keeps the line up between daemons
        for end in self._ours, theirs:
            self._closing.callback(os.close, end)
        tty.setraw(theirs)
        self._watch(self._ours, self._read)
        return self.tables_for(f"serial://{os.ttyname(theirs)}?baud=115200")

    def transmit(self, frame: bytes) -> None:
        with suppress(OSError):
            os.write(self._ours, frame)

    def _read(self) -> None:
        with suppress(OSError):
            self._take(os.read(self._ours, READ_BYTES))
