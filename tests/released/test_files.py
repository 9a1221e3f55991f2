"""Every file that the release stored still opens, with nothing lost."""

import asyncio
import json
import shutil
import sqlite3
import tomllib
from contextlib import closing

import pytest

import vaarweg as v
from tests.released.stored import FOLDER, assert_keeps, run, stored, unpacked
from tests.station import Clock, shore_in
from vaarweg.config.shore import load_shore_config
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.recording.records import TYPES, NotAnswered, to_json
from vaarweg.shore.access.accounts import changing, read_accounts
from vaarweg.simulation.campaign.figures import Report
from vaarweg.simulation.campaign.folder import Identity
from vaarweg.simulation.campaign.scoring import Score


def test_a_ship_configuration_and_its_regions_are_read_as_the_release_read_them():
    config = v.load_ship(FOLDER / "ship.toml")
    assert (config.vessel.name, config.vessel.risk_budget, config.lidars[0].name) == ("Fuut", 0.001, "bow")
    assert [region.name for region in config.regions] == ["River", "Harbour"]
    assert_keeps(config.model_dump(mode="json"), stored("ship.read.json"))


def test_a_shore_configuration_is_read_as_the_release_read_it():
    config = load_shore_config(FOLDER / "shore.toml")
    assert (config.name, config.history.keep_days) == ("Lelystad", 30)
    assert_keeps(config.model_dump(mode="json"), stored("shore.read.json"))


def test_a_summary_is_read_and_written_again():
    summary = v.Summary.model_validate_json((FOLDER / "summary.json").read_bytes())
    assert (summary.least_clearance_m, summary.encounters[0].gives_way) == (5.37, "Smient")
    assert_keeps(summary.model_dump(mode="json"), stored("summary.json"))


def test_a_scenario_gives_the_outcome_that_it_gave_in_the_release(tmp_path):
    v.write_results(v.simulate(v.load_scenario(FOLDER / "scenario.toml")), tmp_path, report=False)
    today = json.loads((tmp_path / "summary.json").read_text())
    released = stored("summary.json")
    assert today.keys() >= released.keys()
    for key in "faults", "contacts", "mean_delay", "ais_log":
        assert_keeps(today[key], released[key], within=0.02)
    planned = "text", "reason", "closest_s", "clearance_m"  # a better planner may change these
    assert_keeps(today["encounters"], released["encounters"], within=0.1, ignoring=planned)
    assert today["least_clearance_m"] > 0.8 * released["least_clearance_m"]


@pytest.mark.parametrize(("name", "count"), [("every-record.sqlite", 120), ("voyage.sqlite", 1401)])
def test_each_record_is_read_and_written_again_byte_for_byte(tmp_path, name, count):
    recording = Recording(path := unpacked(name, tmp_path))
    with closing(sqlite3.connect(path)) as database:
        texts = [text for (text,) in database.execute("SELECT data FROM records ORDER BY id")]
        (config,) = database.execute("SELECT config FROM voyage").fetchone()
    assert len(texts) == count
    assert list(map(to_json, recording.records(TYPES))) == texts
    assert_keeps(recording.config.model_dump(mode="json"), json.loads(config))
    assert recording.has_throttle and recording.has_beginning


def test_stored_values_arrive_in_the_right_attributes(tmp_path):
    recording = Recording(unpacked("every-record.sqlite", tmp_path))

    def second(kind):
        """The first of each kind leaves out what is optional."""
        return list(recording.records({kind}))[1]

    assert second("beat").fix == v.Fix(2.5, v.Point(3.5, 4.5), 5.5, 6.5, 7.5, 8.5, 9.5, 10.5)
    assert second("radar") == v.RadarReport(1.5, 2, v.Point(3.5, 4.5), 5.5, 6.5)
    assert second("position") == v.PositionReport(
        1.5, 2, v.Point(3.5, 4.5), 5.5, 6.5, 7.5, True, False, v.Hampered.DRAUGHT
    )
    assert second("static").dimensions == v.Dimensions(4.5, 5.5, 6.5, 7.5)
    assert second("scan").points.tolist() == [[3.5, 4.5], [-3.5, -4.5]]
    assert second("failed") == NotAnswered(1.5, 2, "text 3")
    assert v.ShipConfig.model_validate_json(second("rerouted").config).route == recording.config.route
    order, decision, intention = second("order"), second("decision"), second("heard").intention
    assert (order.heading, order.speed_mps, order.thrust.port, order.thrust.starboard) == (2.5, 3.5, 4.5, 5.5)
    assert (decision.risk.budget, decision.risk.silent[1].across_m) == (28.5, 54.5)
    assert decision.plan.thrusts.starboard.tolist() == [23.5, 24.5]
    assert (intention.duties[26].role, intention.duties[26].berth_m) == (v.Role.STAND_ON, 32.5)
    assert (intention.cannot_clear, intention.terms[55].tolist()) == ({38, 39}, [56.5, 57.5])
    assert (intention.company.leader, intention.company.sights[1].hull) == (58, v.Hull(76.5, 77.5))


def test_a_replay_gives_the_report_of_a_voyage_with_an_encounter(tmp_path):
    done = run("replay", unpacked("voyage.sqlite", tmp_path), "--out", tmp_path / "out")
    assert done.returncode == 0, done.stdout + done.stderr
    assert "489 orders" in done.stdout
    assert "another version of Vaarweg recorded" in done.stdout
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert [each["article"] for each in summary["encounters"]] == ["BPR 6.04(2)"]
    assert summary["least_clearance_m"] == pytest.approx(7.8, abs=0.1)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("campaign.json", Identity),
        ("report.json", Report),
        ("scores/0-fairway.json", Score),
        ("scores/1-fairway.json", Score),
    ],
)
def test_a_campaign_file_is_read_and_written_again(name, model):
    value = model.model_validate_json((FOLDER / "campaign" / name).read_bytes())
    assert_keeps(value.model_dump(mode="json"), stored(f"campaign/{name}"))


@pytest.mark.parametrize("name", ["scenario.toml", "campaign/scenarios/0.toml", "campaign/scenarios/1.toml"])
def test_a_scenario_loads_with_every_key(name):
    settings = v.load_scenario(FOLDER / name).settings.model_dump(mode="json")
    document = tomllib.loads((FOLDER / name).read_text())
    for fairway in document["fairways"]:
        fairway["width_m"] = [fairway["width_m"]] * len(fairway["centreline"])
    assert_keeps(settings, document, ignoring=("regions",))  # the file names them, and the settings hold them


def test_a_campaign_of_the_release_is_not_resumed_with_other_software(tmp_path):
    folder = shutil.copytree(FOLDER / "campaign", tmp_path / "campaign")
    done = run("campaign", "--out", folder, "--vessel", "launch", "--runs", 2, "--jobs", 1)
    assert done.returncode == 2
    assert f'software was "{stored("campaign/campaign.json")["software"]}"' in done.stderr


def test_a_fleet_problem_gives_the_plan_that_it_gave_in_the_release(tmp_path):
    done = run("plan-fleet", FOLDER / "fleet.toml", "--out", tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    for name in "plan.json", "scenario.json":
        assert_keeps(json.loads((tmp_path / name).read_text()), stored(f"plan/{name}"), within=0.1)


def test_the_timed_routes_of_a_fleet_plan_load():
    scenario, plan = v.load_scenario(FOLDER / "plan/scenario.json"), stored("plan/plan.json")
    for ship, vessel in zip(scenario.settings.ships, plan["vessels"], strict=True):
        assert ship.name == vessel["name"]
        assert list(ship.route[-1]) == pytest.approx(vessel["positions_m"][-1], abs=0.01)
        assert ship.legs[-1].due_s == 10 * plan["step_s"]


def test_accounts_keep_their_roles_and_passwords_and_are_written_again(tmp_path):
    path = tmp_path / "accounts.json"
    shutil.copy(FOLDER / "vaarweg-shore/accounts.json", path)
    accounts = read_accounts(path)
    assert {name: each.role for name, each in accounts.items()} == {"anna": "operator", "bert": "viewer"}
    assert accounts["anna"].password.matches("only for this test")
    assert not accounts["bert"].password.matches("only for this test")
    with changing(path):
        pass
    assert_keeps(json.loads(path.read_text()), stored("vaarweg-shore/accounts.json"))


def test_a_shore_history_gives_the_answers_that_it_gave_in_the_release(tmp_path):
    unpacked("history.sqlite", tmp_path)
    released, clock = stored("history.read.json"), Clock()
    clock.now_s = released["history"]["last_s"]

    async def answers():
        async with shore_in(tmp_path, clock) as shore:
            return {path: await shore.get(f"/api/{path}") for path in released}

    today = asyncio.run(answers())
    assert [(each["command"], each["state"]) for each in today["commands"]] == [("stop", "accepted")]
    assert_keeps(today, released)
