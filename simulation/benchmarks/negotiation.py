"""What negotiation earns: the same scenes on AIS alone, with plans, with ADMM, and solved centrally."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from statistics import fmean, stdev
from typing import Any, ClassVar, Literal

from pydantic import BaseModel

from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planners.mpc.condensed import CondensedProblem
from vaarweg.guidance.planners.mpc.problem import Instance, State
from vaarweg.guidance.planning import Proposal, Rounds, Situation
from vaarweg.onboard.events import Event, Heard
from vaarweg.simulation.benchmarks.central_fleet import ALL_AT_ONCE, CentralSimulator
from vaarweg.simulation.benchmarks.measuring import Progress, tracked
from vaarweg.simulation.benchmarks.negotiation_scenes import LONGEST_S, crowded_scene
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import Participant, Simulator
from vaarweg.simulation.world.voyage import Voyage

SHIPS = 6
Document = Mapping[str, Any]


class Outcome(BaseModel):
    delay_s: float  # of a ship, on average
    clearance_m: float | None  # the least between two hulls
    messages: float  # that a ship sends or gets from the centre in a minute, without AIS
    fallback_cycles: int
    faults: list[str]
    processor_s: float


class SceneOutcomes(BaseModel):
    name: str
    ways: dict[str, Outcome]


class Saving(BaseModel):
    """Of a ship's delay, compared with exchanged plans."""

    mean_s: float
    standard_error_s: float | None  # of that mean. One scene has none
    least_s: float
    most_s: float


class NegotiationBenchmark(BaseModel):
    version: Literal[1] = 1
    ships: int
    scenes: list[SceneOutcomes]
    ways: dict[str, Outcome]  # over all scenes
    admm_saves: Saving
    central_saves: Saving
    gap_closed: float | None  # the first mean over the second. None if the central solve saves nothing

    def lines(self) -> list[str]:
        lines = [
            f"{len(self.scenes)} scenes of {self.ships} ships. Messages are for one ship in a minute.",
            f"{'':10}{'Delay s':>9}{'Clearance m':>13}{'Messages':>10}{'Fallbacks':>11}{'Faults':>8}",
        ]
        for way, each in self.ways.items():
            clearance = "-" if each.clearance_m is None else f"{each.clearance_m:.1f}"
            counts = f"{each.messages:10.1f}{each.fallback_cycles:11}{len(each.faults):8}"
            lines.append(f"{way:10}{each.delay_s:9.1f}{clearance:>13}{counts}")
        lines += (f"{way}: {fault}" for way, each in self.ways.items() for fault in each.faults)
        for who, saves in ("ADMM", self.admm_saves), ("the central solve", self.central_saves):
            error = "" if saves.standard_error_s is None else f" ± {saves.standard_error_s:.1f}"
            spread = f"from {saves.least_s:.1f} to {saves.most_s:.1f} s in a scene"
            lines.append(f"Over exchanged plans, {who} saves {saves.mean_s:.1f}{error} s, {spread}.")
        if self.gap_closed is None:
            return [*lines, "So there is no gap for ADMM to close."]
        error_s, verdict = (
            self.admm_saves.standard_error_s,
            f"So ADMM closes {self.gap_closed:.0%} of the gap",
        )
        if error_s is None or abs(self.admm_saves.mean_s) < 2 * error_s:
            return [*lines, f"{verdict}, but that may be chance. Raise --scenes to be surer."]
        return [*lines, f"{verdict}."]


class _WithoutConsensus(CondensedProblem):
    def solve(self, instance: Instance) -> State:
        return super().solve(instance._replace(common=instance.common._replace(penalty=0.0)))


class _Unpenalised(FairwayPlanner):
    def __init__(self) -> None:
        self._problem = _WithoutConsensus()


class ExchangingPlanner:
    """`fairway` with no multipliers, no penalty and no shared track."""

    rounds: ClassVar[Rounds] = FairwayPlanner.rounds._replace(most=1)

    def __init__(self) -> None:
        self._planner = _Unpenalised()

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        proposal = self._planner.propose(situation, None)
        return Proposal(proposal.plan, proposal.plan.track, proposal.settled)


def _on_ais_alone(scene: Document) -> Simulator:
    return Simulator(scenario_of({**scene, "link": {"outages_s": [[0, LONGEST_S + 1]]}}))


def _with_plans(scene: Document) -> Simulator:
    scenario = scenario_of(scene)
    worker = replace(scenario.worker, planner=ExchangingPlanner())
    return Simulator(replace(scenario, worker=worker, rounds=worker.planner.rounds))


WAYS: dict[str, Callable[[Document], Simulator]] = {
    "ais_only": _on_ais_alone,
    "exchanged": _with_plans,
    "admm": lambda scene: Simulator(scenario_of(scene)),
    "central": lambda scene: CentralSimulator(replace(scenario_of(scene), rounds=ALL_AT_ONCE)),
}


def bench_negotiation(scenes: int, on_progress: Progress) -> NegotiationBenchmark:
    results: dict[str, dict[str, Outcome]] = {}
    for seed, way in tracked(list(product(range(scenes), WAYS)), on_progress):
        scene = crowded_scene(seed, SHIPS)
        results.setdefault(scene["name"], {})[way] = outcome_of(WAYS[way](scene))
    return compared([SceneOutcomes(name=name, ways=ways) for name, ways in results.items()])


def compared(scenes: list[SceneOutcomes]) -> NegotiationBenchmark:
    admm, central = (
        _saving([each.ways["exchanged"].delay_s - each.ways[way].delay_s for each in scenes])
        for way in ("admm", "central")
    )
    return NegotiationBenchmark(
        ships=SHIPS,
        scenes=scenes,
        ways={way: _overall(scenes, way) for way in WAYS},
        admm_saves=admm,
        central_saves=central,
        gap_closed=round(admm.mean_s / central.mean_s, 2) if central.mean_s > 0 else None,
    )


def outcome_of(simulator: Simulator) -> Outcome:
    heard, tell, began_s = set[tuple[int, int]](), simulator.tell, time.process_time()

    def counting(to: Participant, event: Event) -> None:
        if isinstance(event, Heard):  # a broadcast counts once, and only if it gets through
            heard.add((event.intention.mmsi, event.intention.sequence))
        tell(to, event)

    simulator.tell = counting  # type: ignore[method-assign]
    run = simulator.run()
    processor_s, summary = time.process_time() - began_s, summarise(Hindsight(run))
    messages = len(heard) + (simulator.centre.plans_sent if isinstance(simulator, CentralSimulator) else 0)
    return Outcome(
        delay_s=round(fmean(map(_delay_s, run.voyages)), 2),
        clearance_m=summary.least_clearance_m,
        messages=round(60 * messages / sum(each.states[-1].time_s for each in run.voyages), 1),
        fallback_cycles=summary.fallback_cycles,
        faults=summary.faults,
        processor_s=round(processor_s, 1),
    )


def _delay_s(voyage: Voyage) -> float:
    """At its last place, so a ship that does not arrive counts too. The scenes have still water."""
    return voyage.states[-1].time_s - voyage.stations[-1].along_m / voyage.passage.vessel.speed_mps


def _overall(scenes: Sequence[SceneOutcomes], way: str) -> Outcome:
    outcomes = [each.ways[way] for each in scenes]
    return Outcome(
        delay_s=round(fmean(each.delay_s for each in outcomes), 2),
        clearance_m=min((x.clearance_m for x in outcomes if x.clearance_m is not None), default=None),
        messages=round(fmean(each.messages for each in outcomes), 1),
        fallback_cycles=sum(each.fallback_cycles for each in outcomes),
        faults=[f"{scene.name}: {fault}" for scene in scenes for fault in scene.ways[way].faults],
        processor_s=round(sum(each.processor_s for each in outcomes), 1),
    )


def _saving(saved_s: Sequence[float]) -> Saving:
    return Saving(
        mean_s=round(fmean(saved_s), 2),
        standard_error_s=round(stdev(saved_s) / len(saved_s) ** 0.5, 2) if len(saved_s) > 1 else None,
        least_s=round(min(saved_s), 2),
        most_s=round(max(saved_s), 2),
    )
