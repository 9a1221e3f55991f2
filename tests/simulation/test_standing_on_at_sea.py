"""Against a ship that should keep clear and does not, judged from the true tracks."""

import math

import pytest

from vaarweg.nautical.geometry import Point
from vaarweg.simulation.results.hindsight import Hindsight
from vaarweg.simulation.results.summary import summarise
from vaarweg.simulation.scenarios.scenario import scenario_of
from vaarweg.simulation.world.simulator import simulate

SPEED_MPS, MEET_S = 5.0, 900


def finding_with(course_deg, speed_mps):
    spot, course = Point(0.0, SPEED_MPS * MEET_S), math.radians(course_deg)
    other_route = [list(spot.moved(course, speed_mps * seconds)) for seconds in (-MEET_S, 2 * MEET_S)]
    own = {"name": "Ferry", "length_m": 120, "beam_m": 20, "speed_mps": SPEED_MPS}
    other = {"name": "Coaster", "length_m": 60, "beam_m": 10, "speed_mps": speed_mps, "control": "scripted"}
    document = {
        "rules": "colregs",
        "duration_s": 2 * MEET_S,
        "fairways": [{"centreline": [[0, -9000], [0, 18000]], "width_m": 20000, "rank": "open"}],
        "ships": [own | {"route": [[0, 0], [0, 9000]]}, other | {"route": other_route}],
    }
    (finding,) = summarise(Hindsight(simulate(scenario_of(document)))).compliance
    return finding


@pytest.mark.parametrize(
    ("course_deg", "speed_mps", "kind"),
    [(90, 3.0, "crossing_stand_on"), (5, 6.0, "overtaken"), (355, 6.2, "overtaken")],
)
def test_the_own_ship_holds_its_course_until_the_closest_point_is_near(course_deg, speed_mps, kind):
    finding = finding_with(course_deg, speed_mps)
    assert (finding.kind, finding.verdict, finding.remarks) == (kind, "complied", [])
    assert finding.clearance_m > 120


def test_the_own_ship_does_not_wait_for_the_closest_point_of_a_ship_that_creeps_up_astern():
    assert finding_with(0, SPEED_MPS + 0.6).clearance_m > 120
