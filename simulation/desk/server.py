"""A TCP server on this computer, which hangs up on its clients when it closes."""

import asyncio
import os
from collections.abc import Awaitable, Callable
from contextlib import suppress

from vaarweg.config.errors import InputError

HOST = "127.0.0.1"


class Server:
    def __init__(
        self, attend: Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]
    ) -> None:
        self._attend = attend
        self._listener: asyncio.Server | None = None
        self.clients: dict[asyncio.StreamWriter, asyncio.Task[None]] = {}

    async def open(self, port: int = 0) -> int:
        """Returns the port, which for 0 is a free one. Raises InputError."""
        try:
            self._listener = await asyncio.start_server(self._accept, HOST, port)
        except (OSError, OverflowError) as error:
            reason = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else "too high"
            raise InputError(f"port {port}: cannot be used: {reason.lower()}. Choose another.") from None
        return int(self._listener.sockets[0].getsockname()[1])

    async def close(self) -> None:
        if self._listener:
            self._listener.close()
        for client in self.clients:
            client.transport.abort()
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
