"""Bytes both ways over UDP, TCP or a serial port. Nothing is ever queued."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeAlias
from urllib.parse import urlsplit

from vaarweg.interfaces.connections.channels import READ_BYTES, Channel, open_channel, udp_socket

DEFAULT_BAUD = 57_600  # of ArduPilot's telemetry ports

Address: TypeAlias = Any


class ByteStream:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    async def read(self) -> tuple[bytes, Address]:
        return await self._channel.read(), None

    def write(self, frame: bytes, _: Address) -> None:
        with suppress(OSError):  # if the connection is lost, reading finds that out
            if not self._channel.congested:
                os.write(self._channel.descriptor, frame)


class Datagrams:
    def __init__(self, link: socket.socket, listens: bool) -> None:
        self._link, self._listens = link, listens

    async def read(self) -> tuple[bytes, Address]:
        return await asyncio.get_running_loop().sock_recvfrom(self._link, READ_BYTES)

    def write(self, frame: bytes, boat: Address) -> None:
        with suppress(OSError):
            if not self._listens:
                self._link.send(frame)
            elif boat:
                self._link.sendto(frame, boat)


@asynccontextmanager
async def open_port(url: str, listen: bool) -> AsyncIterator[ByteStream | Datagrams]:
    parts = urlsplit(url)
    if parts.scheme == "udp":
        # The address is not shared, as a sensor's is: a second listener would take the boat away from us.
        async with udp_socket(parts, listen, {}) as link:
            yield Datagrams(link, listen)
    else:
        async with open_channel(parts, DEFAULT_BAUD, listen) as channel:
            yield ByteStream(channel)
