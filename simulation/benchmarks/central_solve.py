"""One computer plans for all ships, and minimises the sum of their costs.

It searches combinations of the ships' lattice manoeuvres, and then refines all plans together. The model, the
costs, the margins and the duties are those of `fairway`. Like `fairway`, it finds a local minimum.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres, attainable, sail, within_power
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planning import Plan, Situation
from vaarweg.simulation.benchmarks.central_newton import joint_step
from vaarweg.simulation.benchmarks.central_search import among, cheapest, joint_costs

PLAINEST, BEST_REPLIES = 20, 8  # of each ship's lattice: the cheapest in clear water, and among the others
SHARES = np.array([0.0, 0.2, 0.5, 1.0])[:, None]  # of a Newton step. True hulls choose one for each ship
LENIENCE = 0.15
MOST_STEPS = 4
SETTLED_GAIN = 0.01  # of the joint cost


def solve_centrally(situations: Mapping[int, Situation], afresh: bool = False) -> dict[int, Plan]:
    """By MMSI. The ships must have the same horizon, so that their plans hold the same moments.

    A refined plan beats a plain manoeuvre too easily. So `afresh` also refines the best new combination.
    """
    times = next(iter(situations.values())).times
    if any(not np.array_equal(each.times, times) for each in situations.values()):
        raise ValueError("the central solve needs the same tuning.horizon_s for every ship")
    seeds = {ship: Prediction(situation).continued for ship, situation in situations.items()}
    refined = (_refined(situations, start) for start in _starts(fleet_on(situations, seeds), seeds, afresh))
    return {ship: each.plan() for ship, each in min(refined, key=lambda result: result[0])[1].items()}


def fleet_on(situations: Mapping[int, Situation], seeds: Mapping[int, Manoeuvres]) -> dict[int, Prediction]:
    tracks = {ship: seed.plan().track for ship, seed in seeds.items()}
    return {ship: Prediction(among(situation, tracks)) for ship, situation in situations.items()}


def _refined(
    situations: Mapping[int, Situation], seeds: Mapping[int, Manoeuvres]
) -> tuple[float, Mapping[int, Manoeuvres]]:
    """With their joint cost."""
    least_s = min(each.passage.tuning.step_s for each in situations.values())
    for _ in range(MOST_STEPS):
        fleet, options = fleet_on(situations, seeds), {}
        for ship, (offsets_m, speeds_mps) in joint_step(fleet, seeds).items():
            situation, seed = fleet[ship].situation, seeds[ship]
            speeds_mps = attainable(situation, within_power(situation, seed.speeds_mps + SHARES * speeds_mps))
            options[ship] = sail(situation, seed.legs.offset_m + SHARES * offsets_m, speeds_mps)
        joint = joint_costs(fleet, options)
        choice, before_s = cheapest(joint), joint.of(dict.fromkeys(fleet, 0))
        seeds = {ship: options[ship].pick(index) for ship, index in choice.items()}
        if before_s - joint.of(choice) < SETTLED_GAIN * max(before_s, least_s):
            break
    return joint.of(choice), seeds


def _starts(
    fleet: Mapping[int, Prediction], seeds: Mapping[int, Manoeuvres], afresh: bool
) -> Iterator[dict[int, Manoeuvres]]:
    """Each ship's plan or its route. The lattices join in as often as `fairway` searches its own."""
    explores = afresh or any(_worth_exploring(fleet[ship], seed) for ship, seed in seeds.items())
    options = {ship: _options(fleet[ship], seed, explores) for ship, seed in seeds.items()}
    joint = joint_costs(fleet, options)
    for ship, cost in joint.alone.items():
        cost[2:] += fleet[ship].passage.tuning.loyalty_steps * fleet[ship].passage.tuning.step_s
    yield {ship: options[ship].pick(index) for ship, index in cheapest(joint).items()}
    if afresh:
        for cost in joint.alone.values():
            cost[0] = np.inf
        # A small shortfall in a margin is soon refined away, and must not rule a combination out.
        lenient = joint._replace(pairs={pair: LENIENCE * table for pair, table in joint.pairs.items()})
        for each in joint, lenient:
            yield {ship: options[ship].pick(index) for ship, index in cheapest(each).items()}


def _worth_exploring(prediction: Prediction, seed: Manoeuvres) -> bool:
    near, tuning = prediction.domains.near(seed), prediction.passage.tuning
    due = int(prediction.situation.times[0] / tuning.period_s) % tuning.explore_every < 1
    pinched = (near.beams_short > tuning.pinched_beams) | (near.wrong_side_cost > 0.5)
    return bool(pinched.any() or (due and len(near.moment)))


def _options(prediction: Prediction, seed: Manoeuvres, explores: bool) -> Manoeuvres:
    parts = [(seed, [0]), (prediction.undisturbed, [0])]
    if explores:
        scores = prediction.score(plain := lattice(prediction))
        kept = {*(scores.sailing + scores.banks).argsort()[:PLAINEST], *scores.total.argsort()[:BEST_REPLIES]}
        parts.append((plain, sorted(kept - {0})))
    offsets_m = np.vstack([each.legs.offset_m[rows] for each, rows in parts])
    return sail(prediction.situation, offsets_m, np.vstack([each.speeds_mps[rows] for each, rows in parts]))
