import numpy as np
import pytest

from tests.builders import BARGE, NORTH, fairway, intention, straight
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.extrapolation import extended
from vaarweg.onboard.tracking.planned_track import PlannedTrack

BEND = Waterway([fairway([(0, -3000), (0, 900), (2000, 2500)], 80)])


@pytest.mark.parametrize(
    ("east_m", "course", "speed_mps"), [(20, NORTH, 3), (-20, NORTH, 3), (20, 0.02, 3), (20, NORTH, 2.9)]
)
def test_a_later_plan_is_continued_as_if_no_earlier_one_had_been(east_m, course, speed_mps):
    planned, times = PlannedTrack(), np.linspace(0.0, 400.0, 41)
    planned.at(times, intention(2, straight((20, 0), NORTH, 3, times / 2)), BEND)
    plan = straight((east_m, 24), course, speed_mps, times / 2 + 8)
    expected = extended(BEND, plan, 408.0).at(times + 8)
    assert (
        planned.at(times + 8, intention(2, plan), BEND).distances_to(expected).max() < BARGE.hull.beam_m / 2
    )
    assert expected.east[-1] > 150
