"""The closed form of the collision-avoidance problem, against IPOPT on the problem as it is printed."""

from functools import cache

import casadi as ca
import numpy as np
import pytest
import shapely

from vaarweg.guidance.planners.close.polytope.avoidance import Pair, multipliers
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

OURS, THEIRS = Hull(2.0, 1.0), Hull(4.0, 1.6)
LEAST_M, PULL_M = 0.2, 0.2


def scattered(seed, count, spread_m=5.0):
    chance = np.random.default_rng(seed)
    east, north = chance.uniform(-spread_m, spread_m, (2, count))
    return Track(np.arange(float(count)), east, north, chance.uniform(-7, 7, count))


def outlines(track, hull):
    return hull.outlines(track.east, track.north, track.heading)


def polytope(track, k, hull):
    """A and b of A x <= b, with x as north and east."""
    faces = track.heading[k] + np.arange(4) * np.pi / 2
    a = np.column_stack((np.cos(faces), np.sin(faces)))
    return a, np.tile((hull.length_m / 2, hull.beam_m / 2), 2) + a @ (track.north[k], track.east[k])


@cache
def printed_problem():
    opti = ca.Opti()
    ours, theirs, s = opti.variable(4), opti.variable(4), opti.variable(2)
    given = [opti.parameter(*shape) for shape in ((4, 2), (4,), (4, 2), (4,), (4,), (1,))]
    a_i, b_i, a_j, b_j, told, pull = given
    gap = -ca.dot(b_i, ours) - ca.dot(b_j, theirs)
    objective = gap - pull * ca.sqrt(ca.sumsqr(theirs - told) + 1e-8)
    opti.minimize(-objective)
    opti.subject_to([a_i.T @ ours + s == 0, a_j.T @ theirs - s == 0, ca.sumsqr(s) <= 1])
    opti.subject_to([gap >= LEAST_M, ours >= 0, theirs >= 0])
    opti.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
    return opti.to_function("avoidance", given, [objective, s, ours, theirs])


def solved(own, other, k, told=(0, 0, 0, 0), pull_m=0.0):
    answer = printed_problem()(*polytope(own, k, OURS), *polytope(other, k, THEIRS), told, pull_m)
    return [np.ravel(each.full()) for each in answer]


def test_the_closest_points_give_the_solvers_answer():
    own, other = scattered(1, 60), scattered(2, 60)
    pair = Pair.of(own, OURS, other, THEIRS)
    normals = pair.widest()
    clear = np.flatnonzero(pair.gap_m(normals) > LEAST_M)
    assert len(clear) > 40
    for k in clear:
        gap_m, s, ours, theirs = solved(own, other, k)
        assert pair.gap_m(normals)[k] == pytest.approx(gap_m[0], abs=1e-5)
        assert normals[k] == pytest.approx(complex(*s), abs=1e-3)
        assert multipliers(-normals / np.exp(1j * own.heading))[k] == pytest.approx(ours, abs=1e-3)
        assert multipliers(normals / pair.other_bow)[k] == pytest.approx(theirs, abs=1e-3)


def test_the_consensus_search_gives_the_solvers_answer():
    own, other = scattered(3, 60), scattered(4, 60)
    pair = Pair.of(own, OURS, other, THEIRS)
    widest = pair.widest()
    told = multipliers(widest / pair.other_bow * np.exp(1j * np.random.default_rng(5).uniform(-1, 1, 60)))
    normals = pair.agreed(told, PULL_M, LEAST_M)
    assert (abs(normals - widest) > 0.02).sum() > 10
    for k in np.flatnonzero(pair.gap_m(widest) > LEAST_M):
        assert normals[k] == pytest.approx(complex(*solved(own, other, k, told[k], PULL_M)[1]), abs=5e-3)


def test_no_claim_of_the_other_ship_turns_the_line_until_the_least_gap_is_lost():
    pair = Pair.of(scattered(6, 500), OURS, scattered(7, 500), THEIRS)
    told = np.random.default_rng(8).uniform(0, 1, (500, 4))
    kept_m = pair.gap_m(pair.agreed(told, 100.0, LEAST_M))
    assert (kept_m >= np.minimum(LEAST_M, pair.gap_m(pair.widest())) - 1e-9).all()


def test_the_gap_is_the_distance_or_else_the_shortest_way_out():
    own, other = scattered(9, 2000, 2.5), scattered(10, 2000, 2.5)
    pair = Pair.of(own, OURS, other, THEIRS)
    normals = pair.widest()
    gaps_m, hulls = pair.gap_m(normals), outlines(other, THEIRS)
    assert np.maximum(gaps_m, 0) == pytest.approx(shapely.distance(outlines(own, OURS), hulls), abs=1e-9)
    assert (gaps_m < 0).sum() > 500
    out = (0.01 - gaps_m) * normals
    moved = Track(own.times, own.east + out.imag, own.north + out.real, own.heading)
    assert shapely.distance(outlines(moved, OURS), hulls) == pytest.approx(0.01)


def test_hulls_on_the_same_spot_part_sideways():
    still = Track(np.arange(3.0), np.zeros(3), np.zeros(3), np.zeros(3))
    pair = Pair.of(still, OURS, still, OURS).swept()
    assert pair.gap_m(pair.widest()) == pytest.approx(-OURS.beam_m)


def test_swept_hulls_cannot_slip_through_each_other_between_samples():
    north = np.array([-15.0, -5.0, 5.0, 15.0])
    own = Track(np.arange(4.0), np.zeros(4), north, np.zeros(4))
    pair = Pair.of(own, OURS, Track(own.times, np.zeros(4), np.zeros(4), np.zeros(4)), OURS)
    assert pair.gap_m(pair.widest()).min() == pytest.approx(3.0)
    assert pair.swept().gap_m(pair.swept().widest()).min() < 0
