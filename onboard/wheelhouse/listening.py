"""The display's sockets. No trouble with them may keep the ship from sailing."""

import asyncio
import logging
import socket
from typing import cast

from aiohttp import web

from vaarweg.config.ship import WheelhouseSettings
from vaarweg.config.shore import is_loopback

LOOPBACK = "127.0.0.1"
EVERYWHERE = "0.0.0.0", "::"
PER_ADDRESS, FROM_ELSEWHERE, FROM_HERE = 16, 128, 64  # connections, far below the limit on open files

log = logging.getLogger(__name__)


def sockets_for(settings: WheelhouseSettings) -> list[socket.socket]:
    """The first is for this computer's own screen. There are none if nothing can be opened."""
    host, port = settings.host, settings.port
    first = _listening(host, port) or (_listening(host, 0) if port else None)
    if first and (is_loopback(host) or host in EVERYWHERE):
        return [first]
    port = first.getsockname()[1] if first else port
    here = _listening(LOOPBACK, port) or _listening(LOOPBACK, 0)
    return [each for each in (here, first) if each]


def url_of(listener: socket.socket, everywhere: str = LOOPBACK) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://{everywhere if host in EVERYWHERE else f'[{host}]' if ':' in host else host}:{port}"


def _listening(host: str, port: int) -> socket.socket | None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, dualstack_ipv6=host == "::")
    except (OSError, ValueError) as error:
        why = str(getattr(error, "strerror", None) or error).partition(" (")[0].lower()
        log.warning("The wheelhouse display cannot use port %d of %s: %s.", port, host, why)
        return None


class Doorway(asyncio.Protocol):
    """Hands a new connection to the web server, if there is room for it."""

    def __init__(self, server: web.Server) -> None:
        self._server = server

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        address = _address_of(transport)
        others = [_address_of(each.transport) for each in self._server.connections if each.transport]
        here = sum(map(is_loopback, others))
        if is_loopback(address):
            full = here >= FROM_HERE
        else:
            full = others.count(address) >= PER_ADDRESS or len(others) - here >= FROM_ELSEWHERE
        if full:
            cast(asyncio.Transport, transport).abort()
            return
        transport.set_protocol(handler := self._server())
        handler.connection_made(transport)


def _address_of(transport: asyncio.BaseTransport) -> str:
    return str((transport.get_extra_info("peername") or [""])[0])
