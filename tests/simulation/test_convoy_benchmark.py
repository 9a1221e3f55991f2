"""The convoy benchmark's fields, its judge and its baselines."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from tests.builders import NORTH, straight
from vaarweg.simulation.benchmarks import convoy_fields as fields
from vaarweg.simulation.benchmarks.convoy import LEAST_GAP_M, Followers, sail
from vaarweg.simulation.benchmarks.convoy_sizes import bench_sizes
from vaarweg.simulation.benchmarks.convoy_solves import bench_solves, marina
from vaarweg.simulation.benchmarks.histogram import TUNED, follow
from vaarweg.simulation.scenarios.scenario import scenario_of

TIMES = np.arange(0.0, 136.0)


def north_from(east_m, north_m, speed_mps=2.0):
    return straight((east_m, north_m), NORTH, speed_mps, TIMES)


def open_canal(*objects):
    return scenario_of(fields.field(0) | {"objects": list(objects)})


@pytest.mark.parametrize("seed", range(0, 50, 7))
def test_a_field_has_five_obstacles_within_the_least_gap_of_a_leader_on_its_route(seed):
    scenario, track = scenario_of(fields.field(seed)), north_from(0, 0)
    hulls = fields.HULL.outlines(track.east, track.north, track.heading)
    near = {
        thing.name.split()[0]
        for thing in scenario.objects
        if shapely.distance(hulls, thing.outlines(TIMES)).min() < LEAST_GAP_M
    }
    assert near == {"buoy", "pile", "moored", "pier", "canoe"}
    assert fields.field(seed) == fields.field(seed) != fields.field(seed + 1)


def test_the_judge_measures_a_file_and_counts_each_contact_and_straggler():
    scenario = open_canal({"name": "pile", "position": (9, 100), "radius_m": 0.3})

    def judged(*tracks):
        return fields.judged([north_from(0, 0), *tracks], scenario.waterway, scenario.objects)

    file = judged(north_from(0, -9), north_from(0, -18))
    assert (file.spread_m, file.clearance_m) == pytest.approx((6.0, 3.5))
    assert (file.contacts, file.left_behind) == (0, 0)
    assert judged(north_from(9, -9), north_from(0, -5)).contacts == 2
    astray = judged(north_from(0, -9, 1.5), north_from(60, 0))
    assert (astray.contacts, astray.left_behind) == (1, 2)
    assert Followers.of([file, astray]).failed_seeds == [1]


def test_the_histogram_and_not_luck_takes_a_follower_round_a_buoy_on_its_station():
    scenario = open_canal({"name": "buoy", "position": (-6, 100), "radius_m": 0.6})
    leader = north_from(0, 0)

    def outcome(**changes):
        tracks = follow(scenario, leader, replace(TUNED, first_aside_m=6.0, **changes))
        return fields.judged([leader, *tracks], scenario.waterway, scenario.objects)

    seeing, blind = outcome(), outcome(threshold=1e9)
    assert (seeing.contacts, seeing.left_behind) == (0, 0)
    assert blind.contacts or blind.left_behind


def test_both_kinds_of_follower_get_through_a_field():
    sailing = sail(0)
    for outcome in sailing.convoy, sailing.histogram:
        assert (outcome.contacts, outcome.left_behind) == (0, 0)
    assert sailing.convoy.clearance_m > LEAST_GAP_M


def test_a_scan_of_720_returns_is_at_most_ten_obstacles_or_dozens_of_points():
    solves = bench_solves(marina(0) | {"duration_s": 3}, lambda share: None)
    assert solves.mean_returns == 720
    assert 0 < solves.most_obstacles <= 10 < 40 < solves.most_points <= 90


def test_the_cycles_of_both_convoys_are_timed():
    sizes = bench_sizes(lambda share: None, sailed_s=2)
    assert sizes.ratio == pytest.approx(sizes.cycle_of_20_ms / sizes.cycle_of_5_ms, abs=0.01)
    assert sizes.cycle_of_5_ms > 0
