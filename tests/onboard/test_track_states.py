"""What the tracker makes of real AIS: noise, ships at rest, wrong sizes, and radar echoes of known ships."""

import math
import random

import pytest

from tests.builders import EAST, NORTH, canal
from tests.onboard.test_picture import AFT, at, echo, targets
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, StaticReport
from vaarweg.nautical.tracks import TrackState
from vaarweg.nautical.uncertainty import Accuracy

SIZE = StaticReport(0, 2, dimensions=AFT)


def rest(time_s, speed_mps=0.0, **more):
    return at(time_s, speed_mps=speed_mps, course=EAST, **more)


@pytest.mark.parametrize(
    ("reports", "now_s", "state"),
    [
        ([at()], 0, TrackState.UNDER_WAY),
        ([rest(0)], 0, TrackState.MOORED),
        ([at(), rest(10)], 170, TrackState.STOPPED),
        ([at(), rest(10)], 190, TrackState.MOORED),
        ([at(speed_mps=None, course=None)], 0, TrackState.STOPPED),
        ([rest(0), rest(10, 0.4)], 10, TrackState.MOORED),
        ([rest(0), rest(10, 0.4), rest(20, 0.5)], 20, TrackState.UNDER_WAY),
        ([rest(0), rest(10, 0.9)], 10, TrackState.UNDER_WAY),
    ],
)
def test_a_ship_is_under_way_stopped_or_moored(reports, now_s, state):
    (ship,) = targets(SIZE, *reports, now_s=now_s)
    assert ship.state is state


def test_the_filter_halves_the_error_of_noisy_positions_and_the_doubt_says_so():
    chance, raw_m, filtered_m = random.Random(1), [], []
    for _ in range(30):
        reports = [at(t, (chance.gauss(0, 6), 3 * t + chance.gauss(0, 6))) for t in range(0, 200, 10)]
        (ship,) = targets(SIZE, *reports, now_s=190)
        raw_m.append(math.dist(reports[-1].antenna, (0, 570)))
        filtered_m.append(math.dist(ship.contact.antenna, (0, 570)))
    assert sum(filtered_m) < 0.55 * sum(raw_m)
    assert 3 <= ship.doubt(Accuracy(position_m=6)).position_m < 4


def test_a_moored_ship_beyond_the_bank_lies_along_the_fairway_and_does_not_drift():
    (ship,) = targets(SIZE, rest(0, antenna=(150, 0)))
    assert math.sin(ship.track.heading[0]) == pytest.approx(0)
    assert ship.doubt(Accuracy()).speed_mps == 0


@pytest.mark.parametrize(
    ("dimensions", "inland", "hull"),
    [
        (Dimensions(75, 10, 5, 5), Hull(85, 95), Hull(85, 10)),
        (Dimensions(74, 10, 63, 32), None, Hull(84, 12)),
        (Dimensions(75, 10, 63, 32), Hull(85, 9.5), Hull(85, 9.5)),
        (Dimensions(30, 9, 2, 3), Hull(390, 5), Hull(39, 5)),
        (Dimensions(180, 10, 17, 17), Hull(190, 34), Hull(190, 34)),
        (Dimensions(6, 6, 4, 4), None, Hull(12, 8)),
    ],
)
def test_a_size_that_cannot_be_true_is_not_believed(dimensions, inland, hull):
    (ship,) = targets(StaticReport(0, 2, dimensions=dimensions), StaticReport(0, 2, inland_hull=inland), at())
    assert ship.hull == hull


def test_the_bow_and_the_stern_of_a_known_ship_give_no_second_ship():
    echoes = echo(target=1, position=(3, 65)), echo(target=2, position=(3, -5))
    assert [ship.mmsi for ship in targets(SIZE, at(), *echoes)] == [2]


def test_an_echo_without_a_vector_is_not_a_second_ship_while_its_speed_is_rough():
    echoes = echo(0, (3, 30), None, None), echo(2.5, (9, 33), None, None)
    assert [ship.mmsi for ship in targets(SIZE, at(), *echoes, now_s=2.5)] == [2]


def test_a_ship_that_turns_on_the_spot_may_take_the_whole_width():
    (ship,) = targets(SIZE, rest(0, heading=NORTH), rest(10, 0.3, heading=0.15), now_s=10)
    (across,) = ship.other_ways(canal())
    assert abs(math.sin(across.heading[0])) == pytest.approx(1)
    assert ship.track.heading[-1] == pytest.approx(math.pi)
