"""Whole runs with the MMG hull: stopping, holding, leaving a quay, and ships that surprise."""

import math

import numpy as np
import pytest

from tests.builders import sailed, scenario_of
from vaarweg.simulation.campaign.conditions import usual_for
from vaarweg.simulation.campaign.generator import Generator
from vaarweg.simulation.campaign.scoring import score
from vaarweg.simulation.campaign.set_up import vessel_and_waters
from vaarweg.simulation.world.simulator import simulate

BARGE = {"name": "Own", "length_m": 67, "beam_m": 8.2, "speed_mps": 3.0}
BOAT = {"name": "Own", "length_m": 4, "beam_m": 1.5, "speed_mps": 1.5}
either_hull = pytest.mark.parametrize("hull", ["ideal", "mmg"])


def on_a_canal(*ships, width_m=60, current_mps=0.0, end_m=3000, hull="mmg", **more):
    canal = {"centreline": [[-3000, 0], [end_m, 0]], "width_m": width_m, "current_mps": current_mps}
    return sailed(scenario_of({"fairways": [canal], "ships": list(ships), "hull": hull, **more}))


def off_m(voyage, place, last_s):
    return max(math.dist(state.position, place) for state in voyage.states[-last_s:])


def alarms(summary):
    return [notice.text for notice in summary.notices if notice.topic == "alarm"]


@pytest.mark.parametrize("seed", [53, 95, 119, 2009])
def test_a_narrows_in_a_cross_wind_is_passed_cleanly(seed):
    set_up = vessel_and_waters("barge", own_waters=False)
    generator = Generator(set_up.model_copy(update={"conditions": usual_for(set_up.vessel, 1)}))
    scenario = scenario_of(generator.document(seed))
    assert scenario.settings.hull == "mmg"
    assert score(simulate(scenario), generator.kind_of(seed)).faults == []


@either_hull
@pytest.mark.parametrize(
    ("from_deg", "astern_mps"), [(0, 0.0), (135, 0.0), (200, 0.5), (270, 0.5), (270, 0.0)]
)
def test_a_boat_holds_its_place_in_a_wind(hull, from_deg, astern_mps):
    boat = BOAT | {"route": [[0, 0], [40, 0]], "ends": "hold", "max_astern_mps": astern_mps}
    wind = {"wind": {"speed_mps": 5}, "wind_from_deg": from_deg}
    run, summary = on_a_canal(boat, hull=hull, duration_s=600, **wind)
    assert off_m(run.voyages[0], (40, 0), 300) < 2
    assert (summary.faults, summary.duration_s) == ([], 600)


@either_hull
@pytest.mark.parametrize(("current_mps", "astern_mps"), [(0.0, 0.0), (-0.6, 0.0), (0.6, 1.0)])
def test_a_barge_comes_to_rest_on_its_last_waypoint_without_an_alarm(hull, current_mps, astern_mps):
    barge = BARGE | {"route": [[0, -15], [500, -15]], "ends": "hold", "max_astern_mps": astern_mps}
    run, summary = on_a_canal(barge, hull=hull, current_mps=current_mps, duration_s=620)
    assert off_m(run.voyages[0], (500, -15), 300) < 5
    assert run.voyages[0].speeds_mps[-1] == pytest.approx(-current_mps, abs=0.02)
    assert alarms(summary) == []


def test_a_barge_that_cannot_go_astern_says_that_it_cannot_hold_in_a_following_current():
    barge = BARGE | {"route": [[0, -15], [400, -15]], "ends": "hold"}
    run, summary = on_a_canal(barge, current_mps=0.6, duration_s=400)
    assert run.voyages[0].speeds_mps.min() > 0
    assert "cannot hold its place" in alarms(summary)[0]


@either_hull
def test_it_stops_short_where_the_water_ends_just_beyond_the_last_waypoint(hull):
    barge = BARGE | {"route": [[0, 0], [478, 0]], "ends": "hold"}
    run, summary = on_a_canal(barge, hull=hull, width_m=30, end_m=500, duration_s=400)
    assert summary.faults == alarms(summary) == []
    assert 455 < run.voyages[0].states[-1].position.east_m < 470


@either_hull
@pytest.mark.parametrize("gap_m", [0.6, 1.4])
def test_it_leaves_a_quay_without_swinging_its_stern_into_it(hull, gap_m):
    beside_m = -(30 - 4.1 - gap_m)
    barge = BARGE | {"route": [[0, beside_m], [60, beside_m], [260, -12], [700, -12]], "at_rest": True}
    _, summary = on_a_canal(barge, hull=hull)
    assert summary.faults == alarms(summary) == []
    assert summary.ships[0].delay < 0.4


@either_hull
@pytest.mark.parametrize("current_mps", [0.0, 0.5])
def test_it_follows_far_enough_behind_to_stop_when_the_ship_ahead_does(hull, current_mps):
    legs = [{}, {"speed_mps": 0.15}, {}]
    yacht = {"name": "Yacht", "length_m": 12, "beam_m": 3.6, "speed_mps": 2.5, "control": "scripted"}
    yacht |= {"route": [[150, 0], [1400, 0], [1435, 0], [2500, 0]], "legs": legs, "max_astern_mps": 1.0}
    barge = BARGE | {"route": [[0, 0], [1600, 0]], "max_astern_mps": 1.0}
    run, summary = on_a_canal(barge, yacht, hull=hull, width_m=20, current_mps=current_mps, duration_s=1100)
    assert run.voyages[0].speeds_mps.min() + current_mps < 0.4
    assert summary.least_clearance_m > 10
    assert summary.faults == []


@either_hull
def test_it_sees_in_time_that_an_oncoming_ship_turns_about_on_to_its_line(hull):
    arc = [[-60 * math.sin(a), 60 * math.cos(a)] for a in np.radians(np.arange(0, 181, 22.5))]
    turner = {"name": "Turner", "length_m": 38.5, "beam_m": 5, "speed_mps": 2, "control": "scripted"}
    turner["route"] = [[300, 60], *arc, [700, -60]]
    _, summary = on_a_canal(BARGE | {"route": [[-730, -56], [500, -56]]}, turner, hull=hull, width_m=170)
    assert summary.faults == []
    assert summary.least_clearance_m > 5


@either_hull
@pytest.mark.parametrize("from_s", [12, 70])
def test_ships_that_have_agreed_keep_to_their_sides_when_all_news_stops(hull, from_s):
    ships = (
        BARGE | {"name": name, "route": [[-550 * way, 0], [400 * way, 0]]}
        for name, way in (("A", 1), ("B", -1))
    )
    run, summary = on_a_canal(*ships, hull=hull, link={"blackouts_s": [[from_s, 400]]})
    a, b = run.voyages
    abeam = int(a.track.distances_to(b.track).argmin())
    assert a.track.north[abeam] < -5
    assert b.track.north[abeam] > 5
    assert summary.faults == []
    assert summary.messages_lost > summary.messages_sent / 2


def test_it_keeps_clear_of_both_ways_that_a_silent_ship_can_take_out_of_a_side_channel():
    side = {"centreline": [[0, 900], [0, 0]], "width_m": 70}
    water = [{"centreline": [[-3000, 0], [3000, 0]], "width_m": 78}, side]
    other = BARGE | {"name": "Other", "speed_mps": 2.7, "control": "scripted"}
    other["route"] = [[15, 490], [15, -17], [-900, -17]]  # on the wrong side, and so straight at us
    ships = [BARGE | {"route": [[-560, -17], [400, -17]]}, other]
    _, summary = sailed(scenario_of({"fairways": water, "ships": ships, "hull": "mmg"}))
    assert summary.faults == []
    assert summary.least_clearance_m > 4
