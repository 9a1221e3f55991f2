"""The four ways of `bench negotiation` are what they claim to be."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from typer.testing import CliRunner

from vaarweg.commands.bench import bench
from vaarweg.guidance.planners.fairway import FairwayPlanner
from vaarweg.guidance.planners.mpc.lattice import lattice
from vaarweg.guidance.planners.mpc.manoeuvres import sail
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.onboard.missions.tasks import Task
from vaarweg.simulation.benchmarks import negotiation
from vaarweg.simulation.benchmarks.central_search import JointCosts, cheapest, joint_costs
from vaarweg.simulation.benchmarks.central_solve import fleet_on, solve_centrally
from vaarweg.simulation.benchmarks.negotiation import WAYS, ExchangingPlanner, Outcome, SceneOutcomes
from vaarweg.simulation.benchmarks.negotiation_scenes import crowded_scene


def situations_of(scene):
    simulator = WAYS["admm"]({**scene, "duration_s": 9})
    simulator.run()
    situations = {}
    for core in (each.core for each in simulator._everyone):
        now = core.tracker.scene()
        situations[core.passage.vessel.mmsi] = core.planner.constrained(now, core.rules.duties(now), Task())
    return situations


@pytest.fixture(scope="module")
def negotiated():
    """Four ships on a lake, with the plans that ADMM has settled on."""
    return situations_of(crowded_scene(1, 4))


def as_manoeuvres(situations, plans):
    return {k: sail(situations[k], x.offsets_m[None], x.speeds_mps[None]) for k, x in plans.items()}


def continued(situations):
    return {ship: Prediction(situation).continued for ship, situation in situations.items()}


def sum_of_scores(situations, manoeuvres):
    return sum(each.score(manoeuvres[k]).total[0] for k, each in fleet_on(situations, manoeuvres).items())


def test_the_joint_cost_is_the_sum_of_the_ships_own_scores(negotiated):
    fleet = fleet_on(negotiated, continued(negotiated))
    options = {ship: lattice(prediction) for ship, prediction in fleet.items()}
    options = {k: sail(negotiated[k], x.legs.offset_m[::9], x.speeds_mps[::9]) for k, x in options.items()}
    joint = joint_costs(fleet, options)
    for indices in (0, 0, 0, 0), (1, 4, 2, 7), (8, 1, 1, 3):
        choice = dict(zip(fleet, indices, strict=True))
        chosen = {ship: options[ship].pick(index) for ship, index in choice.items()}
        assert joint.of(choice) == pytest.approx(sum_of_scores(negotiated, chosen), rel=0.02)


def test_the_search_finds_the_cheapest_combination():
    chance, ships = np.random.default_rng(0), range(5)
    pairs = {(a, b): 10 * chance.random((5, 5)) for a, b in product(ships, ships) if a != b}
    joint = JointCosts({ship: chance.random(5) for ship in ships}, pairs)
    every = (dict(enumerate(indices)) for indices in product(range(5), repeat=5))
    assert cheapest(joint) == min(every, key=joint.of)


def test_the_central_solve_improves_on_what_the_ships_settled_on(negotiated):
    before = continued(negotiated)
    after = as_manoeuvres(negotiated, solve_centrally(negotiated))
    assert sum_of_scores(negotiated, after) < 0.95 * sum_of_scores(negotiated, before)


def test_the_central_solve_refuses_ships_with_different_horizons(negotiated):
    ship, situation = next(iter(negotiated.items()))
    with pytest.raises(ValueError, match="horizon_s"):
        solve_centrally({**negotiated, ship: replace(situation, times=2 * situation.times)})


def test_exchanged_plans_owe_nothing_to_the_penalty():
    def speeds_and_offsets(planner, penalty):
        scene = crowded_scene(1, 4)
        for ship in scene["ships"]:
            ship["tuning"] = {**ship["tuning"], "penalty": penalty}
        simulator = WAYS["exchanged"]({**scene, "duration_s": 1})
        simulator.run()
        situations = [each.core.decided.situation for each in simulator._everyone]
        plans = [planner.propose(situation, None).plan for situation in situations]
        return np.array([np.append(plan.speeds_mps, plan.offsets_m) for plan in plans])

    for planner, alike in (ExchangingPlanner(), True), (FairwayPlanner(), False):
        assert np.allclose(speeds_and_offsets(planner, 0.02), speeds_and_offsets(planner, 0.2)) is alike


def test_the_command_sails_each_way_and_counts_its_messages(monkeypatch):
    monkeypatch.setattr(negotiation, "SHIPS", 3)
    monkeypatch.setattr("vaarweg.simulation.benchmarks.negotiation_scenes.LONGEST_S", 20)
    result = CliRunner().invoke(bench, ["negotiation", "--json", "--scenes", "1"])
    ways = json.loads(result.stdout)["ways"]
    assert ways["ais_only"]["messages"] == 0
    assert 15 <= ways["exchanged"]["messages"] <= ways["admm"]["messages"]  # a plan every 4 s
    assert ways["central"]["messages"] >= ways["exchanged"]["messages"] + 15
    assert (ways["central"]["faults"], ways["central"]["fallback_cycles"]) == ([], 0)


@pytest.mark.parametrize(
    ("central_s", "share", "verdict"),
    [
        (10, 0.25, "So ADMM closes 25% of the gap, but that may be chance. Raise --scenes to be surer."),
        (35, None, "So there is no gap for ADMM to close."),
    ],
)
def test_the_share_of_the_gap_comes_with_its_spread(central_s, share, verdict):
    def scene(admm_s):
        rest = {"clearance_m": 9, "messages": 15, "fallback_cycles": 0, "faults": [], "processor_s": 1}
        delays_s = zip(WAYS, (90, 30, admm_s, central_s), strict=True)
        return SceneOutcomes(name="lake", ways={way: Outcome(delay_s=x, **rest) for way, x in delays_s})

    result = negotiation.compared([scene(18), scene(32)])
    assert result.gap_closed == share
    assert "Over exchanged plans, ADMM saves 5.0 ± 7.0 s, from -2.0 to 12.0 s in a scene." in result.lines()
    assert result.lines()[-1] == verdict
