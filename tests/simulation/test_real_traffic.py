"""Whole runs among ships that lie still, keep to the wrong side or come from astern."""

import numpy as np
import pytest

from tests.builders import sailed, scenario_of
from tests.logs import START, Logged, ais_log, write_log

OWN = {"name": "Own", "length_m": 67, "beam_m": 8.2, "speed_mps": 3.0, "route": [[-600, -8], [500, -8]]}
OTHER = {"name": "Other", "length_m": 55, "beam_m": 6.6, "control": "scripted"}


def on_a_canal(*ships, width_m=44, **more):
    canal = {"centreline": [[-3000, 0], [3000, 0]], "width_m": width_m}
    return sailed(scenario_of({"fairways": [canal], "ships": list(ships), "hull": "mmg", **more}))


def among(folder, *logged, **more):
    log = write_log(folder, ais_log(logged, range(-400, 1200, 10)))
    traffic = {"file": str(log), "start": START.isoformat()}
    return on_a_canal(OWN, origin={"lat": 52.0, "lon": 5.0}, traffic=traffic, **more)


def said(summary, topic):
    return [notice.text for notice in summary.notices if notice.topic == topic]


@pytest.mark.parametrize("north_m", [-15, 2, 14])
def test_a_moored_ship_is_passed_on_the_side_that_has_water_and_gets_no_ruling(tmp_path, north_m):
    run, summary = among(tmp_path, Logged(2, lambda t: (0, north_m)), width_m=50)
    assert (summary.faults, summary.encounters, said(summary, "alarm")) == ([], [], [])
    assert run.voyages[0].speeds_mps.min() > 2 and summary.least_clearance_m > 4


def test_before_a_ship_that_blocks_the_canal_it_says_what_it_waits_for_and_calls_a_person(tmp_path):
    _, summary = among(tmp_path, Logged(2, lambda t: (0, 0), name="ALBA"), width_m=27, duration_s=800)
    assert summary.contacts == 0
    assert said(summary, "waiting")[0] == "Own waits for ALBA. A moored ship is in the way."
    (alarm,) = said(summary, "alarm")
    assert alarm.startswith("Take the helm: the ship gets no further. It waits for ALBA.")


def test_a_slow_ship_on_the_port_side_is_overtaken_to_starboard():
    _, summary = on_a_canal(OWN, OTHER | {"speed_mps": 0.8, "route": [[-200, 11], [1500, 11]]})
    assert [(each.article, each.pass_side) for each in summary.encounters] == [("BPR 6.10(1)", "port")]
    assert summary.faults == [] and summary.mean_delay < 0.05


def test_a_silent_ship_that_crosses_to_its_port_side_is_passed_starboard_to_starboard():
    route = [[900, -8], [650, -8], [350, -38], [-900, -38]]
    _, summary = on_a_canal(OWN, OTHER | {"speed_mps": 3.0, "route": route}, width_m=100)
    assert [each.pass_side for each in summary.encounters] == ["port", "starboard"]
    assert "keeps to its port side" in said(summary, "departure")[0]
    assert summary.faults == [] and said(summary, "alarm") == []


@pytest.mark.parametrize("control", ["scripted", "cooperative"])
def test_a_ship_stays_at_its_berth_until_through_traffic_has_passed(control):
    own = OWN | {"at_rest": True, "route": [[0, -23], [140, -23], [400, -8], [1200, -8]]}
    through = OTHER | {"speed_mps": 3.5, "route": [[-350, -8], [1500, -8]], "control": control}
    run, summary = on_a_canal(own, through, width_m=60)
    ours, theirs = (voyage.track for voyage in run.voyages)
    assert ours.east[np.argmax(theirs.east > 0)] < 5 and run.voyages[1].speeds_mps.min() > 3.2
    assert summary.encounters[0].article == "BPR 6.14(2)" and summary.faults == []
    assert said(summary, "waiting")[0].startswith("Own waits for Other. BPR 6.14(2)")
