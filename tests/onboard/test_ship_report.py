import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from tests.builders import BARGE, EAST, NORTH, SOUTH, TIMES, fairway, intention, passage, straight
from tests.sea import Sea
from vaarweg.config.documents import validate
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.reports import MAX_PASSAGE_BYTES, ShipReport
from vaarweg.interfaces.fleet.shore_link import ShoreLink
from vaarweg.nautical.duties import Role
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull, closest_approach
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.events import Heard
from vaarweg.onboard.service.passage_report import passage_report
from vaarweg.onboard.service.ship_report import Reporter
from vaarweg.onboard.service.signaller import Signaller

FRAME = LocalFrame(52.0, 5.0)
CONFIG = {
    "origin": {"lat": 52.0, "lon": 5.0},
    "route": [[20, -600], [20, 1500]],
    "vessel": {"name": "Own", "mmsi": 1, "length_m": 67, "beam_m": 8.2, "speed_mps": 3},
    "fairways": [{"centreline": [[0, -3000], [0, 3000]], "width_m": 80}],
    "sources": [{"name": "none", "url": Path("/none").as_uri()}],
}


def report_of(sea):
    signaller = Signaller(None, lambda: 0.0, lambda: True)
    link = ShoreLink(Bus(), None, 1, lambda: 0.0, None)
    reporter = Reporter(validate(CONFIG, ShipConfig, "test"), FRAME, sea.core, signaller)
    report = reporter.report(sea.supervisor.beat.time_s, link)
    return ShipReport.model_validate_json(report.model_dump_json())


def test_the_closest_approach_is_between_hulls_and_when_they_are_abreast():
    own, hull = straight((0, 0), NORTH), Hull(60, 8)
    assert closest_approach(own, hull, straight((20, 600), SOUTH), hull, 0.0)[:2] == pytest.approx(
        (100, 12), abs=0.5
    )
    moored = straight((0, 1000), EAST, 0.0)
    assert closest_approach(own, hull, moored, hull, 0.0)[:2] == pytest.approx((300, 100 - 30 - 4))


def test_a_report_tells_where_the_ship_is_what_it_intends_and_why():
    report = report_of(Sea(passage()).meet((20, 300), SOUTH).sail(9))
    (encounter,), (target,) = report.encounters, report.targets
    assert FRAME.to_local(report.lat_deg, report.lon_deg) == pytest.approx((20, -573), abs=1)
    assert (encounter.other_name, encounter.role, encounter.article) == ("FUUT", Role.STAND_ON, "BPR 6.04(2)")
    assert encounter.negotiation == "silent" and encounter.closest_in_s == pytest.approx(141, abs=15)
    assert FRAME.to_local(target.lat_deg, target.lon_deg) == pytest.approx((20, 276), abs=1)
    assert (target.speed_mps, target.heading_deg, target.age_s) == pytest.approx((3, 180, 8), abs=0.1)
    assert (report.plan.lat_deg[0], report.plan.after_s[0]) == pytest.approx((report.lat_deg, 0), abs=1e-5)


def test_the_negotiation_shows_whether_the_two_agree():
    def state_when(theirs, engaged=True, **changes):
        sea = Sea(passage(), engaged=engaged)
        track = straight((20, 300), SOUTH, times=TIMES + 1)
        plain = intention(2, track, follows_starboard_side=False, next_cycle_in_s=60.0)
        sea.tell(Heard(1.0, plain))
        duty = sea.sail(4).core.rules.priorities.duties[2].mirrored()
        sea.tell(Heard(5.0, replace(plain, sequence=1, duties=theirs(duty), **changes)))
        return report_of(sea).encounters[0].negotiation

    assert state_when(lambda duty: {1: duty}) == "agreed"
    assert state_when(lambda duty: {1: duty}, settled=False) == state_when(lambda _: {}) == "negotiating"
    assert state_when(lambda duty: {1: replace(duty, role=Role.STAND_ON)}) == "disputed"
    assert state_when(lambda duty: {1: duty}, engaged=False) == "advice"


def test_an_agreement_ends_soon_after_the_other_ship_falls_silent():
    sea = Sea(passage())
    plain = intention(2, straight((20, 300), SOUTH, times=TIMES + 1), follows_starboard_side=False)
    plain = replace(plain, next_cycle_in_s=1.0, expires_in_s=30.0)
    sea.tell(Heard(1.0, plain))
    duty = sea.sail(4).core.rules.priorities.duties[2].mirrored()
    sea.tell(Heard(5.0, replace(plain, sequence=1, duties={1: duty})))
    assert report_of(sea.sail(3)).encounters[0].negotiation == "agreed"
    assert report_of(sea.sail(6)).encounters[0].negotiation == "silent"
    assert 2 in sea.core.tracker.picture.peers(sea.supervisor.beat.time_s)  # its last plan still holds


def test_a_ship_with_a_risk_budget_reports_what_it_spends():
    sea = Sea(passage(vessel=replace(BARGE, risk_budget=0.01))).meet((20, 300), SOUTH).sail(9)
    risk = report_of(sea).plan.risk
    assert 0 < risk.spent <= risk.budget == 0.01


def test_without_a_fix_the_ship_reports_no_place_and_no_plan_but_its_alarms():
    report = report_of(Sea().sail(4, fix=None, has_position=False))
    assert (report.lat_deg, report.plan, report.mode) == (None, None, "safe_stop")
    assert {alarm.name for alarm in report.alarms} == {"position", "safe_stop"}


def test_intricate_water_is_thinned_to_one_message_and_keeps_its_shape():
    north = np.arange(-3000, 60_000, 15.0)
    water = Waterway([fairway(list(zip(3 * np.sin(north / 9), north, strict=True)), 90)])
    report = passage_report(passage(waterway=water), FRAME)
    outline = shapely.Polygon([FRAME.to_local(*place) for place in report.water[0][0]])
    assert len(report.model_dump_json()) < MAX_PASSAGE_BYTES
    assert outline.area == pytest.approx(water.water.area, rel=0.05)
    assert math.dist(FRAME.to_local(*report.route[-1]), Point(20, 1500)) < 0.1


def test_ships_on_the_same_water_share_its_id_but_not_that_of_their_passage():
    one = passage_report(passage(), FRAME)
    other = passage_report(passage(((-20, 500), (-20, -500)), vessel=replace(BARGE, mmsi=2)), FRAME)
    assert one.water_id == other.water_id and one.passage_id != other.passage_id
