"""The polytope planner in closed loop, with the true distance measured at every step of the simulator."""

import pytest

from vaarweg.simulation.benchmarks.close_encounters import ClearanceSimulator
from vaarweg.simulation.scenarios.scenario import scenario_of

D_MIN = 0.2
EASTWARD, NORTHWARD = [[-9, -1], [7, -1]], [[1, -11], [1, 6]]


def boat(route, length_m=2.0, beam_m=1.0, **more):
    size = {"length_m": length_m, "beam_m": beam_m, "min_turn_radius_m": 1.2 * length_m}
    return {"route": route, "speed_mps": 1.0, "least_gap_m": D_MIN} | size | more


def sailed(*boats, width_m=8, **more):
    canals = [{"centreline": ends, "width_m": width_m} for ends in ([[-60, 0], [60, 0]], [[0, -60], [0, 60]])]
    ships = [{"name": f"boat {k}"} | each for k, each in enumerate(boats)]
    document = {"planner": "polytope", "duration_s": 80, "fairways": canals, "ships": ships} | more
    simulator = ClearanceSimulator(scenario_of(document))
    return simulator, simulator.run().voyages


def head_on(apart_m):
    return boat([[10, 0], [24, 0]]), boat([[10 + apart_m, 0], [6, 0]])


CASES = {
    "different sizes": ((boat(EASTWARD, 4.0, 1.6), boat(NORTHWARD, 1.5, 0.7)), {}),
    "half the messages lost": ((boat(EASTWARD), boat(NORTHWARD)), {"link": {"loss": 0.5}}),
    "late messages": ((boat(EASTWARD), boat(NORTHWARD)), {"link": {"delay_s": 1.5}}),
    "a silent ship that should give way": ((boat(EASTWARD, control="scripted"), boat(NORTHWARD)), {}),
    "another planner": ((boat(EASTWARD), boat(NORTHWARD, planner="contouring")), {}),
    "a stand-off bow to bow": (head_on(6.5), {"width_m": 4}),
}


@pytest.mark.parametrize("case", CASES)
def test_they_keep_the_least_gap_and_arrive(case):
    boats, more = CASES[case]
    simulator, voyages = sailed(*boats, **more)
    assert D_MIN <= simulator.clearance_m < 2.0
    assert not simulator.aground
    assert all(voyage.arrived for voyage in voyages if voyage.due_to_arrive)
