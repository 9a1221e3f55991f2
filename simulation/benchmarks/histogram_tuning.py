"""How `histogram.TUNED` was found: python -m simulation.benchmarks.histogram_tuning

An evolution strategy starts from each of several formations, on fields that the benchmark does not use. It
seeks the least spread with nobody left behind and no gap less than the safety check demands of the convoy.
"""

import multiprocessing
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import astuple, dataclass
from itertools import repeat
from typing import NamedTuple

import numpy as np

from nautical.tracks import Track
from nautical.vessel import Fix
from simulation.benchmarks.convoy import LEAST_GAP_M
from simulation.benchmarks.convoy_fields import field, judged, scenario_of
from simulation.benchmarks.histogram import Tuning, follow
from simulation.simulator import simulate

SEEDS = range(1000, 1012)
STEERING = (10.0, 18.0, 5.0, 3.2, 2.5, 0.1, 0.3, 0.25, 3.0, 1.8, 0.3)
FORMATIONS = {
    "file": (8.5, 0.5, 17.0, 0.5),
    "echelon": (5.0, 3.5, 10.0, 0.5),
    "wedge": (8.0, 2.2, 8.0, 2.2),
    "abreast": (1.5, 4.2, 1.5, 4.2),
}
FIRST_TRIES, LAST_TRIES = 30, 120  # from each formation, and then from the best of them
PRICE_OF_A_BREACH_M = 3.0  # of spread, for each metre by which a field's least gap falls short


@dataclass(frozen=True)
class Lead:
    seed: int
    track: Track
    starts: list[Fix]


class Trial(NamedTuple):
    cost: float
    spread_m: float
    breaches: int
    tuning: Tuning


def lead(seed: int) -> Lead:
    leader, *followers = simulate(scenario_of(field(seed))).voyages
    return Lead(seed, leader.track, [each.states[0] for each in followers])


def tried(tuning: Tuning, leads: list[Lead], to_beat: float = np.inf) -> Trial:
    """It gives up on a tuning as soon as its breaches alone cost too much."""
    spreads_m, price_m, breaches = [], 0.0, 0
    for each in leads:
        scenario = scenario_of(field(each.seed))
        tracks = [each.track, *follow(scenario, each.track, each.starts, tuning)]
        outcome = judged(tracks, scenario.waterway, scenario.objects)
        alone = judged(tracks[:1], scenario.waterway, scenario.objects)  # her leader's gaps are not her fault
        short_m = min(LEAST_GAP_M, alone.clearance_m) - outcome.clearance_m
        if short_m > 0 or outcome.contacts > alone.contacts or outcome.left_behind > alone.left_behind:
            price_m += PRICE_OF_A_BREACH_M * (
                0.1 + max(short_m, 0.0) + outcome.contacts + outcome.left_behind
            )
            breaches += 1
        spreads_m.append(outcome.spread_m)
        if price_m + 0.8 * np.mean(spreads_m) > to_beat:
            return Trial(np.inf, np.inf, breaches, tuning)
    return Trial(float(np.mean(spreads_m)) + price_m, float(np.mean(spreads_m)), breaches, tuning)


def improved(
    best: Trial, tries: int, leads: list[Lead], pool: Executor, chance: np.random.Generator
) -> Trial:
    for _ in range(tries // 2):
        now = np.array(astuple(best.tuning))
        steps = chance.normal(0, 0.25, (2, len(now))) * (chance.random((2, len(now))) < 0.3)
        pair = [Tuning(*row) for row in (now * np.exp(steps)).round(3).tolist()]
        best = min(best, *pool.map(tried, pair, repeat(leads), repeat(best.cost)), key=lambda each: each.cost)
    return best


def main() -> None:
    chance, found = np.random.default_rng(0), []
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        leads = list(pool.map(lead, SEEDS))
        for name, stations in FORMATIONS.items():
            found.append(
                improved(tried(Tuning(*stations, *STEERING), leads), FIRST_TRIES, leads, pool, chance)
            )
            print(name, found[-1], flush=True)
        print("best", improved(min(found, key=lambda each: each.cost), LAST_TRIES, leads, pool, chance))


if __name__ == "__main__":
    main()
