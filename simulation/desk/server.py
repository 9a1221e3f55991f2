"""TCP servers on this computer, which disconnect their clients when they close."""

import asyncio
import os
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

from vaarweg.config.errors import InputError

HOST = "127.0.0.1"
MOST_UNREAD_BYTES = 65_536  # a client that is further behind misses what is sent

Attend = Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]


@contextmanager
def refusing(port: int) -> Iterator[None]:
    """Raises InputError if the port cannot be bound."""
    try:
        yield
    except (OSError, OverflowError) as error:
        reason = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else "too high"
        raise InputError(f"port {port}: cannot be used: {reason.lower()}. Choose another.") from None


class Server:
    def __init__(self, attend: Attend) -> None:
        self._attend, self.port = attend, 0
        self._listener: asyncio.Server | None = None
        self.clients: dict[asyncio.StreamWriter, asyncio.Task[None]] = {}

    async def open(self, port: int = 0) -> int:
        """Returns the port, which for 0 is a free one. Raises InputError."""
        with refusing(port):
            self._listener = await asyncio.start_server(self._accept, HOST, port)
        self.port = int(self._listener.sockets[0].getsockname()[1])
        return self.port

    def write(self, data: bytes, to: Iterable[asyncio.StreamWriter]) -> None:
        for client in to:
            if not client.is_closing() and client.transport.get_write_buffer_size() < MOST_UNREAD_BYTES:
                client.write(data)

    def hang_up(self, but: asyncio.StreamWriter | None = None) -> None:
        for client in self.clients.keys() - {but}:
            client.transport.abort()

    async def close(self) -> None:
        if self._listener:
            self._listener.close()
        self.hang_up()
        await asyncio.gather(*self.clients.values())

    def _accept(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self.clients[client] = asyncio.create_task(self._until_gone(reader, client))

    async def _until_gone(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        try:
            with suppress(OSError, EOFError):
                await self._attend(reader, client)
        finally:
            client.transport.abort()
            with suppress(OSError):
                await client.wait_closed()
            del self.clients[client]


class Multiplexer(Server):
    """One ship's NMEA network."""

    def __init__(self, on_line: Callable[[str], None], greeting: Callable[[], list[str]]) -> None:
        super().__init__(self._read_lines)
        self._on_line, self._greeting = on_line, greeting
        self.muted: set[str] = set()  # sentence types, of which "" stands for all

    @property
    def url(self) -> str:
        return f"tcp://{HOST}:{self.port}"

    def send(self, lines: list[str], to: Iterable[asyncio.StreamWriter] = ()) -> None:
        """By default to every client."""
        heard = (line for line in lines if self.muted.isdisjoint(("", line[3:6])))
        self.write("".join(f"{line}\r\n" for line in heard).encode(), to or self.clients)

    async def _read_lines(self, reader: asyncio.StreamReader, client: asyncio.StreamWriter) -> None:
        self.send(self._greeting(), [client])
        with suppress(ValueError):  # a line without end
            async for line in reader:
                self._on_line(line.decode("ascii", errors="replace"))
