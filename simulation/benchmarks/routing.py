"""Whether a route costs time in proportion to its length: a winding canal with harbours and bridges."""

import time

import numpy as np
from pydantic import BaseModel

from vaarweg.config.places import Charted
from vaarweg.config.settings import Origin
from vaarweg.nautical.geometry import Point
from vaarweg.onboard.assembly.destination import RouteFinder, Start, vessel_in
from vaarweg.simulation.benchmarks.measuring import Progress, tracked

LENGTHS_M = 10_000, 100_000
REPEATS = 3
POINT_EVERY_M, HARBOUR_EVERY_M = 25.0, 1000
BARGE = {"name": "barge", "length_m": 86, "beam_m": 9.5, "speed_mps": 3.0, "air_draught_m": 6}
ORIGIN = Origin(lat=52.0, lon=5.0)


class RoutingBenchmark(BaseModel):
    lengths_km: list[float]
    seconds: list[float]  # of processor time, the least of a few runs in turns
    ratio: float

    def lines(self) -> list[str]:
        rows = [f"{km:6.1f} km  {s:.2f} s" for km, s in zip(self.lengths_km, self.seconds, strict=True)]
        return [*rows, f"Ten times the distance costs {self.ratio:.1f} times as much."]


def bench_routing(on_progress: Progress) -> RoutingBenchmark:
    vessel, canals = vessel_in(BARGE, "barge"), [_canal(each) for each in LENGTHS_M]
    seconds, lengths_m = np.full(len(canals), np.inf), np.zeros(len(canals))
    for _ in tracked(range(REPEATS), on_progress):
        for k, (canal, length_m) in enumerate(zip(canals, LENGTHS_M, strict=True)):
            start, goal = (ORIGIN.frame().to_wgs84(Point(east, _north_m(east))) for east in (0, length_m))
            began_s, finder = time.process_time(), RouteFinder([], canal, ORIGIN)
            here, there = (Origin(lat=lat, lon=lon) for lat, lon in (start, goal))
            waypoints, _ = finder.route(vessel, Start(here), there)
            seconds[k] = min(seconds[k], time.process_time() - began_s)
            lengths_m[k] = np.hypot(*np.diff(waypoints, axis=0).T).sum()
    return RoutingBenchmark(
        lengths_km=(lengths_m / 1000).round(1).tolist(),
        seconds=seconds.round(2).tolist(),
        ratio=round(seconds[1] / seconds[0], 1),
    )


def _north_m(east_m: float) -> float:
    return float(300 * np.sin(east_m / 900))


def _canal(length_m: float) -> Charted:
    axis = [[east, _north_m(east)] for east in np.arange(-300, length_m + 300, POINT_EVERY_M).tolist()]
    fairways, bridges = [{"centreline": axis, "width_m": 70}], []
    for east in range(HARBOUR_EVERY_M, round(length_m) - HARBOUR_EVERY_M, HARBOUR_EVERY_M):
        fairways.append({"centreline": [[east, _north_m(east)], [east, _north_m(east) - 400]], "width_m": 90})
        line = [[east + 400, _north_m(east + 400) + side] for side in (-45, 45)]
        spans = (0, 25, 4.0), (28, 62, 7.0), (65, 90, 4.0)
        bridges.append(
            {"line": line, "openings": [{"from_m": a, "to_m": b, "headroom_m": h} for a, b, h in spans]}
        )
    return Charted.model_validate({"fairways": fairways, "bridges": bridges})
