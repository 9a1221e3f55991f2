"""A follower's whole cycle in a small convoy and in a large one, on clear water, with their lidars running.

All the processor time aboard is counted: thinning the scans, the core and the solver.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import BaseModel

from vaarweg.nautical.scans import Cloud
from vaarweg.onboard.events import Event
from vaarweg.simulation.benchmarks.convoy_fields import boats, canal
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.results.summary import last_rounds
from vaarweg.simulation.scenarios.scenario import Scenario, scenario_of
from vaarweg.simulation.world.lidar import Lidar
from vaarweg.simulation.world.simulator import Participant, Simulator

SMALL, LARGE = 5, 20
TURNS = (SMALL, SMALL, LARGE, SMALL, SMALL, LARGE, SMALL, SMALL)  # so that noise affects both equally
SAILED_S = 20


class Sizes(BaseModel):
    cycle_of_5_ms: float  # the mean over all followers
    cycle_of_20_ms: float
    ratio: float


def bench_sizes(on_progress: Progress, sailed_s: float = SAILED_S) -> Sizes:
    seconds, cycles = dict.fromkeys(TURNS, 0.0), dict.fromkeys(TURNS, 0)
    for seed, size in enumerate(tracked(TURNS, on_progress)):
        simulator = _Timed(convoy_of(size, seed, sailed_s))
        followers = simulator.run().voyages[1:]
        seconds[size] += simulator.seconds
        cycles[size] += sum(len(last_rounds(voyage)) for voyage in followers)
    small, large = (1000 * seconds[size] / cycles[size] for size in (SMALL, LARGE))
    return Sizes(cycle_of_5_ms=round(small, 2), cycle_of_20_ms=round(large, 2), ratio=round(large / small, 2))


def convoy_of(size: int, seed: int, sailed_s: float) -> Scenario:
    """The followers start in two files astern of the leader."""
    starts = [(6.0 * (k % 2) - 3, -11.0 * (1 + k // 2)) for k in range(size - 1)]
    document = {"seed": seed, "planner": "convoy", "duration_s": sailed_s}
    return scenario_of(document | {"fairways": [canal(-30, 20, -150)], "ships": boats(starts)})


class _Timed(Simulator):
    seconds, _timing = 0.0, False

    def tell(self, to: Participant, event: Event) -> None:
        with self._aboard(to):
            super().tell(to, event)

    def see(self, own: Participant, lidar: Lidar, cloud: Cloud) -> None:
        with self._aboard(own):
            super().see(own, lidar, cloud)

    @contextmanager
    def _aboard(self, ship: Participant) -> Iterator[None]:
        if self._timing or ship is self._everyone[0]:  # an answer arrives within the event that asked
            yield
            return
        self._timing, started = True, time.process_time()
        yield
        self.seconds += time.process_time() - started
        self._timing = False
