"""One ship's NMEA network, as a TCP server on this computer."""

import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress

from vaarweg.simulation.desk.server import HOST, Server

MOST_UNREAD_BYTES = 65_536


class Multiplexer:
    def __init__(self, on_line: Callable[[str], None], greeting: Callable[[], list[str]]) -> None:
        self._on_line, self._greeting = on_line, greeting
        self._server = Server(self._attend)
        self.muted: set[str] = set()  # sentence types, of which "" stands for all
        self.port = 0

    @property
    def url(self) -> str:
        return f"tcp://{HOST}:{self.port}"

    async def open(self, port: int) -> int:
        self.port = await self._server.open(port)
        return self.port

    async def close(self) -> None:
        await self._server.close()

    def send(self, lines: list[str]) -> None:
        self._send_to(self._server.clients, lines)

    def _send_to(self, clients: Iterable[asyncio.StreamWriter], lines: list[str]) -> None:
        heard = (line for line in lines if self.muted.isdisjoint(("", line[3:6])))
        data = "".join(f"{line}\r\n" for line in heard).encode()
        for client in clients:
            if not client.is_closing() and client.transport.get_write_buffer_size() < MOST_UNREAD_BYTES:
                client.write(data)

    async def _attend(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self._send_to([client], self._greeting())
        with suppress(ValueError):  # a line without end
            async for line in reader:
                self._on_line(line.decode("ascii", errors="replace"))
