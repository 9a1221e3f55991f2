"""A connection that reconnects by itself."""

import asyncio
import os
from collections import Counter
from collections.abc import Callable
from contextlib import aclosing
from pathlib import Path
from typing import ClassVar
from urllib.parse import unquote, urlsplit

from vaarweg.config.errors import InputError
from vaarweg.interfaces.connections.channels import Channel, open_channel
from vaarweg.interfaces.connections.intake import Intake
from vaarweg.interfaces.connections.log_replay import replay

RETRY_S = 0.5
DEFAULT_BAUD = 4800


class Connection:
    """With `on_line` and `listen`, a udp:// address is ours to listen on. Otherwise we send to it.

    A serial port opens only once, so the first connection to it holds it for the others as well.
    """

    _holders: ClassVar[dict[str, "Connection"]] = {}

    def __init__(
        self, url: str, on_line: Callable[[str], None] | None = None, *, listen: bool = False
    ) -> None:
        self.url, self._parts = url, urlsplit(url)
        if self._parts.scheme not in ("tcp", "udp", "serial", "file"):
            raise InputError(f"{url}: should start with one of tcp://, udp://, serial://, file://.")
        self._fault: str | None = "not connected"
        self.dropped: Counter[str] = Counter()
        self._listens = listen and on_line is not None
        self._intake = Intake(on_line, self.dropped)
        self._channel: Channel | None = None
        self._line_is_open = False
        self._holder = self
        self._intakes = [self._intake]

    @property
    def fault(self) -> str | None:
        """None while connected."""
        return self._holder._fault

    async def run(self) -> None:
        """Connect, and connect again, until cancelled. A log is played once."""
        attend = {"file": self._replay, "serial": self._share}.get(self._parts.scheme, self._communicate)
        try:
            while True:
                self._intake.restart()
                try:
                    await attend()
                except Exception as error:  # serial drivers raise more than OSError
                    self._fault = reason_for(error)
                await asyncio.sleep(RETRY_S)
        finally:
            self._fault = "not connected"

    def send(self, line: str) -> None:
        """Now or never: an order that arrives late is worse than none."""
        holder = self._holder
        if holder._channel is None:
            self.dropped["not connected"] += 1
        elif not holder._write(holder._channel, line):
            self.dropped["not sent"] += 1

    def _write(self, channel: Channel, line: str) -> bool:
        data = b"\r\n" * self._line_is_open + line.encode("ascii", errors="replace") + b"\r\n"
        try:
            if channel.congested:
                return False
            self._line_is_open = os.write(channel.descriptor, data) < len(data)
        except OSError:  # if the connection is lost, reading finds that out
            return False
        return not self._line_is_open

    async def _share(self) -> None:
        port = os.path.realpath(unquote(self._parts.path))
        self._holder = holder = self._holders.setdefault(port, self)
        if holder is self:
            try:
                await self._communicate()
            finally:
                del self._holders[port]
            return
        holder._intakes.append(self._intake)
        try:
            while self._holders.get(port) is holder:
                await asyncio.sleep(RETRY_S / 5)
        finally:
            holder._intakes.remove(self._intake)
            self._holder, self._fault = self, holder._fault or "not connected"

    async def _communicate(self) -> None:
        async with open_channel(self._parts, DEFAULT_BAUD, self._listens) as channel:
            self._channel, self._fault = channel, None
            try:
                while True:
                    data = await channel.read()
                    for intake in list(self._intakes):
                        await intake.take(data)
            except OSError as error:
                self._fault = reason_for(error)  # before closing, which can take a while
            finally:
                self._channel = None

    async def _replay(self) -> None:
        async with aclosing(replay(Path(unquote(self._parts.path)))) as lines:
            async for line in lines:
                self._fault = None
                await self._intake.take(line)
        self._fault = "the log has ended"
        await asyncio.Event().wait()  # starting over would make every ship jump


def reason_for(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return "no answer"
    if isinstance(error, OSError) and error.errno:
        return (os.strerror(error.errno) if error.errno > 0 else str(error.strerror)).lower()
    return str(error) or type(error).__name__
