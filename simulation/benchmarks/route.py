"""Whether a long voyage makes a planning cycle slower: one meeting, on a short route and on a long one."""

import time

import numpy as np
from pydantic import BaseModel

from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.benchmarks.planner import TimedSimulator
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of

LENGTHS_M = 3_000, 300_000
REPEATS = 5
POINT_EVERY_M = 50.0
BARGE = {"length_m": 67, "beam_m": 8.2, "speed_mps": 3.2}


class RouteTiming(BaseModel):
    length_km: float
    waypoints: int
    start_s: float  # to check the route and lay it out
    cycle_ms: float  # the mean

    def line(self) -> str:
        return f"{self.length_km:6.1f} km  {self.cycle_ms:.1f} ms a cycle, {self.start_s:.1f} s to start"


class RouteBenchmark(BaseModel):
    short: RouteTiming
    long: RouteTiming
    slowdown: float

    def lines(self) -> list[str]:
        verdict = f"A cycle on the long route costs {self.slowdown:.2f} times as much."
        return [self.short.line(), self.long.line(), verdict]


def bench_route(on_progress: Progress) -> RouteBenchmark:
    winding_river(LENGTHS_M[0])  # builds the solver, which must not count in either start
    scenarios, starts_s, cycles_s = [], [], [list[float]() for _ in LENGTHS_M]
    for length_m in LENGTHS_M:
        started_s = time.process_time()
        scenarios.append(winding_river(length_m))
        starts_s.append(time.process_time() - started_s)
    for _ in tracked(range(REPEATS), on_progress):  # in turns, so that noise affects both equally
        for scenario, seconds in zip(scenarios, cycles_s, strict=True):
            seconds += [cycle.seconds for cycle in TimedSimulator(scenario).cycles()]
    short, long = (
        RouteTiming(
            length_km=round(scenario.passages[0].line.length_m / 1000, 1),
            waypoints=len(scenario.settings.ships[0].waypoints),
            start_s=round(start_s, 2),
            cycle_ms=round(1000 * float(np.mean(seconds)), 2),
        )
        for scenario, start_s, seconds in zip(scenarios, starts_s, cycles_s, strict=True)
    )
    return RouteBenchmark(short=short, long=long, slowdown=round(long.cycle_ms / short.cycle_ms, 2))


def winding_river(length_m: float) -> Scenario:
    """The river is as long as the route. The own ship meets a cooperative ship and a silent one."""

    def axis(from_m: float, to_m: float) -> list[list[float]]:
        east = np.linspace(from_m, to_m, 1 + round(abs(to_m - from_m) / POINT_EVERY_M))
        return [[float(each), float(120 * np.sin(each / 500))] for each in east]

    ships = [
        {"name": "own", "route": axis(0, length_m), **BARGE},
        {"name": "oncoming", "route": axis(1200, 0), **BARGE},
        {"name": "silent", "route": axis(1900, 0), "control": "scripted", **BARGE},
    ]
    river = {"centreline": axis(-300, length_m + 300), "width_m": 80, "current_mps": 0.4}
    return scenario_of({"duration_s": 300, "fairways": [river], "ships": ships})
