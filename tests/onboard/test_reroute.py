import pytest

from tests.builders import SOUTH, canal, passage
from tests.sea import Sea
from vaarweg.onboard.events import DutyTaken, Mode, Reply, Reroute


def reroute(sea, route, waterway=None):
    sea.tell(Reroute(sea.ship.state.time_s, passage(route, waterway or canal(400))))
    return sea.all(Reply)[-1]


def test_under_way_the_ship_takes_a_new_route_and_keeps_its_duties():
    sea = Sea(passage(waterway=canal(400))).meet((20, 600), SOUTH).sail(10)
    duties = sea.core.rules.priorities.duties
    assert duties and reroute(sea, ((40, -900), (40, 1500))).accepted
    assert sea.sail(10).core.rules.priorities.duties == duties and len(sea.all(DutyTaken)) == 1
    assert (sea.sail(45).mode, sea.alarms) == (Mode.ENGAGED, {})
    assert sea.ship.state.position.east_m > 33


@pytest.mark.parametrize(
    ("route", "words"),
    [
        (((190, -900), (190, 900)), "170 m from the new route"),
        (((20, 900), (20, -900)), "turn to 180° first, to head along the new route"),
        (((20, -1500), (20, -700)), "past the end"),
    ],
)
def test_while_the_ship_steers_a_route_that_it_could_not_be_engaged_on_is_refused(route, words):
    sea = Sea(passage(waterway=canal(400)))
    before, reply = sea.core.passage, reroute(sea, route)
    assert not reply.accepted and words in reply.text and sea.core.passage is before
    assert reroute(Sea(engaged=False), route).accepted


def test_on_a_route_that_goes_out_and_back_the_ship_joins_the_leg_that_runs_in_its_direction():
    sea = Sea(passage(waterway=canal(400)))
    there_and_back = (
        (15, 900),
        (15, -900),
        (-110, -1300),
        (-110, -1600),
        (150, -1600),
        (150, -1300),
        (30, -900),
        (30, 900),
    )
    assert reroute(sea, there_and_back).accepted
    assert sea.sail(1).core.station.cross_track_m == pytest.approx(-10, abs=0.5)
