"""Listening on UDP: beside other programs, and in a multicast group, as IEC 61162-450 does."""

import errno
import socket
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from ipaddress import ip_address
from typing import Any

SENTENCES_HEADER = b"UdPbC\0"  # begins each datagram of IEC 61162-450
IP_MULTICAST_ALL = 49  # of Linux
IN_USE = "another program listens there, such as a running daemon. Use `vaarweg status`, or stop that program"

_as_guest = ContextVar("as_guest", default=False)


@contextmanager
def as_guest() -> Iterator[None]:
    """Tasks that are made in here leave a port to whoever has it, and give it up to whoever comes later.

    Of the programs that share a port, only the last gets a datagram that is addressed to this computer.
    """
    token = _as_guest.set(True)
    try:
        yield
    finally:
        _as_guest.reset(token)


def listen(link: socket.socket, address: tuple[Any, ...], interface: str) -> None:
    """Raises OSError."""
    if _is_group(address):  # every member gets every datagram
        link.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        link.setsockopt(socket.IPPROTO_IP, IP_MULTICAST_ALL, 0)  # not from networks that others have joined
        link.bind(address)
        try:
            link.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, _request(address[0], interface))
        except OSError:
            remedy = "Give this computer's port on that network, as in ?interface=eth0"
            raise OSError(
                f"cannot join the group on {interface or 'the default network'}. {remedy}"
            ) from None
    elif _as_guest.get():
        link.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
        try:
            link.bind(address)
        except OSError as error:
            raise OSError(IN_USE) if error.errno == errno.EADDRINUSE else error from None
        link.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    else:
        link.bind(address)


def aim(link: socket.socket, address: tuple[Any, ...], interface: str) -> None:
    """Raises OSError."""
    if interface and _is_group(address):
        link.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, _request(address[0], interface))
    link.connect(address)


def _is_group(address: tuple[Any, ...]) -> bool:
    host = ip_address(address[0])
    if host.is_multicast and host.version != 4:
        raise OSError("only IPv4 groups can be used")
    return host.is_multicast


def _request(group: str, interface: str) -> bytes:
    """Linux's ip_mreqn. The interface is given by its address or its name."""
    by_address = interface.replace(".", "").isdecimal()
    index = socket.if_nametoindex(interface) if interface and not by_address else 0
    own = socket.inet_aton(interface if by_address else "0.0.0.0")
    return struct.pack("4s4si", socket.inet_aton(group), own, index)
