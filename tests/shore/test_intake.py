"""Which messages the station believes."""

import asyncio
import json
from collections import Counter

import pytest

from tests.reports import MMSI, passage, report
from tests.station import shore_in
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.topics import passage_topic, report_topic
from vaarweg.shore import fleet
from vaarweg.shore.intake import MAX_REPORT_BYTES, MessageIntake

GOOD = report(time_s=1.0).model_dump(mode="json")
TOPIC = report_topic(MMSI)
BAD = {
    "not JSON": (TOPIC, "\x00{", "malformed"),
    "empty": (TOPIC, "", "malformed"),
    "deep": (TOPIC, "[" * 50_000, "malformed"),
    "NaN": (TOPIC, json.dumps(GOOD | {"lat_deg": float("nan")}), "malformed"),
    "half a character": (TOPIC, json.dumps(GOOD | {"name": "\ud800"}), "malformed"),
    "newer": (TOPIC, json.dumps(GOOD | {"version": 2}), "unknown_version"),
    "large": (TOPIC, json.dumps(GOOD) + " " * MAX_REPORT_BYTES, "oversized"),
    "another's": (report_topic(MMSI + 1), json.dumps(GOOD), "wrong_mmsi"),
    "no MMSI": (TOPIC + "x", json.dumps(GOOD), "bad_topic"),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_message_is_refused_and_counted(case):
    (topic, payload, reason), refused = BAD[case], Counter()
    assert MessageIntake(refused).receive(0.0, topic, payload.encode()) is None
    assert refused == {reason: 1}


def test_taking_a_retained_passage_off_the_broker_is_no_fault():
    refused = Counter()
    assert MessageIntake(refused).receive(0.0, passage_topic(MMSI), b"") is None
    assert not refused


def test_a_flood_from_one_ship_leaves_the_others_heard(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(*(report(sequence=k) for k in range(100)), report(mmsi=MMSI + 1))
            assert [ship["sequence"] for ship in await shore.get("/api/ships")] == [19, 0]
            assert await shore.metric("refused_messages_total", reason="flooding") == 80

    asyncio.run(story())


def test_duplicates_and_late_reports_are_dropped_and_a_restart_is_not(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(*(report(sequence=k, time_s=100 + k) for k in (5, 5, 4)))
            await shore.hear(report(boot_id="boot2", time_s=110), report(sequence=6, time_s=106))
            assert (await shore.get(f"/api/ships/{MMSI}"))["boot_id"] == "boot2"
            assert shore.watch.refused == {"duplicate": 1, "reordered": 2}
            await shore.hear(report(boot_id="clock-put-back", time_s=1), after_s=6)
            assert (await shore.get(f"/api/ships/{MMSI}"))["boot_id"] == "clock-put-back"

    asyncio.run(story())


def test_a_full_list_refuses_newcomers_and_keeps_its_ships_passages(tmp_path, monkeypatch):
    monkeypatch.setattr(fleet, "MAX_SHIPS", 2)

    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(*(report(mmsi=mmsi) for mmsi in (1, 2, 3)))
            await shore.hear(*(passage(mmsi=mmsi) for mmsi in (1, 9, 2, 3)))
            assert [ship["mmsi"] for ship in await shore.get("/api/ships")] == [1, 2]
            assert [m for m in (1, 2, 3, 9) if shore.watch.fleet.passage(m, "passage1")] == [1, 2]
            assert shore.watch.refused == {"too_many_ships": 2}

    asyncio.run(story())


def test_a_ship_is_shown_as_it_reported_with_its_link(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            said, heard_s = report(name='<b>"Æ"}\n\x00'), shore.clock()
            await shore.hear(said)
            await shore.hear(Presence(mmsi=MMSI, online=False), after_s=3)
            link = {"heard_s": heard_s, "link_age_s": 3.0, "online": False}
            assert await shore.get("/api/ships") == [said.model_dump(mode="json") | link]
            await shore.hear(report(sequence=1), after_s=3)
            assert (await shore.get(f"/api/ships/{MMSI}"))["online"]

    asyncio.run(story())
