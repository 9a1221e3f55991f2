"""Replay, retention and export."""

import asyncio
import csv
import io
import secrets

from shapely.geometry import shape

from tests.reports import LAT_DEG, LON_DEG, MMSI, alarm, encounter, passage, report
from tests.station import Clock, shore_in
from vaarweg.config.shore import HistorySettings
from vaarweg.shore.history import export
from vaarweg.shore.service import HISTORY_FILE


async def download(shore, **query):
    async with shore.http.get("/api/export", params=query) as response:
        assert "attachment" in response.headers["Content-Disposition"]
        return (await response.read()).decode()


def test_a_replay_shows_the_ships_passages_and_alarms_of_its_time(tmp_path):
    async def story():
        clock = Clock()
        start_s, first = clock(), passage()
        async with shore_in(tmp_path, clock) as shore:
            assert await shore.get("/api/history") == {"first_s": None, "last_s": None}
            await shore.hear(first, report())
            await shore.hear(report(sequence=1, alarms=[alarm()]), after_s=1)
            await shore.hear(
                report(sequence=2, passage_id="new"), passage(passage_id="new", route=[]), after_s=1
            )
            await shore.hear(after_s=1)
            await shore.post("/api/alarms/1/acknowledge")
        async with shore_in(tmp_path, clock) as shore:
            assert await shore.get("/api/history") == {"first_s": start_s, "last_s": start_s + 2}
            past = [await shore.get("/api/history", at=start_s + k) for k in (-0.5, 0.5, 1.5, 2.5, 3.5)]
            assert [[ship["sequence"] for ship in each["ships"]] for each in past] == [[], [0], [1], [2], [2]]
            alarms = [[(a["cleared_s"], a["acknowledged_s"], a["open"]) for a in p["alarms"]] for p in past]
            assert alarms == [[], [], [(None, None, True)], [(start_s + 2, None, True)], []]
            assert await shore.get(f"/api/ships/{MMSI}/passages/passage1") == first.model_dump(mode="json")
            assert (await shore.get(f"/api/ships/{MMSI}/passages/new"))["route"] == []
            assert (await shore.post("/api/alarms/1/acknowledge", name="late"))[
                "acknowledged_by"
            ] == "operator"

    asyncio.run(story())


def test_a_quiet_ship_is_thinned_but_never_looks_stale_and_its_last_report_is_kept(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            start_s = shore.clock() + 1
            for k in range(11):
                await shore.hear(
                    report(sequence=k), report(mmsi=7, sequence=k, encounters=[encounter()]), after_s=1
                )
            await shore.hear(report(sequence=11), after_s=60)
            for mmsi, kept in ((MMSI, [0, 4, 8, 10, 70]), (7, list(range(11)))):
                features = (await shore.get("/api/export", format="geojson", mmsi=mmsi))["features"]
                assert [each["properties"]["heard_s"] - start_s for each in features] == kept

    asyncio.run(story())


def test_old_history_goes_but_open_alarms_and_the_audit_log_stay(tmp_path):
    async def story():
        clock, history = Clock(), HistorySettings(keep_days=1)
        async with shore_in(tmp_path, clock, history=history) as shore:
            await shore.hear(passage(), report(alarms=[alarm(), alarm(name="brief", level="caution")]))
            await shore.command("engage", 409)
            await shore.hear(
                report(sequence=1, alarms=[alarm()], passage_id="new"), passage(passage_id="new")
            )
            await shore.hear(report(mmsi=7), after_s=2 * 86_400)
        async with shore_in(tmp_path, clock, history=history) as shore:
            assert (await shore.get("/api/history"))["first_s"] == clock()
            assert {each["name"] for each in await shore.get("/api/alarms", to=1e10)} - {"silent"} == {
                "no_safe_plan"
            }
            assert len(await shore.get("/api/commands")) == 1
            await shore.get(f"/api/ships/{MMSI}")
            await shore.get(f"/api/ships/{MMSI}/passages/new")
            await shore.get(f"/api/ships/{MMSI}/passages/passage1", 404)

    asyncio.run(story())


def test_the_quota_takes_the_oldest_reports_and_nothing_that_is_open(tmp_path):
    async def story():
        clock, history = Clock(), HistorySettings(quota_mb=1)
        async with shore_in(tmp_path, clock, history=history) as shore:
            await shore.hear(report(alarms=[alarm()]))
            await shore.command("engage", 409)
            for k in range(1, 2500):
                meetings = [encounter(text=secrets.token_urlsafe(370)) for _ in range(2)]
                await shore.hear(
                    report(sequence=k, plan=None, encounters=meetings, alarms=[alarm()]), after_s=1
                )
        assert (tmp_path / HISTORY_FILE).stat().st_size < 1.15e6
        async with shore_in(tmp_path, clock, history=history) as shore:
            span = await shore.get("/api/history")
            assert clock() - 1200 < span["first_s"] < span["last_s"] - 300 == clock() - 300
            assert len(await shore.get("/api/alarms")) == len(await shore.get("/api/commands")) == 1

    asyncio.run(story())


def test_the_export_has_the_smaller_clearance_of_the_two_ships_while_both_are_heard(tmp_path):
    async def story():
        theirs = [encounter(other=MMSI, clearance_m=8.25), encounter(other=7, clearance_m=1.0)]
        async with shore_in(tmp_path) as shore:
            await shore.hear(report(encounters=[encounter()]))
            await shore.hear(report(mmsi=MMSI + 1, encounters=theirs), after_s=1)
            await shore.hear(report(sequence=1, encounters=[encounter()]), after_s=1)
            await shore.hear(report(sequence=2, encounters=[encounter()]), after_s=10)
            return await download(shore, mmsi=MMSI)

    rows = csv.DictReader(io.StringIO(asyncio.run(story()), newline=""))
    assert [(row["least_clearance_m"], row["own_clearance_m"]) for row in rows] == [
        ("14.5", "14.5"),
        ("8.25", "14.5"),
        ("14.5", "14.5"),
    ]


def test_a_name_stays_text_in_a_spreadsheet(tmp_path):
    cells = {
        "=1+1": "'=1+1",
        " @SUM(A1)": "' @SUM(A1)",
        "-2": "'-2",
        "a;=1+1": "a;'=1+1",
        "a\n+1": "a\n'+1",
        'Zoë "II", Delft': 'Zoë "II", Delft',
        "Jan-Willem": "Jan-Willem",
    }

    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(*(report(mmsi=k + 1, name=name, lon_deg=-4.5) for k, name in enumerate(cells)))
            return await download(shore, format="csv")

    text = asyncio.run(story())
    assert text.startswith("\ufefftime_utc,")
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    assert [(row["name"], row["lon_deg"]) for row in rows] == [(cell, "-4.5") for cell in cells.values()]


def test_geojson_has_each_report_once_across_pages_with_longitude_first(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "PAGE", 2)
    monkeypatch.setattr(export, "MAX_REPORTS", 5)

    async def story():
        async with shore_in(tmp_path) as shore:
            assert (await shore.get("/api/export", format="geojson"))["features"] == []
            await shore.hear(*(report(mmsi=k) for k in (4, 2, 3, 1)), report(lat_deg=None, lon_deg=None))
            features = (await shore.get("/api/export", format="geojson"))["features"]
            assert [each["properties"]["mmsi"] for each in features] == [4, 2, 3, 1, MMSI]
            assert shape(features[0]["geometry"]).coords[0] == (LON_DEG, LAT_DEG)
            assert features[-1]["geometry"] is None
            await shore.hear(report(mmsi=5), after_s=1)
            assert "Shorten the period" in (await shore.get("/api/export", 400))["error"]
            assert len((await download(shore, **{"from": shore.clock()})).splitlines()) == 2

    asyncio.run(story())
