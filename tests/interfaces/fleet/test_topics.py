import math

import pytest

from vaarweg.interfaces.fleet.topics import HEARD_WITHIN_M, Cell, intention_topic, sender_of
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point


def test_a_topic_names_the_cell_and_the_ship():
    topic = intention_topic(Cell.at(51.95, 4.15), 244000001)
    assert topic == "vaarweg/v1/intentions/1419/1841/244000001"
    assert sender_of(topic) == 244000001


def test_a_dutch_neighbourhood_is_nine_cells():
    assert len(Cell.at(51.95, 4.15).neighbourhood()) == 9


@pytest.mark.parametrize("place", [(51.9999, 4.0001), (0, 0), (-33.9, -70.0001), (69.7, 179.999), (84, 10)])
def test_every_ship_in_range_is_in_the_neighbourhood(place):
    frame, cells = LocalFrame(*place), Cell.at(*place).neighbourhood()
    for bearing in map(math.radians, range(0, 360, 15)):
        there = Point(HEARD_WITHIN_M * math.sin(bearing), HEARD_WITHIN_M * math.cos(bearing))
        assert Cell.at(*frame.to_wgs84(there)) in cells
