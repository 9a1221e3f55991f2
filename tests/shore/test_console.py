"""The console in Chromium, with a real station and Mosquitto. The test speaks for the ships."""

import csv
import json
import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.console import (
    button,
    chart_words,
    eventually,
    give_name,
    ship_row,
)
from tests.reports import LAT_DEG, LON_DEG, MMSI, alarm, encounter, passage, report, target
from tests.shore.post import BERTA, HOSTILE, SHOWS_COLOUR, log_in
from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.shore import feed
from vaarweg.simulation.desk.broker import free_port


def test_signals_and_the_kind_of_ruling_are_in_words(post):
    ruled = {"inferred": True, "conceded": True, "reason": "it saves time", "her_signal": {"sound": "LSS"}}
    sound = {"sound": "SS", "age_s": 4.0, "sounded": True}
    signals = {"blue_sign": True, "signals_relayed": True, "last_sound": sound}
    page = post.with_anna_selected(**signals, region=HOSTILE, encounters=[encounter(**ruled)])
    expect(ship_row(page, "Anna")).to_contain_text("Blue signSounded 2 short")
    expect(page.locator("#ship")).to_contain_text(re.compile(r"Blue signShownSound2 short, \d+\ss ago"))
    expect(page.locator("#ship")).to_contain_text(f"BPR · {HOSTILE}")
    for words in "Inferred", "From 6.17(2): it saves time", "Berta: 1 long, 2 short":
        expect(page.locator("#encounters li")).to_contain_text(words)
    eventually(page, lambda: "blue sign" in chart_words(page))
    post.hear(mode="advisory", blue_sign=True, last_sound=sound | {"age_s": 90.0, "sounded": False})
    expect(ship_row(page, "Anna")).to_contain_text(re.compile("Blue sign advised$"))
    expect(page.locator("#ship")).to_contain_text("(advice to the crew)")


def test_the_risk_that_a_plan_spends_is_set_against_the_budget(post):
    ellipse = {
        "at": [LAT_DEG + 0.001, LON_DEG],
        "heading_deg": 0.0,
        "along_m": 12.0,
        "across_m": 4.0,
        "own": True,
    }
    risk = {"budget": 0.001, "spent": 0.0234, "ellipses": [ellipse]}
    page = post.with_anna_selected(plan=report().plan.model_dump() | {"risk": risk})
    expect(page.locator("#ship")).to_contain_text("Risk0.023 of 0.001: over budget")


def test_an_obstacle_is_on_the_chart_while_a_ship_reports_it(post):
    box = {"lat_deg": LAT_DEG + 0.0004, "lon_deg": LON_DEG, "heading_deg": 30.0, "length_m": 20.0}
    page = post.with_anna_selected(obstacles=[box | {"beam_m": 6.0, "course_deg": 90.0, "speed_mps": 0.5}])
    eventually(page, lambda: page.evaluate(SHOWS_COLOUR, "--obstacle"))
    expect(page.locator("#legend")).to_contain_text("Obstacle seen by lidar")
    post.hear()
    eventually(page, lambda: not page.evaluate(SHOWS_COLOUR, "--obstacle"))


def test_an_encounter_that_both_ships_report_has_one_card(post):
    page = post.open()
    expect(page.get_by_text("No ship has reported yet")).to_be_visible()
    theirs = {"other": MMSI, "other_name": "Anna", "role": "stand_on", "clearance_m": 8.25}
    post.hear(encounters=[encounter(approach="head_on")])
    post.hear(**BERTA, encounters=[encounter(**theirs)])
    card = page.locator("#encounters li")
    for words in (
        re.compile(r"8\.3 m between hulls, in [1-4]\d\ss"),
        "Anna gives way to Berta",
        "Port to port",
        "6.17(2)",
        "Agreed",
    ):
        expect(card).to_contain_text(words)
    expect(page.get_by_text("No ship has reported yet")).to_be_hidden()
    post.hear(**BERTA, encounters=[encounter(**theirs, negotiation="disputed", text="Berta gives way")])
    expect(card).to_contain_text("Berta says that Berta gives way")


def test_the_chart_draws_each_ship_once_whoever_sees_it(post):
    berta = target(**BERTA | {"name": "BERTA"})
    its_echo = target(mmsi=-1, name="Echo of Berta", lat_deg=BERTA["lat_deg"] + 0.0001, lon_deg=LON_DEG)
    clara = target(lat_deg=LAT_DEG + 0.002, lon_deg=LON_DEG + 0.001)
    canoe = target(mmsi=-1, name="Canoe", lat_deg=LAT_DEG + 0.001, lon_deg=LON_DEG - 0.001, length_m=5)
    post.hear(targets=[berta, its_echo, clara])
    post.hear(**BERTA, targets=[clara, canoe])
    page = post.open()
    eventually(page, lambda: sorted(chart_words(page)) == ["Anna", "Berta", "Canoe", "Clara"])


def test_an_alarm_acknowledged_on_one_screen_is_so_on_the_other(post):
    first, second = post.open(), post.open()
    button(second, "Sound").click()
    second.evaluate("window.beeps = 0; OscillatorNode.prototype.start = () => beeps++; 0")
    second.evaluate("OscillatorNode.prototype.stop = () => {}; 0")
    post.hear(alarms=[alarm()])
    expect(second).to_have_title("(1) Vaarweg")
    assert second.evaluate("beeps") >= 3
    expect(second.locator("[aria-live]")).to_have_text("Alarm, Anna: No plan is safe.")
    button(first, "Acknowledge").click()
    give_name(first, "Watch 1")
    expect(second.locator("#alarms")).to_contain_text("acknowledged by Watch 1 at")
    expect(button(second, "Acknowledge")).to_have_count(0)
    expect(second).to_have_title("Vaarweg")
    post.hear()
    expect(second.get_by_text("No open alarms")).to_be_visible()


def test_a_command_goes_only_once_confirmed_and_shows_the_answer(post):
    page = post.with_anna_selected()
    expect(page.locator("#commands button")).to_have_text(["Stop", "Hand back", "Limit speed"])
    button(page, "Hand back").click()
    give_name(page, "Watch 1")
    button(page.get_by_role("dialog", name="Hand back the helm of Anna?"), "Cancel").click()
    button(page, "Limit speed").click()
    page.get_by_label("Maximum speed").fill("1.5")
    button(page.get_by_role("dialog"), "Limit speed").click()
    expect(page.locator("#last-command")).to_contain_text("waiting for the answer")
    eventually(page, post.commands)
    (sent,) = post.commands()
    assert (sent["command"], sent["speed_mps"], sent["by"]) == ("limit_speed", 1.5, "Watch 1")
    answer = CommandAnswer(version=1, mmsi=MMSI, id=sent["id"], accepted=False, text="Too slow to steer.")
    post.publish(answer)
    expect(page.locator("#last-command")).to_contain_text("Refused: Too slow to steer.")

    post.hear(mode="advisory", takes=["engage"], cannot_engage=["no heading"])
    expect(button(page, "Engage")).to_be_disabled()
    expect(page.get_by_text("Cannot engage: no heading.")).to_be_visible()
    button(page, "Log").click()
    expect(page.locator("#log-rows td")).to_contain_text(["Anna", "Limit to 1.5 m/s", "Watch 1", "Refused"])


def test_a_silent_ship_turns_stale_even_under_an_open_confirmation(post):
    page = post.with_anna_selected(name="Zwaan")
    button(page, "Stop").click()
    give_name(page, "Watch 1")
    expect(button(page.get_by_role("dialog"), "Stop")).to_be_enabled()
    post.hear(after_s=180, **BERTA)
    expect(button(page.get_by_role("dialog"), "Stop")).to_be_disabled()
    expect(page.locator("#fleet .name")).to_have_text(["Zwaan", "Berta"])
    expect(page.locator("#fleet li").first).to_contain_text("last heard 3 min")
    expect(page.locator("#fleet li").last).not_to_contain_text("Stale")
    eventually(page, lambda: any(word.startswith("stale 3 min") for word in chart_words(page)))


def test_a_viewer_cannot_command_or_acknowledge_and_an_operator_can(unstarted):
    post = unstarted
    post.add_account("viewer")
    post.add_account("operator")
    post.start()
    post.screens.expected.append("status of 401")
    post.hear(alarms=[alarm()])
    page = post.open()
    log_in(page, "viewer", "not the password")
    expect(page.locator("#login .error")).not_to_be_empty()
    log_in(page, "viewer")
    ship_row(page, "Anna").click()
    expect(page.get_by_text("A viewer cannot give commands.")).to_be_visible()
    expect(page.locator("#alarms li")).to_have_count(1)
    expect(button(page, "Stop").or_(button(page, "Acknowledge"))).to_have_count(0)
    post.screens.expected.append("status of 403")
    stop = f"import('./static/api.js').then(api => api.post('ships/{MMSI}/commands', {{command: 'stop'}}))"
    assert page.evaluate(f"{stop}.catch(failure => failure.status)") == 403

    button(page, "Log out").click()
    log_in(page, "operator")
    ship_row(page, "Anna").click()
    page.evaluate(stop)
    eventually(page, post.commands)
    assert [sent["by"] for sent in post.commands()] == ["operator"]
    button(page, "Acknowledge").click()
    expect(page.locator("#alarms")).to_contain_text("acknowledged by operator")


def test_a_station_that_hangs_or_restarts_is_missed_and_found_again(post):
    post.screens.expected += ["net::ERR_", "WebSocket"]
    page = post.with_anna_selected()
    expect(button(page, "Stop")).to_be_enabled()
    with post.stage.frozen():
        expect(page.locator("#outage")).to_contain_text("No contact with the station")
        expect(button(page, "Stop")).to_be_disabled()
        expect(ship_row(page, "Anna")).to_contain_text("Stale")
    expect(button(page, "Stop")).to_be_enabled()
    post.stage.leave()
    expect(page).to_have_title("NO CONTACT · Vaarweg")
    post.start(port=urlsplit(post.url).port)
    post.hear(alarms=[alarm()])
    button(page, "Acknowledge").click()
    give_name(page, "Watch 1")
    expect(page.locator("#alarms")).to_contain_text("acknowledged by Watch 1")
    expect(page.locator("#outage")).to_be_hidden()


def test_a_station_without_its_broker_says_so_and_takes_no_command(post):
    page = post.with_anna_selected()
    expect(button(page, "Stop")).to_be_enabled()
    post.broker.kill()
    expect(page.locator("#outage")).to_contain_text("lost its broker")
    expect(button(page, "Stop")).to_be_disabled()


def test_a_fault_in_the_console_itself_is_shown(post):
    post.screens.expected.append("out of order")
    page = post.with_anna_selected()
    page.evaluate("CanvasRenderingContext2D.prototype.stroke = () => { throw Error('out of order'); }; 0")
    expect(page.get_by_text("The console has a fault")).to_be_visible()


def test_names_stay_text_everywhere(unstarted):
    post = unstarted
    port = free_port()
    tile = f"http://127.0.0.1:{port}/static/icon.svg?{{z}}/{{x}}/{{y}}"
    post.start(port=port, name=HOSTILE, tiles={"url": tile, "attribution": HOSTILE})
    post.hear(
        name=HOSTILE, alarms=[alarm(text=HOSTILE)], encounters=[encounter(other_name=HOSTILE, text=HOSTILE)]
    )
    page = post.open()
    ship_row(page, HOSTILE).click()
    button(page, "Stop").click()
    give_name(page, HOSTILE)
    button(page.get_by_role("dialog", name=f"Stop {HOSTILE}?"), "Stop").click()
    button(page, "Log").click()
    for place in ("h1", "#ship-name", "#alarms", "#encounters", "#last-command", "#log-rows", ".credit"):
        expect(page.locator(place)).to_contain_text(HOSTILE)
    eventually(page, lambda: HOSTILE in chart_words(page))
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(page.locator("img:not(.leaflet-tile)")).to_have_count(0)


def test_a_replay_shows_the_past_with_commands_off_and_live_alarms_on(post):
    post.hear(speed_mps=1.0)
    page = post.open()
    ship_row(page, "Anna").click()
    post.hear(after_s=10, speed_mps=2.0)
    expect(ship_row(page, "Anna")).to_contain_text("2.0 m/s")
    expect(page.get_by_label("Time shown")).to_be_enabled()
    page.get_by_label("Time shown").press("Home")
    expect(page.get_by_text("Replay, not live.")).to_be_visible()
    expect(ship_row(page, "Anna")).to_contain_text("1.0 m/s")
    expect(button(page, "Stop")).to_be_disabled()
    post.hear(speed_mps=2.0, alarms=[alarm()])
    expect(page.locator("#alarms")).to_contain_text("No plan is safe.")
    button(page, "Back to live").click()
    expect(ship_row(page, "Anna")).to_contain_text("2.0 m/s")

    page.get_by_label("Time shown").press("Home")
    expect(button(page, "Stop")).to_be_disabled()
    button(page, "Play").click()
    expect(button(page, "Stop")).to_be_enabled()  # it has caught up


def test_a_period_is_exported_as_csv_and_geojson(post):
    post.hear()
    page, files = post.open(timezone_id="Asia/Tokyo"), {}
    for kind in ("CSV", "GeoJSON"):
        button(page, "Export").click()
        page.get_by_label("Format").select_option(label=kind)
        with page.expect_download() as download:
            button(page, "Download").click()
        files[kind] = download.value.path().read_text(encoding="utf-8-sig")
    assert [row["name"] for row in csv.DictReader(files["CSV"].splitlines())] == ["Anna"]
    assert json.loads(files["GeoJSON"])["features"][0]["properties"]["name"] == "Anna"


def test_the_keyboard_alone_stops_a_ship_while_the_list_reorders(post):
    post.hear()
    post.hear(**BERTA)
    page = post.open()
    expect(page.locator("#fleet li")).to_have_count(2)

    def tab_to(control):
        for _ in range(12):
            page.keyboard.press("Tab")
            if control.evaluate("control => control.matches(':focus-visible')"):
                return
        pytest.fail(f"Tab never reached {control}")

    tab_to(ship_row(page, "Anna"))
    page.keyboard.press("ArrowDown")
    post.hear(**BERTA, alarms=[alarm()])
    expect(page.locator("#fleet .name")).to_have_text(["Berta", "Anna"])
    page.keyboard.press("Enter")
    tab_to(button(page, "Stop"))
    page.keyboard.press("Enter")
    page.keyboard.type("Watch 1\n")
    dialog = page.get_by_role("dialog", name="Stop Berta?")
    expect(button(dialog, "Cancel")).to_be_focused()
    tab_to(button(dialog, "Stop"))
    page.keyboard.press("Enter")
    expect(page.locator("#last-command")).to_contain_text("by Watch 1")


def test_small_screens_have_room_for_a_finger_and_night_follows_the_system(post):
    post.hear(name="W" * 80, alarms=[alarm()], encounters=[encounter()])
    page = post.open(color_scheme="dark")
    page.locator("#fleet button").click()
    for width, height in [(1024, 768), (768, 1024), (390, 800)]:
        page.set_viewport_size({"width": width, "height": height})
        boxes = page.locator(":is(button:not(.headline), input, select, summary):visible").evaluate_all(
            "all => all.map(control => control.getBoundingClientRect().toJSON())"
        )
        assert min(min(box["width"], box["height"]) for box in boxes) >= 44
        assert page.evaluate("document.documentElement.scrollWidth") == width
    expect(page.locator("html")).to_have_attribute("data-theme", "night")
    button(page, "Night").click()
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-theme", "day")


def test_among_a_thousand_ships_the_one_in_trouble_is_first_and_any_can_be_found(post):
    for i in range(1000):
        place = {"lat_deg": LAT_DEG + 0.01 * (i // 30), "lon_deg": LON_DEG + 0.01 * (i % 30)}
        post.hear(wait=False, mmsi=MMSI + i, name=f"Ship {i}", alarms=[alarm()] * (i == 700), **place)
    page = post.open()
    expect(page.locator("#fleet-count")).to_have_text("1000")
    expect(page.locator("#fleet .name").first).to_have_text("Ship 700")
    eventually(page, lambda: "Ship 700" in chart_words(page))
    page.get_by_role("searchbox").fill("ship 999")
    expect(page.locator("#fleet .name")).to_have_text(["Ship 999"])


def test_news_that_keeps_coming_but_late_is_not_shown_as_live(post, monkeypatch):
    page = post.with_anna_selected()
    expect(button(page, "Stop")).to_be_enabled()
    stuck_s = feed.tick_s()
    monkeypatch.setattr(feed, "tick_s", lambda: stuck_s)  # as if each had been on its way since now
    expect(page.locator("#link")).to_have_text("No station")


def test_a_command_that_fails_at_a_proxy_is_not_said_to_be_unsent(post):
    post.screens.expected.append("504")
    page = post.with_anna_selected()
    page.route("**/commands", lambda route: route.fulfill(status=504, body="Gateway Timeout"))
    button(page, "Stop").click()
    give_name(page, "Watch 1")
    with page.expect_request("**/commands") as sent:
        button(page.get_by_role("dialog", name="Stop Anna?"), "Stop").click()
    expect(page.locator("#confirm-error")).to_contain_text("It may have been sent")
    assert 0 < sent.value.post_data_json["tick_s"] <= feed.tick_s()


def test_a_double_click_does_not_acknowledge_the_next_alarm_too(post):
    post.hear(alarms=[alarm(name=name) for name in "abc"])
    page = post.open()
    page.evaluate("localStorage.setItem('vaarweg.operator', 'Watch 1')")
    waiting = button(page, "Acknowledge")
    waiting.first.click()
    expect(waiting).to_have_count(2)
    waiting.first.dispatch_event("click", {"detail": 2})
    waiting.last.press("Enter")
    expect(page.locator("#alarms-panel")).to_be_focused()
    expect(waiting).to_have_count(1)


def test_losing_the_station_does_not_quieten_an_alarm(post):
    post.screens.expected += ["net::ERR_", "WebSocket"]
    page = post.open()
    page.evaluate("setInterval = (_, every) => { window.repeatMs = every; }; 0")
    post.hear(alarms=[alarm()])
    expect(page).to_have_title("(1) Vaarweg")
    post.stage.leave()
    expect(page).to_have_title("(1) NO CONTACT · Vaarweg")
    assert page.evaluate("repeatMs") == 8000


def test_a_name_cannot_turn_its_sentence_around(post):
    post.hear(encounters=[encounter(text="Anna\u202e gives way to Berta.")])
    assert post.open().locator("#encounters .headline").text_content() == "Anna gives way to Berta."


def test_a_stop_that_has_been_undone_is_not_left_shown_as_done(post):
    page = post.with_anna_selected()
    button(page, "Stop").click()
    give_name(page, "Watch 1")
    button(page.get_by_role("dialog", name="Stop Anna?"), "Stop").click()
    eventually(page, post.commands)
    post.publish(CommandAnswer(version=1, mmsi=MMSI, id=post.commands()[0]["id"], accepted=True, text="Yes."))
    expect(page.locator("#last-command")).to_contain_text("Accepted")
    post.hear(after_s=3, mode="safe_stop")
    expect(ship_row(page, "Anna")).to_contain_text("Safe stop")
    expect(page.locator("#last-command")).to_contain_text("Accepted")
    post.hear(after_s=3, mode="advisory")
    expect(page.locator("#last-command")).to_contain_text("No longer in force")


def test_structures_are_drawn_and_proceed_opens_only_the_gate_that_the_dialog_names(post):
    def across(kind, label, north, light=None):
        lat_deg, west, east = LAT_DEG + north, LON_DEG - 0.0008, LON_DEG + 0.0005
        ring = [
            [lat_deg, west],
            [lat_deg, east],
            [lat_deg + 1e-5, east],
            [lat_deg + 1e-5, west],
            [lat_deg, west],
        ]
        return {"kind": kind, "label": label, "at": [lat_deg, LON_DEG], "rings": [ring], "light": light}

    def waits_at(gate, green):
        way = {
            "green": green,
            "red": [gate],
            "waits": f"before the {gate} gate",
            "waits_before": gates[gate]["at"],
        }
        opening = {"id": gate, "text": f"through the {gate} gate of {HOSTILE}"}
        post.publish(passage(passage_id="lock", structures=structures))
        state = {"way": way, "opening": opening, "takes_proceed": True, "task": "wait", "passage_id": "lock"}
        post.publish(report(sequence=1 + len(green), **state))

    gates = {"first": across("gate", "", 0.0006, "first"), "far": across("gate", "", 0.0014, "far")}
    structures = [*gates.values(), across("span", "7.1 m", 0.0024), across("cable", HOSTILE, 0.002)]
    page = post.with_anna_selected()
    expect(button(page, "Stop")).to_be_visible()
    expect(button(page, "Proceed")).to_have_count(0)
    waits_at("first", green=[])
    eventually(page, lambda: {"7.1 m", HOSTILE, "waits before the first gate"} <= set(chart_words(page)))
    assert page.evaluate(SHOWS_COLOUR, "--alarm") and not page.evaluate(SHOWS_COLOUR, "--good")

    button(page, "Proceed").click()
    give_name(page, "Wil")
    dialog = page.locator("#confirm")
    expect(dialog).to_contain_text(f"Let Anna proceed through the first gate of {HOSTILE}?")
    waits_at("far", green=["first"])
    expect(button(dialog, "Proceed")).to_be_disabled()
    eventually(page, lambda: page.evaluate(SHOWS_COLOUR, "--good"))
    button(dialog, "Cancel").click()
    button(page, "Proceed").click()
    button(dialog, "Proceed").click()
    eventually(page, post.commands)
    assert [(each["command"], each["opens"]) for each in post.commands()] == [("proceed", "far")]
    expect(page.locator("img")).to_have_count(0)
