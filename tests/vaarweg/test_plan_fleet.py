import json
import sys
from dataclasses import replace

import numpy as np
import pytest
import shapely

from vaarweg.cli import main
from vaarweg.shore.planning import solve
from vaarweg.simulation.fleet_plan.pieces import convex_pieces
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world.simulator import simulate

BOAT = {"length_m": 12, "beam_m": 4, "speed_mps": 3.0}
FUUT = BOAT | {"name": "<b>Fuut</b>", "start": [30, 50], "goal": [270, 50]}
SMIENT = BOAT | {"name": "Smient", "start": [270, 160], "goal": [30, 160]}
HARBOUR = {
    "risk_budget": 0.01,
    "samples": 5000,
    "basin": [[0, 0], [130, 0], [150, 50], [170, 0], [300, 0], [300, 200], [0, 200]],
    "vessels": [FUUT, SMIENT],
}
WALL = [[140, -10], [160, -10], [160, 210], [140, 210]]


@pytest.fixture
def plan_fleet(tmp_path, monkeypatch, capsys):
    def run(*options, **changes):
        path = tmp_path / "harbour.json"
        path.write_text(json.dumps(HARBOUR | changes))
        monkeypatch.setattr(
            sys, "argv", ["vaarweg", "plan-fleet", str(path), "--out", str(tmp_path / "out"), *options]
        )
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


def test_the_simulator_sails_a_plan_to_time_and_the_report_keeps_names_as_text(plan_fleet, tmp_path):
    assert plan_fleet()[0] == 0
    plan = json.loads((tmp_path / "out/plan.json").read_text())
    assert plan["risk_bound"] <= 0.01
    assert "&lt;b&gt;Fuut" in (page := (tmp_path / "out/report.html").read_text()) and "<b>" not in page
    run = simulate(load_scenario(tmp_path / "out/scenario.json"))
    for vessel, voyage in zip(plan["vessels"], run.voyages, strict=True):
        assert voyage.arrived and voyage.states[0].speed_mps == 0
        sailed = np.array([state.position for state in voyage.states[:: plan["step_s"]]])
        planned = np.array(vessel["positions_m"])
        assert np.hypot(*(sailed[: len(planned)] - planned[: len(sailed)]).T).max() < BOAT["length_m"] / 2


@pytest.mark.parametrize(
    ("changes", "code", "message"),
    [
        ({"risk_budget": 0}, 2, "risk_budget: should be a probability"),
        ({"risk_budget": 0.5}, 2, "risk_budget: should be a probability"),
        ({"vessels": [FUUT | {"goal": [150, 10]}]}, 2, "vessels[0].goal: is on land"),
        ({"vessels": [FUUT | {"start": [2, 50]}]}, 2, "vessels[0].start: puts the hull on land"),
        ({"vessels": [FUUT, SMIENT | {"goal": [265, 50]}]}, 2, "vessels[1].goal: is on the goal of"),
        ({"vessels": [FUUT, FUUT]}, 2, "is taken by another vessel"),
        ({"vessels": [FUUT] * 51}, 2, "at most 50"),
        ({"obstacles": [WALL]}, 2, "is cut off by land"),
        ({"basin": [[0, 0], [300, 200], [300, 0], [0, 200]]}, 2, "basin: crosses itself"),
        ({"vessels": [FUUT | {"start_sigma_m": 30}]}, 1, "no plan inside the risk budget"),
    ],
)
def test_what_cannot_be_planned_is_told_why(plan_fleet, tmp_path, changes, code, message):
    ended, said = plan_fleet(**changes)
    assert ended == code and message in said
    assert not list(tmp_path.glob("out/*"))


def test_a_time_limit_that_leaves_no_plan_is_a_clear_failure(plan_fleet):
    code, said = plan_fleet("--time-limit", "1e-9")
    assert code == 1 and "time" in said.split("harbour.json")[1]


def test_a_bound_that_sampling_contradicts_is_a_fault(plan_fleet, monkeypatch):
    honest = solve.plan_fleet

    def into_the_wall(problem, time_limit_s):
        plan = honest(problem, time_limit_s)
        return replace(plan, positions_m=plan.positions_m + np.array([0, 38]), timed_out=True)

    monkeypatch.setattr(solve, "plan_fleet", into_the_wall)
    code, said = plan_fleet()
    assert code == 1 and "contradicts the bound" in said and "best checked plan" in said


def test_land_that_is_not_convex_is_split_into_pieces_that_are():
    dock = shapely.box(0, 0, 30, 30).difference(shapely.box(10, 10, 20, 30))
    pieces = convex_pieces(dock)
    assert shapely.union_all(pieces).equals(dock)
    assert sum(each.convex_hull.area for each in pieces) == pytest.approx(dock.area)
