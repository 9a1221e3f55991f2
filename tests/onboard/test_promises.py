import numpy as np
import pytest

from tests.builders import intention
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.tracking.promises import Promises

SPEED_MPS, ASIDE_M = 3.0, 30.0


def is_caught(*turns_s):
    """She holds on north for 80 s. Each plan promises a sidestep between two times from then."""
    promises, caught = Promises(), False
    for now_s, turn_s in zip(np.linspace(0, 80, len(turns_s)), turns_s, strict=True):
        ahead_s = np.arange(0.0, 256.0, 8.0)
        east, north = np.interp(ahead_s, turn_s, (0.0, ASIDE_M)), SPEED_MPS * (now_s + ahead_s)
        plan = intention(2, Track(now_s + ahead_s, east, north, np.zeros(len(east))))
        report = PositionReport(now_s, 2, Point(0.0, SPEED_MPS * now_s), SPEED_MPS, 0.0, 0.0)
        caught = promises.is_broken(plan, report)
    return caught


@pytest.mark.parametrize(("first", "second"), [((0, 60), (0, 60)), ((50, 80), (50, 80)), ((0, 60), (0, 30))])
def test_the_same_promise_again_or_a_more_urgent_one_is_a_broken_promise(first, second):
    assert is_caught(first, second)


def test_a_later_manoeuvre_that_happens_to_end_as_far_aside_is_a_new_plan():
    assert not is_caught((0, 60), (50, 80))


def test_one_who_withdrew_it_in_between_has_broken_nothing():
    assert not is_caught((0, 60), (200, 250), (0, 60))
