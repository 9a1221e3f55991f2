"""One ship's NMEA network, as a TCP server on this computer."""

import asyncio
import os
from collections.abc import Callable, Iterable
from contextlib import suppress

from config.errors import InputError

HOST = "127.0.0.1"
MOST_UNREAD_BYTES = 65_536


class Multiplexer:
    def __init__(self, on_line: Callable[[str], None], greeting: Callable[[], list[str]]) -> None:
        self._on_line, self._greeting = on_line, greeting
        self._server: asyncio.Server | None = None
        self._clients: dict[asyncio.StreamWriter, asyncio.Task[None]] = {}
        self.muted: set[str] = set()  # sentence types, of which "" stands for all
        self.port = 0

    @property
    def url(self) -> str:
        return f"tcp://{HOST}:{self.port}"

    async def open(self, port: int) -> int:
        try:
            self._server = await asyncio.start_server(self._accept, HOST, port)
        except (OSError, OverflowError) as error:
            reason = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else "too high"
            raise InputError(f"port {port}: cannot be used: {reason.lower()}. Choose another.") from None
        self.port = int(self._server.sockets[0].getsockname()[1])
        return self.port

    async def close(self) -> None:
        if self._server:
            self._server.close()
        for client in self._clients:
            client.transport.abort()
        await asyncio.gather(*self._clients.values())

    def send(self, lines: list[str]) -> None:
        self._send_to(self._clients, lines)

    def _send_to(self, clients: Iterable[asyncio.StreamWriter], lines: list[str]) -> None:
        heard = (line for line in lines if self.muted.isdisjoint(("", line[3:6])))
        data = "".join(f"{line}\r\n" for line in heard).encode()
        for client in clients:
            if not client.is_closing() and client.transport.get_write_buffer_size() < MOST_UNREAD_BYTES:
                client.write(data)

    def _accept(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self._clients[client] = asyncio.create_task(self._listen(reader, client))
        self._send_to([client], self._greeting())

    async def _listen(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        try:
            with suppress(OSError, ValueError):  # she has gone, or sends a line without end
                async for line in reader:
                    self._on_line(line.decode("ascii", errors="replace"))
        finally:
            client.transport.abort()
            with suppress(OSError):
                await client.wait_closed()
            del self._clients[client]
