"""What the real shore service costs with a large fleet, and how late its console is. Linux only."""

import asyncio
import multiprocessing
import re
import sqlite3
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

import aiohttp
import numpy as np
from pydantic import BaseModel
from pydantic_core import from_json

from vaarweg.interfaces.fleet.reports import REPORT_EVERY_S
from vaarweg.interfaces.fleet.session import stop
from vaarweg.shore.history.retention import used_bytes
from vaarweg.shore.service import HISTORY_FILE
from vaarweg.simulation.benchmarks.shore_fleet import SECONDS, SHIPS, report_for
from vaarweg.simulation.benchmarks.usage import peak_mb, processor_s
from vaarweg.simulation.desk.broker import LoopbackBroker

START_WITHIN_S = 60.0
LOST_AFTER_S = 10.0


class ShoreBenchmark(BaseModel):
    ships: int  # as the client saw them
    seconds: float  # that the sending took: longer than asked if this computer could not keep the rate
    sent: int
    lost: int
    median_latency_s: float  # from publishing a report until the WebSocket client has decoded it
    p99_latency_s: float
    max_latency_s: float
    cpu_percent: float  # of one core, from the first report to the last
    memory_mb: float  # the service's peak
    history_bytes_per_ship_hour: int  # reports, alarms and indexes, without the passages

    def lines(self) -> list[str]:
        return [
            f"With {self.ships} ships reporting for {self.seconds:.0f} s:",
            f"Reports    {self.sent} sent, {self.lost} lost",
            f"Latency    {self.median_latency_s:.2f} s median, {self.p99_latency_s:.2f} s p99",
            f"Processor  {self.cpu_percent:.1f}% of a core",
            f"Memory     {self.memory_mb:.0f} MB at the peak",
            f"History    {self.history_bytes_per_ship_hour / 1e6:.2f} MB for each ship and hour",
        ]


def bench_shore(
    ships: int = SHIPS, seconds: float = SECONDS, on_progress: Callable[[float], None] | None = None
) -> ShoreBenchmark:
    with tempfile.TemporaryDirectory() as folder, LoopbackBroker(Path(folder)) as broker:
        rounds = round(seconds / REPORT_EVERY_S)
        return asyncio.run(_measure(Path(folder), broker, ships, rounds, on_progress or (lambda _: None)))


class _Console:
    def __init__(self, pid: int) -> None:
        self._pid = pid
        self.latencies_s: dict[tuple[int, int], float] = {}
        self.loads: list[tuple[float, float]] = []  # the time, and the service's processor time

    async def watch(self, socket: aiohttp.ClientWebSocketResponse, show: Callable[[int], None]) -> None:
        async for message in socket:
            if ships := from_json(message.data)["ships"]:
                now_s = time.time()
                self.latencies_s |= {(s["mmsi"], s["sequence"]): now_s - s["time_s"] for s in ships}
                self.loads.append((now_s, processor_s(self._pid)))
                show(len(self.latencies_s))


async def _measure(
    folder: Path, broker: LoopbackBroker, ships: int, rounds: int, show: Callable[[float], None]
) -> ShoreBenchmark:
    async with (
        _service(folder, broker.url) as (pid, url),
        aiohttp.ClientSession(url) as http,
        http.ws_connect("/api/live", max_msg_size=0) as socket,
    ):
        async with asyncio.timeout(START_WITHIN_S):
            while not (await socket.receive_json())["broker_connected"]:
                pass
        console = _Console(pid)
        watching = asyncio.create_task(console.watch(socket, lambda seen: show(seen / (ships * rounds))))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fleet:
            sent, seconds = await asyncio.wrap_future(fleet.submit(report_for, broker.port, ships, rounds))
        with suppress(TimeoutError):
            async with asyncio.timeout(LOST_AFTER_S):
                while len(console.latencies_s) < sent:
                    await asyncio.sleep(0.1)
        await stop(watching)
        memory_mb = peak_mb(pid)

    if not console.loads:
        raise RuntimeError("No report reached the WebSocket client.")
    median_s, p99_s, max_s = np.percentile(list(console.latencies_s.values()), [50, 99, 100]).round(3)
    span_s, used_s = np.subtract(console.loads[-1], console.loads[0])
    return ShoreBenchmark(
        ships=len({mmsi for mmsi, _ in console.latencies_s}),
        seconds=round(seconds, 1),
        sent=sent,
        lost=sent - len(console.latencies_s),
        median_latency_s=median_s,
        p99_latency_s=p99_s,
        max_latency_s=max_s,
        cpu_percent=round(100 * used_s / max(span_s, REPORT_EVERY_S), 1),
        memory_mb=round(memory_mb, 1),
        history_bytes_per_ship_hour=round(_growth_bytes(folder) / (sent * REPORT_EVERY_S / 3600)),
    )


@asynccontextmanager
async def _service(folder: Path, broker_url: str) -> AsyncIterator[tuple[int, str]]:
    config = folder / "shore.toml"
    config.write_text(f'version = 1\nport = 0\nfolder = "."\n[mqtt]\nurl = "{broker_url}"\n')
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "vaarweg", "shore", "--config", str(config)),
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
    )
    try:
        assert process.stdout and process.stderr
        address = re.search(rb"http://\S+", await asyncio.wait_for(process.stdout.readline(), START_WITHIN_S))
        if address is None:
            raise RuntimeError(f"The shore service did not start: {(await process.stderr.read()).decode()}")
        yield process.pid, address[0].decode()
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await process.communicate()


def _growth_bytes(folder: Path) -> int:
    """Without what is stored once for a ship, however long she sails."""
    with closing(sqlite3.connect(folder / HISTORY_FILE)) as database:
        database.executescript("DROP TABLE passages; DROP TABLE ships;")
        return used_bytes(database)
