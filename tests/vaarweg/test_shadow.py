import json
import math
from datetime import datetime

import pytest

from tests.logs import PLANE, START, Logged, ais_log, rmc_log, write_log
from vaarweg.config.profiles.starter import Profile, starter_config
from vaarweg.interfaces.ais.log import sender_of

OWN = Logged(244000001, lambda t: (0, 3 * t), "OWN")


def oncoming(east_m, name="ALBA"):
    """The bows are level after 389 s."""
    return Logged(244000002, lambda t: (east_m, 2400 - 3 * t), name)


@pytest.fixture
def shadow(vaarweg, tmp_path):
    def run(log, *arguments):
        status, text = vaarweg("shadow", log, "--out", tmp_path / "out", *arguments)
        assert status == 0, text
        return json.loads((tmp_path / "out/summary.json").read_text())

    return run


def said(summary, kind):
    return [each for episode in summary["episodes"] for each in episode["said"] if each["kind"] == kind]


@pytest.mark.parametrize(
    "other",
    [oncoming(2), Logged(2, lambda t: (1, 1234)), Logged(2, lambda t: (2 * (t - 400), 1200))],
    ids=["head-on", "moored", "crossing"],
)
def test_a_log_that_ends_in_a_collision_raises_its_alarm_in_time_to_stop(tmp_path, shadow, other):
    summary = shadow(write_log(tmp_path, ais_log([OWN, other], range(0, 391, 10))), "--mmsi", OWN.mmsi)
    (alarm,) = (each for each in said(summary, "alarm") if each["text"].startswith("Turn away or slow down"))
    assert (datetime.fromisoformat(alarm["time"]) - START).total_seconds() < 389 - 3.0 / (3 / 67)
    assert "held the course" in alarm["skipper"] and said(summary, "advice")[0]["time"] < alarm["time"]


def test_a_wide_pass_is_an_encounter_without_advice_and_a_name_stays_text(tmp_path, shadow):
    log = write_log(tmp_path, ais_log([OWN, oncoming(-40, "<B>&")], range(0, 721, 10)))
    summary = shadow(log, "--mmsi", OWN.mmsi)
    assert [summary[key] for key in ("hours", "encounters", "advice", "alarms")] == [0.2, 1, 0, 0]
    assert said(summary, "no_risk")[0]["skipper"].endswith("32 m, with the other ship to port.")
    assert "&lt;B&gt;&amp;" in (tmp_path / "out/report.html").read_text()


def test_a_log_with_only_rmc_for_its_clock_and_no_heading_shadows_the_ship_that_made_it(tmp_path, shadow):
    logs = rmc_log(OWN, range(600)), ais_log([oncoming(-12)], range(0, 600, 10))
    summary = shadow(write_log(tmp_path, *logs, stamped=False))
    assert (summary["encounters"], summary["alarms"], summary["mmsi"]) == (1, 0, None)
    assert said(summary, "ruling")[0]["time"].startswith("2026-01-15 12:0")
    assert said(summary, "ruling")[0]["skipper"].endswith("As ruled.") and "12 by 4 m" in summary["notes"][0]


def test_a_ship_that_moors_and_sails_back_makes_two_trips(tmp_path, shadow):
    there_and_back = OWN._replace(place=lambda t: (0, 3 * min(t, 300, 900 - t)))
    summary = shadow(write_log(tmp_path, ais_log([there_and_back], range(0, 900, 10))), "--mmsi", OWN.mmsi)
    assert (summary["hours"], summary["distance_km"]) == pytest.approx((580 / 3600, 1.74), abs=0.01)


def test_a_configuration_gives_the_vessel_and_a_chart_the_banks(tmp_path, shadow):
    ring = [
        PLANE(east, north, inverse=True) for east, north in ((-45, -500), (12, -500), (12, 3000), (-45, 3000))
    ]
    (chart := tmp_path / "canal.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]]})
    )
    log = write_log(tmp_path, ais_log([OWN, oncoming(2)], range(0, 300, 10)))
    summary = shadow(log, "--mmsi", OWN.mmsi, "--chart", chart)
    assert summary["notes"] == [] and said(summary, "advice")[0]["text"].endswith("to port.")
    (config := tmp_path / "ship.toml").write_text(starter_config(Profile.LAUNCH))
    assert shadow(log, "--mmsi", OWN.mmsi, "--config", config)["length_m"] < 20


@pytest.mark.parametrize(
    ("content", "arguments", "remedy"),
    [
        (None, (), "Choose a ship with --mmsi. These sail most: 244000001 (OWN)"),
        (None, ("--mmsi", 5), "has no position of MMSI 5"),
        ("", (), "has no times"),
        ("!AIVDM,1,1,,B,33I>hf0PA706QD:L7NC5lT;`011Q,0*22\n", (), "has no times"),
    ],
)
def test_a_log_that_cannot_be_shadowed_gets_one_message(tmp_path, vaarweg, content, arguments, remedy):
    log = write_log(tmp_path, ais_log([OWN], range(0, 100, 10)))
    if content is not None:
        log.write_text(content)
    status, text = vaarweg("shadow", log, "--out", tmp_path / "out", *arguments)
    assert status == 2 and remedy in text and not (tmp_path / "out").exists()


def test_replay_points_to_shadow_and_a_missing_log_is_named(tmp_path, vaarweg):
    status, text = vaarweg("replay", log := write_log(tmp_path, ais_log([OWN], range(0, 100, 10))))
    assert status == 2 and f"vaarweg shadow {log} --out" in text
    assert vaarweg("shadow", tmp_path / "none.log", "--out", tmp_path)[0] == 2


@pytest.mark.parametrize("mmsi", [1, 244000001, 999999999])
def test_the_quick_look_at_a_sender_agrees_with_the_encoder(mmsi):
    assert [sender_of(line) for _, line in ais_log([OWN._replace(mmsi=mmsi)], [0])] == [mmsi, None, mmsi]


def test_round_a_bend_the_prediction_is_far_better_than_a_straight_line(tmp_path, vaarweg):
    def round_the_bend(radius_m, way, to_s):
        def place(time_s):
            angle = way * 3 * min(max(time_s, 0), to_s) / radius_m + 2.0 * (way < 0)
            return radius_m * math.cos(angle), radius_m * math.sin(angle)

        return place

    ships = Logged(1, round_the_bend(1500, 1, 1000)), Logged(2, round_the_bend(1470, -1, 900))
    _, text = vaarweg(
        "bench", "prediction", write_log(tmp_path, ais_log(ships, range(0, 1000, 10))), "--json"
    )
    in_bends = [each for each in json.loads(text)["errors"] if each["where"] == "in bends"]
    assert [each["minutes"] for each in in_bends] == [3, 5]
    assert all(each["median_m"] < each["straight_median_m"] / 4 for each in in_bends)
