import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.builders import BARGE
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.lines import Station
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion
from vaarweg.nautical.tracks import Track
from vaarweg.simulation.results.compliance import judge
from vaarweg.simulation.results.hindsight import Sailed
from vaarweg.simulation.world.voyage import Voyage

TIMES = np.arange(1500.0)
MEETING_S = 900


def ship(name, course_deg, speed_mps=5.0, turns=(), slows_s=None, east_m=0.0, bend=False, kind=MOTOR_SHIP):
    """100 m long, and at [east_m, 0] at MEETING_S unless it acts. A turn is (time, degrees off course)."""
    course = math.radians(course_deg)
    heading, speeds_mps = np.full(len(TIMES), course), np.full(len(TIMES), speed_mps)
    for time_s, degrees in turns:
        heading[time_s:] = course + math.radians(degrees)
    if slows_s:
        speeds_mps[slows_s:] /= 2
    east, north = (
        np.cumsum(speeds_mps * f(heading)) - MEETING_S * speed_mps * f(course) for f in (np.sin, np.cos)
    )
    voyage = Voyage(SimpleNamespace(vessel=replace(BARGE, particulars=kind)), name == "Own", True)
    voyage.stations = [Station(0.0, 0.0, each if bend else course) for each in heading]
    return Sailed(name, 1, Hull(100, 16), Track(TIMES, east + east_m, north, heading), speeds_mps, voyage)


def own(*turns, **more):
    return ship("Own", 0, turns=turns, **more)


AHEAD, FROM_STARBOARD, FROM_PORT = ship("A", 180), ship("S", 270), ship("P", 90)
SLOW, FAST = ship("Slow", 0, 2.5), ship("Fast", 0, 8.0)
TRAWLER = ship("Trawler", 90, kind=Particulars(Propulsion.MOTOR, hampered=Hampered.FISHING))


@pytest.mark.parametrize(
    ("ours", "other", "kind"),
    [
        (own((300, 30), (500, 0)), AHEAD, "head_on"),
        (own(east_m=400), AHEAD, "head_on"),
        (own((300, 45), (700, 0)), FROM_STARBOARD, "crossing_give_way"),
        (own(slows_s=400), FROM_STARBOARD, "crossing_give_way"),
        (own(), ship("P", 90, turns=[(300, 45), (700, 0)]), "crossing_stand_on"),
        (own((600, 90)), FROM_PORT, "crossing_stand_on"),
        (own((200, 40), bend=True), FROM_PORT, "crossing_stand_on"),
        (own((200, -20), (400, 0)), SLOW, "overtaking"),
        (own((600, 30), (750, 0)), FAST, "overtaken"),
        (own(slows_s=400), TRAWLER, "precedence_give_way"),
    ],
)
def test_good_seamanship_complies(ours, other, kind):
    (finding,) = judge([ours, other])
    assert (finding.kind, finding.verdict, finding.remarks) == (kind, "complied", [])


@pytest.mark.parametrize(
    ("ours", "other", "remark"),
    [
        (own((300, -30), (500, 0)), AHEAD, "starboard to starboard"),
        (own((100, 4)), AHEAD, "only 4° to starboard"),
        (own((800, 30), (830, 0)), AHEAD, "within 100 m"),
        (own(east_m=-400), FROM_STARBOARD, "Crossed 400 m ahead (rule 15)"),
        (own(east_m=150), FROM_STARBOARD, "within 100 m"),
        (own((200, 40)), FROM_PORT, "at 200 s instead of standing on"),
        (own(slows_s=200), FROM_PORT, "at 200 s instead of standing on"),
        (own((600, 10)), ship("P", 90, turns=[(200, 60)]), "at 600 s instead of standing on"),
        (own((600, -60)), FROM_PORT, "Turned to port at 600 s"),
        (own(), FROM_PORT, "Did not avoid the collision"),
        (own((200, 30), (400, 0)), FAST, "instead of standing on"),
        (own(east_m=60), SLOW, "within 100 m"),
        (own((1000, -20), east_m=200), SLOW, "ahead (rule 13)"),
        (own(east_m=400), TRAWLER, "ahead (rule 16)"),
    ],
)
def test_bad_seamanship_is_a_breach(ours, other, remark):
    (finding,) = judge([ours, other])
    assert finding.verdict == "breached"
    assert remark in finding.in_words()


def test_giving_way_to_a_third_ship_excuses_a_ship_from_standing_on():
    findings = {each.other: each for each in judge([own((300, 60)), AHEAD, FROM_PORT])}
    assert (findings["A"].verdict, findings["P"].verdict) == ("complied", "excused")
    assert findings["P"].remarks == ["Had to act for A at 300 s."]


def test_a_run_that_ends_before_they_pass_is_not_called_compliant():
    cut_short = replace(AHEAD, track=AHEAD.track.at(TIMES[:400]))
    assert [each.verdict for each in judge([own(), cut_short])] == ["unfinished"]


def test_ships_that_pass_well_clear_have_no_encounter():
    assert judge([own(east_m=700), AHEAD]) == []


def test_clearance_is_between_the_hulls():
    (finding,) = judge([own(east_m=400), AHEAD])
    assert (finding.clearance_m, finding.closest_s) == (384, pytest.approx(MEETING_S, abs=1))
