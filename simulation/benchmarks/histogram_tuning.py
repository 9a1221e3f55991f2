"""How `histogram.TUNED` was found: python -m vaarweg.simulation.benchmarks.histogram_tuning

An evolution strategy starts from each of several formations, on fields that the benchmark does not use. It
seeks the least spread with nobody left behind and no gap less than the safety check demands of the convoy.
"""

from dataclasses import astuple, replace
from itertools import product
from statistics import fmean

import numpy as np

from vaarweg.nautical.tracks import Track
from vaarweg.simulation.benchmarks.convoy import LEAST_GAP_M
from vaarweg.simulation.benchmarks.convoy_fields import field, judged
from vaarweg.simulation.benchmarks.histogram import HistogramGains, follow
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import simulate

SEEDS = range(1000, 1014)
STEERING = (10.0, 18.0, 5.0, 3.2, 2.5, 0.1, 0.3, 0.25, 3.0, 1.8, 0.3)
FORMATIONS = {
    "file": (8.5, 0.5, 17.0, 0.5),
    "echelon": (5.0, 3.8, 12.0, 0.5),
    "wedge": (8.0, 2.2, 8.0, 2.2),
    "abreast": (1.5, 4.2, 1.5, 4.2),
}
FIRST_TRIES, LAST_TRIES = 30, 30  # from each formation, and then from the best of them
# In metres of mean spread.
PRICE_OF_A_BREACH_M = 0.3  # and as much again for each tenth of a metre by which the gap falls short
HOPELESS_M = 0.05  # a try that is this much worse on the fields so far is given up


class TuningField:
    """A field, and the track of a leader that sailed it alone."""

    def __init__(self, seed: int) -> None:
        document = field(seed)
        self._scenario = scenario_of(document)
        (voyage,) = simulate(scenario_of(document | {"ships": document["ships"][:1]})).voyages
        self._leader: Track = voyage.track
        self.passed = voyage.arrived

    def sailed(self, tuning: HistogramGains) -> tuple[float, float]:
        """The spread, and the price of any breach."""
        scenario = self._scenario
        followers = follow(scenario, self._leader, tuning)
        outcome = judged([self._leader, *followers], scenario.waterway, scenario.objects)
        breach = 10 * max(LEAST_GAP_M - outcome.clearance_m, 0.0) + outcome.contacts + outcome.left_behind
        return outcome.spread_m, PRICE_OF_A_BREACH_M * (1 + breach) if breach else 0.0


class Search:
    def __init__(self, tuning: HistogramGains, fields: list[TuningField]) -> None:
        self.tuning, self._fields = tuning, list(fields)
        self._results = {each: each.sailed(tuning) for each in fields}

    @property
    def cost_m(self) -> float:
        return fmean(spread_m for spread_m, _ in self._results.values()) + sum(self._prices_m)

    @property
    def _prices_m(self) -> list[float]:
        return [price_m for _, price_m in self._results.values() if price_m]

    def __str__(self) -> str:
        spread_m, breached = self.cost_m - sum(self._prices_m), len(self._prices_m)
        return f"spread {spread_m:.2f} m, {breached} of {len(self._fields)} breached: {self.tuning}"

    def improve(self, tries: int, chance: np.random.Generator) -> None:
        for _ in range(tries):
            now = np.array(astuple(self.tuning))
            steps = chance.normal(0, chance.choice((0.08, 0.3)), len(now)) * (chance.random(len(now)) < 0.3)
            self._try(HistogramGains(*(now * np.exp(steps)).round(3).tolist()))

    def close_up(self) -> None:
        """Moves one or both stations nearer while that is better. Random steps are slow to find this."""
        first, second = "first_astern_m", "second_astern_m"
        for share, names in product((0.93, 0.98), ((first, second), (second,), (first,))):
            before = None
            while before is not self.tuning:
                before = self.tuning
                nearer = {name: round(share * getattr(before, name), 3) for name in names}
                self._try(replace(before, **nearer))

    def _try(self, tuning: HistogramGains) -> None:
        """The fields on which an earlier try failed come first."""
        results, changes = {}, []
        self._fields.sort(key=lambda each: self._results[each][1] == 0)
        for each in self._fields:
            results[each] = each.sailed(tuning)
            changes.append(np.subtract(results[each], self._results[each]))
            worse_m = np.mean(changes, axis=0)[0] + np.sum(changes, axis=0)[1]
            to_gain_m = sum(price_m for other, (_, price_m) in self._results.items() if other not in results)
            if worse_m > HOPELESS_M + to_gain_m / 2:
                self._fields.insert(0, self._fields.pop(len(results) - 1))
                return
        if worse_m < 0:
            self.tuning, self._results = tuning, results


def main() -> None:
    chance, searches = np.random.default_rng(0), []
    fields = [each for each in map(TuningField, SEEDS) if each.passed]
    for name, stations in FORMATIONS.items():
        searches.append(Search(HistogramGains(*stations, *STEERING), fields))
        searches[-1].improve(FIRST_TRIES, chance)
        print(name, searches[-1], flush=True)
    best = min(searches, key=lambda search: search.cost_m)
    best.improve(LAST_TRIES, chance)
    best.close_up()
    print("best", best)


if __name__ == "__main__":
    main()
