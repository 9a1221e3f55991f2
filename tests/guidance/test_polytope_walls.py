from dataclasses import replace

import numpy as np
import pytest

from vaarweg.guidance.planners.close.polytope.terms import Told, told_by
from vaarweg.guidance.planners.close.polytope.walls import Water, room_m
from vaarweg.guidance.planners.close.traffic import NearShip
from vaarweg.guidance.planning import Neighbour
from vaarweg.guidance.tuning import Tuning
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

HULL, D_MIN, PERIOD_S = Hull(2.0, 1.0), 0.2, 0.5
TIMES = np.arange(20.0)
ONE = Track(TIMES, 0 * TIMES, TIMES, 0 * TIMES)


def pressing(pressure):
    return Told(pressure, np.zeros(0), np.zeros((0, 4)))


def room(own, other, share, ours, theirs):
    ship = NearShip(
        Neighbour(2, HULL, other, other),
        other,
        np.ones(len(TIMES)),
        D_MIN,
        0.0,
        share,
        True,
        Tuning.doubt_per_m,
    )
    return room_m(Water.between(own, HULL, other, HULL, D_MIN), ship, theirs, ours)


def abreast(gap_m):
    return replace(ONE, east=ONE.east + HULL.beam_m + gap_m)


@pytest.mark.parametrize("gap_m", [0.0, 0.25, 0.36, 3.0])
@pytest.mark.parametrize("told", [None, pressing(0.0)])
def test_two_that_each_claim_all_they_may_at_once_keep_the_least_gap(gap_m, told):
    other = abreast(gap_m)
    taken_m = room(ONE, other, 0.2, 100.0, told) + room(other, ONE, 0.2, 100.0, told)
    assert (gap_m - taken_m >= D_MIN).all()


def test_room_goes_to_the_ship_that_it_saves_most():
    other = abreast(0.36)
    ours_m, theirs_m = room(ONE, other, 0.5, 5.0, pressing(1.0)), room(other, ONE, 0.5, 1.0, pressing(5.0))
    assert ours_m[-1] > 0.02
    assert ours_m == pytest.approx(-theirs_m)


def test_terms_come_back_on_our_own_clock():
    sent = Told(2.0, np.array([100.0, 102.0]), np.array([[1.0, 0, 0, 0], [0, 1.0, 0, 0]]))
    told = told_by(Neighbour(2, HULL, ONE, ONE, terms=sent.packed(100.0), terms_from_s=7.0), 7.5, PERIOD_S)
    assert told.pressure == 2.0
    assert told.multipliers_at(np.array([8.0]))[0] == pytest.approx([0.5, 0.5, 0, 0])


@pytest.mark.parametrize(
    ("terms", "age_s"), [([1.0], 5.0), ([], 0.0), ([1.0, 2.0], 0.0), ([-1.0], 0.0), ([1.0] * 11, 0.0)]
)
def test_stale_or_senseless_terms_are_not_used(terms, age_s):
    assert told_by(Neighbour(2, HULL, ONE, ONE, terms=np.array(terms)), age_s, PERIOD_S) is None
