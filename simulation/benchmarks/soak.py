"""Whether the real daemon grows in a day of traffic, or its recording exceeds the quota. Linux only."""

import asyncio
import logging
import math
import os
import random
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from paho.mqtt.subscribeoptions import SubscribeOptions
from pydantic import BaseModel

from vaarweg.interfaces.fleet.reports import ShipReport
from vaarweg.interfaces.fleet.topics import report_topic
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.simulation.benchmarks.measuring import Progress, memory_mb, processor_s
from vaarweg.simulation.sea_trial.scripted_ship import ScriptedShip
from vaarweg.simulation.sea_trial.trial import LANE_M, OWN_MMSI, OWN_SPEED_MPS, SeaTrial
from vaarweg.simulation.sea_trial.virtual_loop import VirtualLoop

QUOTA_MB = 10.0
NEW_SHIP_EVERY_S = 120
LOOK_EVERY_S = 10
APPEARS_AHEAD_M, GONE_ASTERN_M = 2000.0, 300.0
CROWDING_EVERY = 5  # of the ships, one sails so near the middle that the own ship must make room

log = logging.getLogger(__name__)


class SoakSample(BaseModel):
    hours: float
    daemon_mb: float  # resident, with the simulated world, which keeps no history
    worker_mb: float
    python_blocks: int  # that the daemon's interpreter holds: a finer gauge than pages
    recording_mb: float  # the most since the last sample

    def row(self) -> str:
        return f"{self.hours:5.3g} {self.daemon_mb:10.1f} {self.worker_mb:10.1f} {self.recording_mb:13.1f}"


class SoakBenchmark(BaseModel):
    samples: list[SoakSample]
    daemon_growth_mb: float  # from the first sample to the highest
    worker_growth_mb: float
    quota_mb: float
    most_recording_mb: float
    ships: int
    shore_reports: int
    plans: dict[str, int]  # by source, sampled every ten seconds, as are the next two
    modes: dict[str, int]
    alarms: dict[str, int]
    workers: int  # more than one would hide a leak
    sailed_km: float
    least_clearance_m: float | None
    processor_s: float

    def lines(self) -> list[str]:
        return [
            "Hours  Daemon MB  Worker MB  Recording MB",
            *(each.row() for each in self.samples),
            f"Growth     {self.daemon_growth_mb:.1f} MB in the daemon and {self.worker_growth_mb:.1f} MB in "
            "the worker, after the first row",
            f"Recording  at most {self.most_recording_mb:.1f} MB, of a quota of {self.quota_mb:g} MB",
            f"Voyage     {self.sailed_km:.0f} km, {self.ships} ships, {self.shore_reports} reports to shore",
            f"Modes      {', '.join(self.modes)}",
            f"Alarms     {', '.join(self.alarms) or 'none'}",
            f"Processor  {self.processor_s:.0f} s",
        ]


def bench_soak(
    samples: int, on_progress: Progress = lambda _: None, every_s: int = 3600, quota_mb: float = QUOTA_MB
) -> SoakBenchmark:
    async def measure(folder: Path) -> SoakBenchmark:
        route_m = OWN_SPEED_MPS * samples * every_s + 4000
        trial = SeaTrial(folder, route_m, recorder={"folder": "voyages", "quota_mb": quota_mb})
        async with trial.under_way():
            return await Soak(trial, quota_mb).run(samples, every_s, on_progress)

    with tempfile.TemporaryDirectory() as folder, asyncio.Runner(loop_factory=VirtualLoop) as runner:
        return runner.run(measure(Path(folder)))


class Soak:
    def __init__(self, trial: SeaTrial, quota_mb: float) -> None:
        self._trial, self._quota_mb, self._chance = trial, quota_mb, random.Random(0)
        self._ships = self._reports = 0
        self._last_report = b""
        self._plans, self._modes, self._alarms = Counter[str](), Counter[str](), Counter[str]()
        self._workers: set[int] = set()

    async def run(self, count: int, every_s: int, show: Progress) -> SoakBenchmark:
        trial, samples, start = self._trial, [], self._trial.ship.state.position
        async with trial.bus.session("shore", self._hear_report) as shore:
            await shore.subscribe([report_topic(OWN_MMSI)], SubscribeOptions())
            for number in range(count):
                recording_mb = 0.0
                for sailed_s in range(number * every_s, (number + 1) * every_s, LOOK_EVERY_S):
                    if sailed_s % NEW_SHIP_EVERY_S == 0:
                        self._renew_traffic()
                    await trial.sail(LOOK_EVERY_S)
                    self._look()
                    recording_mb = max(recording_mb, _size_mb(trial.folder / "voyages"))
                    show(sailed_s / (count * every_s))
                samples.append(self._sample((number + 1) * every_s / 3600, recording_mb))
                log.info("%s", samples[-1])
        least_m = trial.least_clearance_m
        return SoakBenchmark(
            samples=samples,
            daemon_growth_mb=round(max(each.daemon_mb for each in samples) - samples[0].daemon_mb, 2),
            worker_growth_mb=round(max(each.worker_mb for each in samples) - samples[0].worker_mb, 2),
            quota_mb=self._quota_mb,
            most_recording_mb=max(each.recording_mb for each in samples),
            ships=self._ships,
            shore_reports=self._reports,
            plans=self._plans,
            modes=self._modes,
            alarms=self._alarms,
            workers=len(self._workers),
            sailed_km=round(math.dist(start, trial.ship.state.position) / 1000, 1),
            least_clearance_m=round(least_m, 1) if least_m < math.inf else None,
            processor_s=round(processor_s(os.getpid()) + processor_s(self._worker_pid()), 1),
        )

    def _renew_traffic(self) -> None:
        """Oncoming ships, each with an MMSI, a name and a hull that have not been seen before."""
        trial, chance, now_s = self._trial, self._chance, self._trial.now_s()
        north_m = trial.ship.state.position.north_m
        self._ships += 1
        east_m = chance.uniform(4, 10) if self._ships % CROWDING_EVERY == 1 else -chance.uniform(LANE_M, 40)
        new = ScriptedShip(
            244_100_000 + self._ships,
            Hull(chance.uniform(40, 110), chance.uniform(6, 11.4)),
            Point(east_m, north_m + APPEARS_AHEAD_M),
            math.pi,
            chance.uniform(2.5, 4),
            now_s,
            on_radar=self._ships % 3 == 0,
            cooperates=self._ships % 2 == 0,
        )
        staying = (each for each in trial.traffic if each.position(now_s).north_m > north_m - GONE_ASTERN_M)
        trial.traffic = [*staying, new]

    def _hear_report(self, _: str, payload: bytes) -> None:
        self._reports, self._last_report = self._reports + 1, payload

    def _look(self) -> None:
        report = ShipReport.model_validate_json(self._last_report)
        self._plans[report.plan.source if report.plan else "none"] += 1
        self._modes[report.mode] += 1
        self._alarms.update(alarm.name for alarm in report.alarms)

    def _worker_pid(self) -> int:
        if (pid := self._trial.status.planner_pid) is None:
            raise ChildProcessError("The planner's process has stopped.")
        self._workers.add(pid)
        return pid

    def _sample(self, hours: float, recording_mb: float) -> SoakSample:
        return SoakSample(
            hours=hours,
            daemon_mb=round(memory_mb(os.getpid()), 2),
            worker_mb=round(memory_mb(self._worker_pid()), 2),
            python_blocks=sys.getallocatedblocks(),
            recording_mb=round(recording_mb, 2),
        )


def _size_mb(folder: Path) -> float:
    size = 0
    for file in folder.iterdir():
        with suppress(FileNotFoundError):  # the recorder has just made room
            size += file.stat().st_size
    return size / 1e6
