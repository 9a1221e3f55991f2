import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import shapely

from tests.builders import NORTH, SOUTH, canal, duty, scenario_of, situation, straight
from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.close import seeds
from vaarweg.guidance.planners.close.central import Central
from vaarweg.guidance.planners.close.contouring import admm, avoidance
from vaarweg.guidance.planners.close.contouring.discs import HullEllipse, centres, radii, way_out
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.traffic import near_ships
from vaarweg.guidance.planners.contouring import ContouringPlanner
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.vessel import Vessel
from vaarweg.simulation.benchmarks.close_encounters import ClearanceSimulator

HULLS = Hull(1, 0.4), Hull(2, 1), Hull(12, 3.6)
BOAT = Vessel("Boat", 1, Hull(2, 1), 0.2, 1.4, 0.3, 0.3, 3.0, least_gap_m=0.2)
HEAD_ON = duty(Role.MUTUAL, Approach.HEAD_ON, Side.PORT)


def bound(route, *others):
    voyage = Passage(BOAT, [Point(*p) for p in route], canal(10), close_quarters=True)
    return situation(voyage, *others, hull=BOAT.hull)


def meeting():
    return bound([(0, 0), (0, 60)], ((0, 25), SOUTH, 1.4, HEAD_ON))


def scattered(reach_m, count=4000):
    chance = np.random.default_rng(0)
    east, north = chance.uniform(-reach_m, reach_m, (2, count))
    return Track(np.arange(count), east, north, chance.uniform(0, math.tau, count))


@pytest.mark.parametrize(("own", "other"), list(product(HULLS, HULLS)))
def test_discs_outside_the_ellipse_keep_the_true_hulls_the_gap_apart(own, other):
    ours, theirs = scattered(own.length_m + other.length_m), straight((0, 0), 0.7, 0.0, np.zeros(1))
    outside = radii(centres(ours, own), HullEllipse.around(theirs, other, own, 0.2)) >= 1
    gaps_m = shapely.distance(
        own.outlines(ours.east, ours.north, ours.heading),
        other.outlines(theirs.east, theirs.north, theirs.heading),
    )
    assert 0.2 <= gaps_m[outside].min() < 0.2 + max(own.beam_m, other.beam_m) / 2


def test_the_way_out_takes_a_disc_out_and_leaves_a_clear_one_alone():
    ellipse = HullEllipse.around(straight((0, 0), 0.7, 0.0, np.zeros(1)), BOAT.hull, BOAT.hull, 0.2)
    disc = centres(scattered(3.0), BOAT.hull)[:, :1]
    move = way_out(disc, ellipse)
    assert radii(disc + move[:, None], ellipse).min() > 1 - 1e-6
    assert not move[:, radii(disc, ellipse) > 1].any()


def test_two_ships_agree_on_equal_and_opposite_pushes():
    times = np.arange(3.0)
    one, other = straight((0, 0), NORTH, 0.0, times), straight((1.5, 0.5), 0.4, 0.0, times)
    views = [
        (centres(one, HULLS[1]), HullEllipse.around(other, HULLS[0], HULLS[1], 0.6), np.zeros((2, 3))),
        (centres(other, HULLS[0]), HullEllipse.around(one, HULLS[1], HULLS[0], 0.6), np.zeros((2, 3))),
    ]
    first, second = (admm.update(*view, None).ours for view in views)
    push = admm.update(*views[0], second).push
    assert (push[0] < 0).all()
    assert push == pytest.approx(-admm.update(*views[1], first).push)


def told(terms, from_s=0.0):
    now = meeting()
    now = replace(now, neighbours=(replace(now.neighbours[0], terms=terms, terms_from_s=from_s),))
    return admm.heard_from(near_ships(now, now.times)[0], period_s=0.5)


def test_terms_from_a_turned_plane_are_turned_into_ours():
    in_other_plane = straight((0, 0), NORTH, 1.0, np.arange(3.0))
    to_its_starboard = np.array([np.ones(3), np.zeros(3)])
    assert told(admm.terms_for(in_other_plane, to_its_starboard))[:, 0] == pytest.approx([-1, 0])


@pytest.mark.parametrize(
    ("terms", "from_s"), [([0, 1, 1, 1, 1, 1], -5.0), ([], 0.0), ([0, 1], 0.0), ([1, 0, 1, 1, 1, 1], 0.0)]
)
def test_stale_or_senseless_terms_are_ignored(terms, from_s):
    assert told(np.array(terms, dtype=float), from_s) is None


def test_on_a_clear_route_the_ship_settles_at_once():
    proposal = ContouringPlanner().propose(bound([(0, 0), (0, 60)]), None)
    assert proposal.settled
    assert not proposal.terms


def test_each_round_of_a_symmetric_meeting_is_safe_and_to_starboard():
    now, proposal = meeting(), None
    for _ in range(4):
        proposal = ContouringPlanner().propose(now, proposal)
        track = proposal.plan.track
        assert check(now, proposal.plan).passed
        assert track.east[track.distances_to(now.neighbours[0].track).argmin()] > 1


def test_stopped_close_behind_a_boat_that_is_stopped_the_own_boat_finds_a_way_round():
    now = bound([(0, 0), (0, 60)], ((0, 3.2), SOUTH, 0.0, HEAD_ON))
    now, memory = replace(now, fix=replace(now.fix, speed_mps=0.0)), None
    for cycle in range(seeds.EXPLORE_EVERY):
        times = now.passage.tuning.times_from(cycle * now.passage.tuning.period_s)
        proposal = ContouringPlanner().propose(replace(now, times=times, memory=memory), None)
        memory = proposal.consensus
    track = proposal.plan.track
    assert track.north[-1] > 8
    assert np.interp(3.2, track.north, track.east) > 1


def test_the_central_problem_parts_two_boats_that_would_touch():
    both = bound([(0.3, 0), (0.3, 60)]), bound([(-0.3, 25), (-0.3, -35)])
    courses = [Course(now, seeds.continued(now, 30, None)) for now in both]
    one, other = Central(2, 30, avoidance.joint([BOAT, BOAT])).solve(courses).trajectories
    hulls = (BOAT.hull.outlines(each.east, each.north, each.heading) for each in (one, other))
    assert shapely.distance(*hulls).min() > 0.5
    assert one.north[-1] > other.north[-1] + 15


def boat(name, route, **more):
    particulars = {"length_m": 2, "beam_m": 1, "speed_mps": 1.4, "min_turn_radius_m": 3, "least_gap_m": 0.2}
    return {"name": name, "route": route, **particulars, **more}


UP, DOWN = [[0, -12], [0, 10]], [[0, 12], [0, -10]]
ENCOUNTERS = {
    "messages late and lost": (
        [boat("A", UP), boat("B", DOWN, length_m=4, beam_m=1.6, min_turn_radius_m=5)],
        {"loss": 0.4, "delay_s": 0.3},
    ),
    "a ship that does not negotiate": ([boat("A", UP), boat("B", DOWN, control="scripted")], {}),
    "a stand-off bow to bow": (
        [boat("A", [[0, -1.6], [0, 8]], speed_mps=0.5), boat("B", [[0, 1.6], [0, -8]], speed_mps=0.5)],
        {},
    ),
}


@pytest.mark.parametrize("name", ENCOUNTERS)
def test_boats_pass_and_arrive_despite(name):
    ships, link = ENCOUNTERS[name]
    water = [{"centreline": [[0, -60], [0, 60]], "width_m": 9}]
    document = {"planner": "contouring", "fairways": water, "ships": ships, "link": link, "duration_s": 50}
    simulator = ClearanceSimulator(scenario_of(document))
    voyages = simulator.run().voyages
    assert all(each.arrived for each in voyages if each.cooperative)
    assert simulator.clearance_m >= 0.2
    assert not simulator.aground
