"""What the real shore service costs with a large fleet, and how late its console is. Linux only."""

import asyncio
import multiprocessing
import re
import sqlite3
import sys
import tempfile
import time
from collections.abc import AsyncIterator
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
from vaarweg.simulation.benchmarks.measuring import Progress, memory_mb, processor_s
from vaarweg.simulation.benchmarks.shore_fleet import report_for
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


def bench_shore(ships: int, seconds: float, on_progress: Progress = lambda _: None) -> ShoreBenchmark:
    with tempfile.TemporaryDirectory() as folder, LoopbackBroker(Path(folder)) as broker:
        rounds = round(seconds / REPORT_EVERY_S)
        return asyncio.run(_measure(Path(folder), broker, ships, rounds, on_progress))


async def _measure(
    folder: Path, broker: LoopbackBroker, ships: int, rounds: int, show: Progress
) -> ShoreBenchmark:
    latencies_s: dict[tuple[int, int], float] = {}  # by MMSI and sequence number
    loads: list[tuple[float, float]] = []  # the time, and the service's processor time

    async def watch() -> None:
        async for message in socket:
            if seen := from_json(message.data)["ships"]:
                now_s = time.time()
                latencies_s.update({(s["mmsi"], s["sequence"]): now_s - s["time_s"] for s in seen})
                loads.append((now_s, processor_s(pid)))
                show(len(latencies_s) / (ships * rounds))

    async with (
        _service(folder, broker.url) as (pid, url),
        aiohttp.ClientSession(url) as http,
        http.ws_connect("/api/live", max_msg_size=0) as socket,
    ):
        async with asyncio.timeout(START_WITHIN_S):
            while not (await socket.receive_json())["broker_connected"]:
                pass
        watching = asyncio.create_task(watch())
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fleet:
            sent, seconds = await asyncio.wrap_future(fleet.submit(report_for, broker.port, ships, rounds))
        with suppress(TimeoutError):
            async with asyncio.timeout(LOST_AFTER_S):
                while len(latencies_s) < sent:
                    await asyncio.sleep(0.1)
        await stop(watching)
        peak_mb = memory_mb(pid, peak=True)

    if not loads:
        raise RuntimeError("No report reached the WebSocket client.")
    median_s, p99_s, max_s = np.percentile(list(latencies_s.values()), [50, 99, 100]).round(3)
    span_s, used_s = np.subtract(loads[-1], loads[0])
    return ShoreBenchmark(
        ships=len({mmsi for mmsi, _ in latencies_s}),
        seconds=round(seconds, 1),
        sent=sent,
        lost=sent - len(latencies_s),
        median_latency_s=median_s,
        p99_latency_s=p99_s,
        max_latency_s=max_s,
        cpu_percent=round(100 * used_s / max(span_s, REPORT_EVERY_S), 1),
        memory_mb=round(peak_mb, 1),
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
    """Without what is stored once for a ship, however long it sails."""
    with closing(sqlite3.connect(folder / HISTORY_FILE)) as database:
        database.executescript("DROP TABLE passages; DROP TABLE ships;")
        return used_bytes(database)
