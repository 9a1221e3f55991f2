import numpy as np
import pytest
import shapely

from tests.builders import EAST, NORTH, SOUTH, straight
from vaarweg.nautical.hulls import Hull, Sweeps, separation


def lying_still(hull, east, north, heading):
    east, north, heading = (np.repeat(x[:, None], 2, axis=1) for x in (east, north, heading))
    return Sweeps.along(east, north, heading, hull.length_m, hull.beam_m)


def test_the_gap_never_exceeds_the_true_distance_and_is_negative_only_on_overlap():
    chance, a, b = np.random.default_rng(1), Hull(86, 9.5), Hull(12, 3.6)
    first, second = ([*chance.uniform(-40, 40, (2, 3000)), chance.uniform(0, 7, 3000)] for _ in range(2))
    gap_m = separation(lying_still(a, *first), lying_still(b, *second)).gap_m[:, 0]
    distance_m = shapely.distance(a.outlines(*first), b.outlines(*second))
    assert 100 < (distance_m == 0).sum() < 2900
    assert ((gap_m < 0) == (distance_m == 0)).all()
    assert (gap_m <= distance_m + 1e-9).all()
    assert (gap_m[gap_m > 0] >= 0.7 * distance_m[gap_m > 0]).all()


@pytest.mark.parametrize(("start", "course"), [((0, 120), SOUTH), ((-60, 60), EAST)])
def test_fast_boats_cannot_slip_through_each_other_between_samples(start, course):
    times, boat = np.arange(0.0, 41, 8), Hull(4, 2)
    ours, theirs = straight((0, 0), NORTH, 5, times), straight(start, course, 5, times)
    assert ours.distances_to(theirs).min() > 20
    assert separation(Sweeps.of([ours], [boat]), Sweeps.of([theirs], [boat])).gap_m.min() < 0


def test_ships_passing_abreast_have_the_gap_between_their_sides():
    ours, theirs = straight((0, 0), NORTH), straight((20, 600), SOUTH)
    gap_m = separation(Sweeps.of([ours], [Hull(80, 10)]), Sweeps.of([theirs], [Hull(40, 6)])).gap_m
    assert gap_m.min() == pytest.approx(12)
