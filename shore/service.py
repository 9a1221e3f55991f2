"""The shore station: its parts, wired together."""

import asyncio
import fcntl
import os
import signal
import sqlite3
import time
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import AsyncExitStack, ExitStack, contextmanager
from pathlib import Path
from typing import Self

from aiohttp import web

from vaarweg.config.command_keys import public_text, station_key
from vaarweg.config.errors import InputError
from vaarweg.config.shore import ShoreConfig
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.session import Broker, stop
from vaarweg.interfaces.systemd import notify
from vaarweg.shore.access.guard import protect
from vaarweg.shore.access.transport import tls_context
from vaarweg.shore.commands import REMEMBERED
from vaarweg.shore.history.reader import HistoryReader, SavedState, saved_state
from vaarweg.shore.history.schema import open_for_writing, unusable
from vaarweg.shore.history.writer import Writer
from vaarweg.shore.records import Clock
from vaarweg.shore.watch import Watch
from vaarweg.shore.web import pages
from vaarweg.shore.web.api import Api
from vaarweg.shore.web.live import Live
from vaarweg.shore.web.metrics import Metrics
from vaarweg.shore.web.requests import MAX_BODY_BYTES, errors_as_json, server_log

HISTORY_FILE = "history.sqlite"
REQUESTS_END_WITHIN_S = 3.0
WATCHDOG_EVERY_S = 1.0


class ShoreStation:
    """Serves while it is entered. Entering raises InputError, and does not wait for the broker."""

    url: str
    public_key: str
    watch: Watch

    def __init__(self, config: ShoreConfig, broker: Broker | None = None, clock: Clock = time.time) -> None:
        """`broker` replaces the one in the settings."""
        self._config, self._broker, self._clock = config, broker, clock
        self._tasks: list[asyncio.Task[None]] = []

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as parts:
            await self._start(parts)
            self._parts = parts.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._parts.aclose()
        self.check()

    def check(self) -> None:
        """Raises the error that ended one of its parts, if any did."""
        for task in self._tasks:
            if task.done() and not task.cancelled():
                task.result()

    async def _start(self, parts: AsyncExitStack) -> None:
        config, refused = self._config, Counter[str]()
        app = web.Application(middlewares=[errors_as_json(refused)], client_max_size=MAX_BODY_BYTES)
        protect(app, config, refused)
        tls, broker = tls_context(config), self._broker or Endpoint(config.mqtt)

        parts.enter_context(_sole_use_of(config.folder))
        key = station_key(config.command_key_file)
        database, saved = _open_history(config.folder / HISTORY_FILE)
        writer = Writer(database, config.history, self._clock)
        reader = HistoryReader(config.folder / HISTORY_FILE)
        parts.push_async_callback(writer.close)
        parts.push_async_callback(reader.close)
        self.public_key = public_text(key)
        self.watch = watch = Watch(config.stale_after_s, broker, key, writer, saved, self._clock)

        live = Live(watch)
        app.add_routes([*Api(config, self.public_key, watch, reader).routes(), *pages.routes()])
        app.add_routes([web.get("/api/live", live.serve), web.get("/metrics", Metrics(watch, refused).serve)])
        app.on_shutdown.append(live.shut_down)
        runner = web.AppRunner(
            app, access_log=None, logger=server_log(refused), shutdown_timeout=REQUESTS_END_WITHIN_S
        )
        await runner.setup()
        parts.push_async_callback(lambda: stop(*self._tasks))
        parts.push_async_callback(runner.cleanup)
        try:
            await web.TCPSite(runner, config.host, config.port, ssl_context=tls).start()
        except (OSError, ValueError) as error:
            number = getattr(error, "errno", None) or 0
            cause = os.strerror(number) if number > 0 else "that is not an address of this computer"
            raise InputError(
                f"Cannot listen on {config.host}, port {config.port}: {cause}. Choose another host or port."
            ) from None
        host = f"[{config.host}]" if ":" in config.host else config.host
        self.url = f"{'https' if tls else 'http'}://{host}:{runner.addresses[0][1]}"
        self._tasks = [asyncio.create_task(watch.link.run()), asyncio.create_task(watch.run())]


async def serve(config: ShoreConfig) -> None:
    """Until SIGTERM or SIGINT. Raises InputError."""
    loop = asyncio.get_running_loop()
    told_to_stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        loop.add_signal_handler(number, told_to_stop.set)
    async with ShoreStation(config) as station:
        print(f"The console is at {station.url}")
        print(f"The command key for ships is {station.public_key}", flush=True)
        notify("READY=1")
        ending = asyncio.create_task(told_to_stop.wait())
        while not ending.done():
            station.check()
            notify("WATCHDOG=1")
            await asyncio.wait([ending], timeout=WATCHDOG_EVERY_S)
        notify("STOPPING=1")


@contextmanager
def _sole_use_of(folder: Path) -> Iterator[None]:
    """Two stations in one folder would give the same numbers to different alarms and commands."""
    with ExitStack() as held:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
            held.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another station uses it. Stop it, or choose another.") from None
        except OSError as error:
            cause = f"cannot be the station's folder: {error.strerror}"
            raise InputError(f"{folder}: {cause}. Choose another.") from None
        yield


def _open_history(path: Path) -> tuple[sqlite3.Connection, SavedState]:
    database = open_for_writing(path)
    try:
        return database, saved_state(database, REMEMBERED)
    except (sqlite3.Error, zlib.error) as error:
        database.close()
        raise unusable(path, error) from None
