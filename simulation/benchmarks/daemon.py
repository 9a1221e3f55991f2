"""What the real daemon costs, engaged and recording, among AIS targets and neighbours. Linux only."""

import asyncio
import math
import multiprocessing
import random
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import aiohttp
import numpy as np
from pydantic import BaseModel

from vaarweg.interfaces.ais.log import AisLog
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import AisReport, Dimensions, StaticReport
from vaarweg.onboard.events import Mode, Source
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.benchmarks.measuring import Progress, memory_mb, processor_s
from vaarweg.simulation.benchmarks.neighbours import sail_neighbours
from vaarweg.simulation.benchmarks.planner import converging_ships, log_of, steady_reports
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.broker import LoopbackBroker
from vaarweg.simulation.desk.daemon_process import DaemonProcess

AIS_TARGETS = 200
NEIGHBOURS = 8
SCREENS = 3
NEIGHBOURS_READY_S = 8.0


class DaemonBenchmark(BaseModel):
    seconds: float
    ais_targets: int  # this and the next as counted in the recording
    neighbours: int
    screens: int  # of the wheelhouse display
    views: int  # that they got, together
    cpu_percent: float  # of one core, for the daemon and its worker
    memory_mb: float  # the sum of their peaks
    orders: int
    max_order_gap_s: float  # as they reach the autopilot
    optimiser_rounds: int
    fallback_rounds: int
    stayed_engaged: bool

    def lines(self) -> list[str]:
        return [
            f"With {self.ais_targets} AIS targets and {self.neighbours} negotiating neighbours:",
            f"Processor  {self.cpu_percent:.1f}% of a core, with the worker",
            f"Memory     {self.memory_mb:.0f} MB at the peak, with the worker",
            f"Orders     {self.orders}, at most {self.max_order_gap_s:.2f} s apart",
            f"Screens    {self.screens} open, which got {self.views} views",
            f"Plans      {self.optimiser_rounds} from the optimiser, "
            f"{self.fallback_rounds} from the fallback",
        ]


def bench_daemon(seconds: float, on_progress: Progress) -> DaemonBenchmark:
    with tempfile.TemporaryDirectory() as folder, LoopbackBroker(Path(folder)) as broker:
        return asyncio.run(_measure(Path(folder), broker.url, seconds, on_progress))


async def _measure(folder: Path, broker_url: str, seconds: float, show: Progress) -> DaemonBenchmark:
    fleet = converging_ships(NEIGHBOURS, 0, "fairway")
    alone = fleet.settings.model_copy(update={"ships": fleet.settings.ships[:1]})
    scenario = replace(fleet, settings=alone, passages=fleet.passages[:1], traffic=_ais_targets(seconds))
    async with Desk(scenario) as desk, DaemonProcess(ship_config(desk, "own", folder, broker_url)) as daemon:
        await daemon.ready()
        start_s = time.time() + NEIGHBOURS_READY_S
        arguments = (NEIGHBOURS, desk.origin, broker_url, start_s, start_s + seconds)
        spawn = multiprocessing.get_context("spawn")
        neighbours = spawn.Process(target=sail_neighbours, args=arguments, daemon=True)
        neighbours.start()
        await asyncio.sleep(NEIGHBOURS_READY_S)
        desk.start()
        engaged = (await daemon.ask("engage")).status
        pids = [daemon.process.pid, engaged.planner_pid or 0]
        screens = asyncio.gather(*(_watch(engaged.wheelhouse_url, seconds) for _ in range(SCREENS)))
        from_s, used_s = desk.now_s, sum(map(processor_s, pids))
        while desk.now_s < from_s + seconds:
            await asyncio.sleep(0.5)
            show((desk.now_s - from_s) / seconds)
        to_s, used_s = desk.now_s, sum(map(processor_s, pids)) - used_s
        views = await screens
        peak_mb = sum(memory_mb(pid, peak=True) for pid in pids)
        status = (await daemon.ask("status")).status
        arrivals_s = [order.time_s for order in desk.orders["own"] if from_s < order.time_s < to_s]
        await asyncio.to_thread(neighbours.join, NEIGHBOURS_READY_S)

    recording = Recording(daemon.config.recorder.folder)
    sources = Counter(each.source for each in recording.records({"decision"}))
    negotiated = {mmsi for each in recording.records({"intention"}) for mmsi in each.duties}
    return DaemonBenchmark(
        seconds=round(to_s - from_s, 1),
        ais_targets=len({each.mmsi for each in recording.records({"position"})}),
        neighbours=len({each.intention.mmsi for each in recording.records({"heard"})} & negotiated),
        screens=sum(map(bool, views)),
        views=sum(views),
        cpu_percent=round(100 * used_s / (to_s - from_s), 1),
        memory_mb=round(peak_mb, 1),
        orders=len(arrivals_s),
        max_order_gap_s=round(float(np.diff([from_s, *arrivals_s, to_s]).max()), 3),
        optimiser_rounds=sources[Source.OPTIMISER],
        fallback_rounds=sources[Source.FALLBACK],
        stayed_engaged=status.mode is Mode.ENGAGED,
    )


async def _watch(url: str | None, seconds: float) -> int:
    """Asks what the page asks, and counts the views."""
    views, sheet, until_s = 0, None, time.monotonic() + seconds
    async with aiohttp.ClientSession(url, raise_for_status=True) as session:
        while time.monotonic() < until_s:
            view = await (await session.get("/api/view")).json()
            if view["sheet"] != sheet:
                await (await session.get("/api/sheet")).read()
            views, sheet = views + 1, view["sheet"]
    return views


def _ais_targets(seconds: float) -> AisLog:
    """Barges that sail north or south, from 300 m to 5 km off the route, and report every ten seconds."""
    chance, reports = random.Random(0), list[AisReport]()
    for mmsi in range(244_100_000, 244_100_000 + AIS_TARGETS):
        start = Point(chance.choice((-1, 1)) * chance.uniform(300, 5000), chance.uniform(-4000, 5000))
        course, speed_mps = chance.choice((0.0, math.pi)), chance.uniform(2, 4)
        phase_s = chance.uniform(0, min(10, seconds / 2))
        reports.append(StaticReport(phase_s, mmsi, f"BARGE {mmsi % 1000}", Dimensions(70, 10, 5, 5)))
        times = np.arange(phase_s, seconds + 10, 10).tolist()
        reports += steady_reports(mmsi, start, course, speed_mps, times)
    return log_of(reports)
