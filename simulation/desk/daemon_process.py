"""A real `vaarweg onboard` process, for benchmarks and tests."""

import asyncio
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from vaarweg.interfaces.placing import load_ship
from vaarweg.onboard.service.control import Response, Status, ask

WAIT_S = 90.0
LONGEST_LIFE_S = 900  # so that it ends by itself, even if its parent is killed
LAUNCHER = f"import signal; signal.alarm({LONGEST_LIFE_S}); from vaarweg.cli import main; main()"


class DaemonProcess:
    def __init__(self, config_path: Path, environment: dict[str, str] | None = None) -> None:
        self.config_path, self.log = config_path, config_path.with_suffix(".log")
        self.config, self._environment = load_ship(config_path), environment

    async def __aenter__(self) -> Self:
        with self.log.open("ab") as log:
            self.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-c", LAUNCHER, "onboard", "--config", self.config_path),
                stdout=log,
                stderr=log,
                env=self._environment,
            )
        return self

    async def __aexit__(self, *_: object) -> None:
        for signum in (signal.SIGTERM, signal.SIGKILL):
            with suppress(ProcessLookupError, TimeoutError):
                self.process.send_signal(signum)
                await asyncio.wait_for(self.process.wait(), 10)

    async def ask(self, request: str) -> Response:
        return await asyncio.to_thread(ask, self.config.control_socket, request)

    async def until(self, holds: Callable[[Status], object]) -> Status:
        status, deadline_s = None, asyncio.get_running_loop().time() + WAIT_S
        while self.process.returncode is None and asyncio.get_running_loop().time() < deadline_s:
            with suppress(ConnectionError):
                status = (await self.ask("status")).status
                if holds(status):
                    return status
            await asyncio.sleep(0.2)
        raise TimeoutError(f"The daemon timed out. Its status: {status}. Its log: {self.log.read_text()}")

    async def ready(self) -> Status:
        return await self.until(lambda now: not now.cannot_engage and now.broker_connected is not False)
