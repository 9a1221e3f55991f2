import numpy as np
import pytest

from tests.builders import intention
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport
from vaarweg.nautical.tracks import Track
from vaarweg.onboard.tracking.plan_watch import PlanWatch

SPEED_MPS, ASIDE_M = 3.0, 30.0


def is_caught(*turns_s):
    """The ship keeps north for 80 s. Each plan announces a sidestep between two times from then."""
    watch, caught = PlanWatch(), False
    for now_s, turn_s in zip(np.linspace(0, 80, len(turns_s)), turns_s, strict=True):
        ahead_s = np.arange(0.0, 256.0, 8.0)
        east, north = np.interp(ahead_s, turn_s, (0.0, ASIDE_M)), SPEED_MPS * (now_s + ahead_s)
        plan = intention(2, Track(now_s + ahead_s, east, north, np.zeros(len(east))))
        report = PositionReport(now_s, 2, Point(0.0, SPEED_MPS * now_s), SPEED_MPS, 0.0, 0.0)
        caught = watch.is_ignored(plan, report)
    return caught


@pytest.mark.parametrize(("first", "second"), [((0, 60), (0, 60)), ((50, 80), (50, 80)), ((0, 60), (0, 30))])
def test_announcing_the_same_manoeuvre_again_or_a_more_urgent_one_is_noticed(first, second):
    assert is_caught(first, second)


def test_a_later_manoeuvre_that_happens_to_end_as_far_aside_is_a_new_plan():
    assert not is_caught((0, 60), (50, 80))


def test_a_ship_that_withdrew_the_manoeuvre_in_between_is_still_trusted():
    assert not is_caught((0, 60), (200, 250), (0, 60))
