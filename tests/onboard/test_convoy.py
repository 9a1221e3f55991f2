from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, intention, passage, straight
from vaarweg.config.settings import Origin
from vaarweg.guidance.planning import Rounds
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.nautical.convoys import Company, Sight, Way
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import Heard
from vaarweg.onboard.logbook import Logbook
from vaarweg.onboard.missions.convoy import MOST_NEIGHBOURS, mission_of
from vaarweg.onboard.missions.convoy_way import way_around
from vaarweg.onboard.missions.placeholder import without_a_route
from vaarweg.onboard.recording.records import from_json, to_json
from vaarweg.onboard.tracking.shared_sights import shared_obstacles
from vaarweg.onboard.tracking.tracker import Tracker

LEADER, TIMES = 9, np.linspace(0.0, 280.0, 41)
ROUTE = passage()
WAY = way_around(ROUTE, 0.0, edition=1.0)


def member(mmsi, north_m, level, way=WAY, silent_s=0.0):
    company = Company(LEADER, level, silent_s, way, BARGE.speed_mps)
    track = straight(Point(ROUTE.start.east_m, ROUTE.start.north_m + north_m), 0.0, 2.0, TIMES)
    return Heard(0.0, intention(mmsi, track, company=company))


def reviewed(*heard, convoy=None, follows=LEADER):
    if convoy is None:
        logbook = Logbook()
        convoy = mission_of(
            Tracker(ROUTE, (), logbook), Rounds(1, 1, in_company=True), follows, None, logbook
        )
        convoy.tracker.take_fix(Fix(0.0, ROUTE.start, 0.0, 2.0))
    for each in heard:
        convoy.tracker.hear(each)
        convoy.hear(each)
    convoy.review()
    return convoy


def test_the_ship_considers_a_bounded_number_of_convoy_ships_and_always_one_ahead():
    astern = [member(10 + k, -80.0 * (k + 1), 3) for k in range(10)]
    convoy = reviewed(*astern, member(LEADER, 900.0, 0))
    assert set(convoy.tracker.mates.near) == {LEADER, *range(10, 9 + MOST_NEIGHBOURS)}
    assert (len(convoy.tracker.mates.distant), convoy.company.level, convoy.company.lagging) == (5, 1, True)


def test_a_leader_that_takes_back_its_plan_is_lost_at_once_whatever_a_convoy_ship_passes_on():
    convoy = reviewed(member(LEADER, 200.0, 0), member(5, 100.0, 1))
    assert convoy.lost is None
    retraction = Heard(0.0, replace(member(LEADER, 200.0, 0).intention, sequence=1, company=None))
    assert reviewed(retraction, member(5, 100.0, 1), convoy=convoy).lost == "the leader is lost"


@pytest.mark.parametrize(
    ("waypoints", "why"),
    [
        ([ROUTE.start, (5000, 0)], "leaves the water"),
        ([ROUTE.start, (0, 400_000)], "too long"),
        ([ROUTE.start, ROUTE.start], "the leader's route"),
    ],
)
def test_a_route_that_the_ship_cannot_sail_is_not_taken(waypoints, why):
    convoy = reviewed(member(LEADER, 200.0, 0, Way(2.0, np.array(waypoints, float))))
    assert why in convoy.lost and not convoy.knows_the_way


def test_until_the_ship_hears_its_leader_it_has_its_water_and_says_nothing():
    assert without_a_route(BARGE, ROUTE.waterway).waterway is ROUTE.waterway
    convoy = reviewed()
    assert (convoy.lost, convoy.company) == ("the leader has not been heard", None)


def test_the_convoy_data_survives_the_wire():
    frame, sent = Origin(lat=52, lon=5).frame(), member(5, 100.0, 3, silent_s=1.2341).intention
    text = IntentionMessage.of(sent, frame, "boot", 0.0).model_dump_json()
    company = IntentionMessage.model_validate_json(text).intention(frame, 0.0).company
    assert (company.leader, company.level, company.leader_silent_s) == (LEADER, 3, 1.235)
    assert company.way.waypoints == pytest.approx(WAY.waypoints, abs=0.01)


SIGHTS = (
    Sight(Point(20.0, -400.0), 0.5, Hull(9.0, 3.0), Point(0.0, 0.0)),
    Sight(Point(30.0, -500.0), 1.0, Hull(4.5, 0.8), Point(0.5, -0.25)),
)


def with_sights(*sights):
    theirs = member(5, 100.0, 1).intention
    return replace(theirs, company=replace(theirs.company, sights=sights))


def test_the_ship_takes_from_a_convoy_ship_only_what_it_does_not_see_itself():
    fix, on_the_own_hull = Fix(0.0, ROUTE.start, 0.0, 2.0), replace(SIGHTS[0], centre=ROUTE.start)
    canoe, moored = shared_obstacles([with_sights(*SIGHTS, on_the_own_hull)], [], fix, BARGE.hull, TIMES)
    assert moored.fixed and canoe.track.position_at(28.0) == pytest.approx((44.0, -507.0))
    (news,) = shared_obstacles([with_sights(*SIGHTS)], [moored], fix, BARGE.hull, TIMES)
    assert news.hull == canoe.hull


def test_the_own_track_of_a_canoe_holds_against_a_partial_view_from_astern():
    fix, theirs = Fix(0.0, ROUTE.start, 0.0, 2.0), with_sights(SIGHTS[1])
    seen = shared_obstacles([theirs], [], fix, BARGE.hull, TIMES)
    glimpse = Sight(Point(31.0, -502.0), 1.0, Hull(8.5, 8.5), Point(2.0, -1.0))
    told, tiny = [with_sights(glimpse, SIGHTS[0])], Hull(5.0, 1.0)
    assert len(shared_obstacles(told, seen, fix, tiny, TIMES)) == 2
    assert [each.fixed for each in shared_obstacles(told, seen, fix, tiny, TIMES, astern={theirs.mmsi})] == [
        True
    ]


def test_sights_survive_the_wire_and_the_recording():
    frame, sent = Origin(lat=52, lon=5).frame(), with_sights(*SIGHTS)
    text = IntentionMessage.of(sent, frame, "boot", 0.0).model_dump_json()
    heard = IntentionMessage.model_validate_json(text).intention(frame, 0.0).company.sights[1]
    assert (*heard.centre, heard.heading, *heard.velocity) == pytest.approx(
        (30, -500, 1, 0.5, -0.25), abs=0.005
    )
    assert from_json("intention", to_json(sent)).company.sights == SIGHTS


def test_followers_make_room_for_the_leader_unless_they_cannot():
    def heeded_s(**changes):
        told = member(5, 0.0, 1).intention
        abreast = Heard(0.0, replace(told, company=replace(told.company, leader=BARGE.mmsi), **changes))
        return reviewed(abreast, follows=None).tracker.mates.near[5].heeded_s

    assert (
        heeded_s()
        == 2 * ROUTE.tuning.period_s + BARGE.response_s
        < heeded_s(cannot_clear=frozenset({BARGE.mmsi}))
    )
