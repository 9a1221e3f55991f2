import numpy as np
import pytest

from tests.builders import EAST, NORTH, SOUTH, canal, crossroads
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull


@pytest.mark.parametrize(
    ("east_m", "course", "expected"),
    [(20, NORTH, True), (-20, NORTH, False), (-20, SOUTH, True), (4, NORTH, False)],
)
def test_the_starboard_side_depends_on_the_ships_direction_and_excludes_mid_channel(east_m, course, expected):
    assert canal().lane(Point(east_m, 0), course).on_starboard_side is expected


def test_at_a_junction_a_ship_follows_the_fairway_that_runs_its_way():
    water = crossroads()
    assert water.lane(Point(5, 5), EAST).fairway is water.fairways[1]
    assert canal().lane(Point(5, 5), EAST) is None


def test_a_hull_across_the_canal_is_aground_though_its_centre_is_afloat():
    poses = np.array([20.0, 20.0]), np.zeros(2), np.array([NORTH, EAST])
    assert canal().afloat(Hull(67, 8), *poses).tolist() == [True, False]


def test_the_current_runs_along_the_axis_and_only_in_its_own_fairway():
    river = canal(current_mps=1.2)
    assert river.current_at(Point(10, 0)) == pytest.approx((0, 1.2))
    assert river.current_at(Point(500, 0)) == (0, 0)
