"""Sockets and serial ports, opened as non-blocking descriptors."""

import asyncio
import fcntl
import os
import socket
import sys
import termios
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import SplitResult, parse_qs, unquote

import serialx

from vaarweg.interfaces.connections import udp

CONNECT_WITHIN_S = 2.0
DEAD_AFTER_MS = 3000  # without an acknowledgement, as when the cable is pulled
READ_BYTES = 65_536  # the largest datagram
SOCKET_BACKLOG_BYTES = 1024
SERIAL_BACKLOG_S = 0.5
BITS_PER_BYTE = 10  # with the start and stop bits


@dataclass(frozen=True)
class Channel:
    descriptor: int
    most_backlog_bytes: float
    datagrams: bool = False

    @property
    def congested(self) -> bool:
        """The kernel would queue many seconds of orders if we let it."""
        unsent = fcntl.ioctl(self.descriptor, termios.TIOCOUTQ, bytes(4))
        return not self.datagrams and int.from_bytes(unsent, sys.byteorder) > self.most_backlog_bytes

    async def read(self) -> bytes:
        """Raises OSError when the other end has gone."""
        await self._readable()
        try:
            data = os.read(self.descriptor, READ_BYTES)
        except BlockingIOError:
            return b""
        if self.datagrams:
            return data.removeprefix(udp.SENTENCES_HEADER) + b"\n"  # not every sender ends its last line
        if not data:
            raise ConnectionError("closed by the other end")
        return data

    async def _readable(self) -> None:
        loop, ready = asyncio.get_running_loop(), asyncio.Event()
        loop.add_reader(self.descriptor, ready.set)
        try:
            await ready.wait()
        finally:
            loop.remove_reader(self.descriptor)


def open_channel(url: SplitResult, default_baud: int, listen: bool) -> AbstractAsyncContextManager[Channel]:
    if url.scheme == "tcp":
        return tcp_channel(url.hostname, url.port)
    if url.scheme == "udp":
        return _udp_channel(url, listen)
    return serial_channel(unquote(url.path), int(parse_qs(url.query).get("baud", [default_baud])[0]))


@asynccontextmanager
async def tcp_channel(host: str | None, port: int | None) -> AsyncIterator[Channel]:
    with await _connect(host, port) as link:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for option in socket.TCP_NODELAY, socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL:
            link.setsockopt(socket.IPPROTO_TCP, option, 1)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, DEAD_AFTER_MS)
        yield Channel(link.fileno(), SOCKET_BACKLOG_BYTES)


@asynccontextmanager
async def udp_socket(url: SplitResult, listen: bool, options: dict[int, int]) -> AsyncIterator[socket.socket]:
    family, address = (await _addresses(url.hostname, url.port, socket.SOCK_DGRAM))[0]
    with socket.socket(family, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK) as link:
        for option, value in options.items():
            link.setsockopt(socket.SOL_SOCKET, option, value)
        (udp.listen if listen else udp.aim)(link, address, parse_qs(url.query).get("interface", [""])[0])
        yield link


@asynccontextmanager
async def _udp_channel(url: SplitResult, listen: bool) -> AsyncIterator[Channel]:
    option = socket.SO_REUSEADDR if listen else socket.SO_BROADCAST  # a chart plotter may listen too
    async with udp_socket(url, listen, {option: 1}) as link:
        yield Channel(link.fileno(), SOCKET_BACKLOG_BYTES, datagrams=True)


@asynccontextmanager
async def serial_channel(path: str, baud: int, **framing: Any) -> AsyncIterator[Channel]:
    port = serialx.serial_for_url(path, baudrate=baud, **framing)
    try:
        await asyncio.to_thread(port.open)
        os.set_blocking(port.fileno(), False)
        yield Channel(port.fileno(), SERIAL_BACKLOG_S * baud / BITS_PER_BYTE)
    finally:
        await asyncio.to_thread(port.close)  # it waits for the last byte to leave


async def _addresses(host: str | None, port: int | None, kind: int) -> list[tuple[int, tuple[object, ...]]]:
    async with asyncio.timeout(CONNECT_WITHIN_S):
        found = await asyncio.get_running_loop().getaddrinfo(host, port, type=kind)
    ipv4_first = sorted(found, key=lambda each: each[0])
    return [(family, address) for family, *_, address in ipv4_first]


async def _connect(host: str | None, port: int | None) -> socket.socket:
    failure = OSError("the host has no address")
    for family, address in await _addresses(host, port, socket.SOCK_STREAM):
        link = socket.socket(family, socket.SOCK_STREAM | socket.SOCK_NONBLOCK)
        try:
            async with asyncio.timeout(CONNECT_WITHIN_S):
                await asyncio.get_running_loop().sock_connect(link, address)
        except BaseException as error:
            link.close()
            if not isinstance(error, OSError):
                raise
            failure = error
        else:
            return link
    raise failure
