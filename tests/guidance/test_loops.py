import math
import random

import numpy as np
from pytest import approx

from vaarweg.guidance.routing.loops import loops
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.nautical.lines import rounded_line


def test_every_loop_joins_its_poses_and_turns_no_tighter_than_its_radius():
    chance = random.Random(18)
    for _ in range(100):
        radius_m = chance.uniform(2, 100)
        start, end = (Point(*(chance.uniform(-3, 3) * radius_m for _ in "en")) for _ in "se")
        headings = [chance.uniform(0, math.tau) for _ in "se"]
        found = loops(start, headings[0], end, headings[1], radius_m)
        assert len(found) >= 2
        for corners in found:
            line = rounded_line([start, *corners, end], 0.0, radius_m)
            stations_m = np.linspace(0.0, line.length_m, 200)
            east, north, direction = line.place(stations_m)
            assert (east[0], north[0], east[-1], north[-1]) == approx((*start, *end), abs=1e-5)
            assert wrap(direction[[0, -1]] - headings) == approx([0, 0], abs=1e-3)
            assert abs(np.diff(direction) / np.diff(stations_m)).max() < 1.01 / radius_m


def test_between_lanes_two_radii_apart_the_shortest_loop_is_half_a_circle():
    start, end = Point(0, 0), Point(20, 0)
    line = rounded_line([start, *loops(start, 0.0, end, math.pi, 10.0)[0], end], 0.0, 10.0)
    assert line.length_m == approx(10 * math.pi, rel=0.01)
