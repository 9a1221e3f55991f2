from dataclasses import replace

import pytest

from tests.builders import BARGE, NORTH, passage, sailed, scenario_of, situation, straight
from tests.scanning import box, canoe
from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.guidance.planning import Neighbour
from vaarweg.guidance.risk import spending
from vaarweg.guidance.tuning import LEAST_BEAMS
from vaarweg.nautical.hulls import Hull

BEAM_M = 2.0
PIER = {"name": "pier", **box((-12, 60), 26, 2, 90)}
CANOE = {"name": "canoe", **canoe((-24, 60), (24, 60), 0.8)}  # at the bow after 30 s


def voyage(planner, *objects, scale=1.0, lidar=None, **more):
    ship = {
        "name": "Boat",
        "length_m": 6.0 * scale,
        "beam_m": BEAM_M * scale,
        "speed_mps": 2.0 * scale**0.5,
        "route": [[0, 0], [0, 110 * scale]],
        "lidars": [{"range_m": 50 * scale, "height_m": 0.5 * scale, **(lidar or {})}],
    }
    fairway = {"centreline": [[0, -30 * scale], [0, 140 * scale]], "width_m": 50 * scale}
    document = {"planner": planner, "fairways": [fairway], "ships": [ship], "objects": list(objects), **more}
    run, summary = sailed(scenario_of(document))
    return run.voyages[0], summary


@pytest.mark.parametrize("thing", [PIER, CANOE], ids=["pier", "canoe"])
@pytest.mark.parametrize("planner", ["fairway", "baseline", "contouring", "polytope"])
def test_a_ship_keeps_clear_of_what_only_its_lidar_sees(planner, thing):
    sailing, summary = voyage(planner, thing)
    assert sailing.arrived
    assert summary.objects[0].clearance_m > LEAST_BEAMS * BEAM_M


@pytest.mark.parametrize("thing", [PIER, CANOE], ids=["pier", "canoe"])
def test_a_ship_would_hit_an_obstacle_that_its_lidar_looks_over(thing):
    _, summary = voyage("fairway", {**thing, "height_m": 0.1})
    assert summary.objects[0].clearance_m <= 0


def test_a_model_needs_no_tuning():
    pier = {"name": "pier", **box((-12 / 5, 60 / 5), 26 / 5, 2 / 5, 90)}
    sailing, summary = voyage("fairway", pier, scale=1 / 5, lidar={"noise_m": 0.01, "rate_hz": 4})
    assert sailing.arrived
    assert summary.objects[0].clearance_m > LEAST_BEAMS * BEAM_M / 5


@pytest.mark.parametrize("planner", ["fairway", "polytope"])
def test_with_a_silent_lidar_the_ship_stops_in_the_water_last_seen(planner):
    sailing, summary = voyage(planner, lidar={"silent_from_s": 5.0}, duration_s=80)
    last = sailing.states[-1]
    assert 20 < last.position.north_m < 10 + 50 - 3
    assert last.speed_mps < 0.1
    assert any("no scans" in notice.text for notice in summary.notices)


def beside(gap_m, obstacle, vessel=BARGE):
    """A route past a box that is much wider than the ship."""
    clear = situation(passage(vessel=vessel))
    track = straight((20 - BARGE.hull.beam_m / 2 - gap_m - 20, -400), NORTH, 0.0, clear.times)
    met = replace(clear, neighbours=(Neighbour(-5, Hull(40, 40), track, obstacle=obstacle),))
    return met, undisturbed(clear).plan


def test_the_gap_to_a_wide_obstacle_depends_on_the_ships_own_beam():
    assert check(*beside(BARGE.hull.beam_m, obstacle=True)).passed
    assert not check(*beside(BARGE.hull.beam_m, obstacle=False)).passed
    assert not check(*beside(BARGE.hull.beam_m / 2, obstacle=True)).passed


def test_the_risk_budget_counts_an_obstacle_but_does_not_expect_it_to_drift():
    careful = replace(BARGE, risk_budget=1e-3)
    near, far, ship = (spending(*beside(*case, careful)).ships for case in ((1, True), (8, True), (8, False)))
    assert near > 1e-3 > far
    assert ship > 100 * far
