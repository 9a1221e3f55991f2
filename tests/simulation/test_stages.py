"""Routes with waits, returns and survey lanes, from the file to the voyage."""

import json

import numpy as np
import pytest
import shapely

from tests.builders import sailed, scenario_of
from vaarweg.commands.inspect import inspect
from vaarweg.config.errors import InputError
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point, wrap
from vaarweg.simulation.scenarios.scenario import load_scenario

BOAT = {"name": "A", "length_m": 4, "beam_m": 1.6, "speed_mps": 1.5}
BARGE = {"name": "A", "length_m": 38, "beam_m": 5, "speed_mps": 2.5}
LAKE = [{"outline": [[-100, -100], [100, -100], [100, 200], [-100, 200]]}]
OUT_AND_BACK = [[0, 0], [0, 30], [0, 0]]
BARGE_OUT_AND_BACK = BARGE | {"route": [[0, 0], [0, 200], [0, 0]], "legs": [{"wait_s": 10}, {}]}


def canal(width_m, current_mps=0.0):
    return [{"centreline": [[0, -2000], [0, 2000]], "width_m": width_m, "current_mps": current_mps}]


def voyages_of(**document):
    run, summary = sailed(scenario_of(document))
    assert summary.faults == []
    return run.voyages


def line_of(voyage):
    return shapely.LineString(np.column_stack((voyage.track.east, voyage.track.north)))


def mission(folder, items, **ship):
    """Each item is a command, its first parameter and a place."""
    places = [LocalFrame(52.0, 5.0).to_wgs84(Point(*place)) if place else (0, 0) for *_, place in items]
    rows = [
        f"{k}\t0\t3\t{command}\t{first}\t0\t0\t0\t{lat}\t{lon}\t0\t1\n"
        for k, ((command, first, _), (lat, lon)) in enumerate(zip(items, places, strict=True), start=1)
    ]
    (folder / "trip.waypoints").write_text("QGC WPL 110\n" + "".join(rows))
    ships = [BOAT | {"route": "trip.waypoints"} | ship]
    (path := folder / "trip.json").write_text(json.dumps({"ships": ships, "proceed_after_s": 20}))
    return str(path)


@pytest.mark.parametrize("hull", ["ideal", "mmg"])
def test_a_boat_goes_out_waits_and_comes_back_within_its_limits(hull):
    boat = BOAT | {"route": OUT_AND_BACK, "legs": [{"wait_s": 60}, {}], "cross_track_m": 8}
    (voyage,) = voyages_of(hull=hull, ships=[boat])
    track = voyage.track
    waits = (abs(track.north - 30) < 0.5) & (abs(wrap(track.heading)) < 0.1)
    began_s = next(each.time_s for each in voyage.notices if "for 60 s" in each.text)
    assert 60 <= waits[int(began_s) :].sum() < 68
    assert abs(track.east).max() < 1.5 and abs(track.north[-1]) < 2


def test_a_missions_loiter_lasts_until_proceed_and_its_return_is_sailed(tmp_path, capsys):
    items = [(16, 0, (0, 0)), (16, 5, (0, 20)), (17, 0, (0, 40)), (20, 0, None)]
    run, summary = sailed(load_scenario(mission(tmp_path, items, cross_track_m=8)))
    (voyage,) = run.voyages
    (proceed_s,), north = voyage.proceeds_s, voyage.track.north - voyage.track.north[0]
    assert summary.faults == [] and [each.wait_s for each in voyage.passage.stages] == [5, np.inf, 0]
    assert north[int(proceed_s) - 20 : int(proceed_s)] == pytest.approx(40, abs=0.5)
    assert north[-1] == pytest.approx(0, abs=2)
    inspect(tmp_path / "trip.waypoints")
    assert "5.0 s, for 1 of 4 waypoints; until proceed, for 1 of 4" in capsys.readouterr().out


@pytest.mark.parametrize(("water", "loops"), [(LAKE, True), ([], False)], ids=["loops", "on the spot"])
@pytest.mark.parametrize("route", [OUT_AND_BACK, [[0, 0], [0, 30], [3, 30], [3, 0]]], ids=["back", "survey"])
def test_each_lane_is_sailed_from_end_to_end(route, water, loops):
    (voyage,) = voyages_of(water=water, ships=[BOAT | {"route": route, "cross_track_m": 6}])
    for lane in route[:2], route[-2:]:
        assert line_of(voyage).distance(shapely.points(np.linspace(*lane, 20))).max() < 0.8
    assert (voyage.track.north.max() > 40) == loops


def test_a_barge_lets_a_ship_pass_before_it_swings():
    other = BARGE | {"name": "B", "control": "scripted", "route": [[-22, 800], [-22, -1900]]}
    own, passing = voyages_of(fairways=canal(80), ships=[BARGE_OUT_AND_BACK, other])
    swings_s = (abs(wrap(own.track.heading)) > 0.1).argmax()
    assert 50 < passing.track.north[swings_s] < 200 - 38


def test_a_barge_that_swings_in_a_current_drifts_and_keeps_off_the_bank():
    (voyage,) = voyages_of(fairways=canal(70, 0.4), ships=[BARGE_OUT_AND_BACK])
    assert abs(voyage.track.east).max() < 8 and voyage.track.north.max() > 300


def test_no_room_to_swing_is_refused_with_the_place_and_the_width():
    with pytest.raises(InputError, match=r"waypoint 1 is too sharp.* at 52\.00180, 5\.00000\..* 44 m wide"):
        scenario_of({"origin": {"lat": 52, "lon": 5}, "fairways": canal(35), "ships": [BARGE_OUT_AND_BACK]})


def test_a_refusal_names_the_missions_item(tmp_path):
    items = [(178, 1, None), (16, 0, (0, 0)), (16, 9, (0, 20)), (16, 0, (0, 40)), (20, 0, None)]
    with pytest.raises(InputError, match=r"waypoint 2 \(item 4\) .* at 52\.00036, 5\.00000"):
        load_scenario(mission(tmp_path, items, cross_track_m=1.5))


def test_a_wait_on_a_repeated_waypoint_counts_but_none_can_come_first():
    def stages(route, legs):
        return (
            scenario_of({"water": LAKE, "ships": [BOAT | {"route": route, "legs": legs}]}).passages[0].stages
        )

    found = stages([[0, 0], [0, 30], [0, 30], [0, 0]], [{"wait_s": 5}, {"wait_s": 7}, {}])
    assert [(each.line.length_m, each.wait_s) for each in found] == [(30, 12), (30, 0)]
    with pytest.raises(InputError, match="cannot wait before its first leg"):
        stages([[0, 0], [0, 0], [0, 30]], [{"wait_s": 5}, {}])


def test_a_barge_that_the_wind_would_set_ashore_calls_its_skipper_minutes_ahead():
    windy = {"wind_from_deg": 270, "wind": {"speed_mps": 5}, "duration_s": 170}
    _, summary = sailed(scenario_of({"fairways": canal(70), "ships": [BARGE_OUT_AND_BACK], **windy}))
    alarm = next(each.text for each in summary.notices if "no safe way past the bank" in each.text)
    assert int(alarm.split()[-3]) > 100
