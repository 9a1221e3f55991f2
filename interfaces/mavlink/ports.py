"""Bytes both ways over UDP, TCP or a serial port. Nothing is ever queued."""

import asyncio
import os
import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeAlias
from urllib.parse import parse_qs, unquote, urlsplit

from vaarweg.interfaces.connections.channels import (
    CONNECT_WITHIN_S,
    READ_BYTES,
    Channel,
    serial_channel,
    tcp_channel,
)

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
        async with asyncio.timeout(CONNECT_WITHIN_S):
            loop = asyncio.get_running_loop()
            found = await loop.getaddrinfo(parts.hostname, parts.port, type=socket.SOCK_DGRAM)
        family, *_, address = min(found, key=lambda each: each[0])  # IPv4 first
        # The address is not shared, as a sensor's is: a second listener would take the boat away from us.
        with socket.socket(family, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK) as link:
            (link.bind if listen else link.connect)(address)
            yield Datagrams(link, listen)
    elif parts.scheme == "tcp":
        async with tcp_channel(parts.hostname, parts.port) as channel:
            yield ByteStream(channel)
    else:
        baud = int(parse_qs(parts.query).get("baud", [DEFAULT_BAUD])[0])
        async with serial_channel(unquote(parts.path), baud) as channel:
            yield ByteStream(channel)
