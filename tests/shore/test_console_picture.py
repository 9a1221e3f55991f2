"""The chart, the cards and the alarm list never look better than things are."""

import csv
import re

from playwright.sync_api import expect

from tests.console import button, chart_words, eventually, ship_row
from tests.reports import LAT_DEG, LON_DEG, MMSI, alarm, encounter, target
from tests.shore.post import BERTA, SHOWS_COLOUR, sign
from vaarweg.interfaces.fleet.messages import Presence

# The chart's pixels of one of the theme's colours: how many, and how many of those lie under a control.
PIXELS = """name => {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(name).trim();
  const wanted = parseInt(`ff${hex.match(/\\w\\w/g).reverse().join("")}`, 16);
  const chart = document.querySelector(".scene"), corner = chart.getBoundingClientRect();
  const copy = new OffscreenCanvas(chart.width, chart.height).getContext("2d", { willReadFrequently: true });
  copy.drawImage(chart, 0, 0);
  const count = (x, y, width, height) =>
    new Uint32Array(copy.getImageData(x, y, width, height).data.buffer).filter((x) => x === wanted).length;
  const controls = [...document.querySelectorAll("#chart-tools, #legend, .leaflet-control")];
  const under = controls.map((control) => control.getBoundingClientRect())
    .map((box) => count(box.x - corner.x, box.y - corner.y, box.width, box.height));
  return { all: count(0, 0, chart.width, chart.height), hidden: under.reduce((a, b) => a + b) };
}"""
THEIRS = {"other": MMSI, "other_name": "Anna", "role": "stand_on"}


def pixels(page, colour):
    page.evaluate("new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    return page.evaluate(PIXELS, colour)


def test_a_predicted_contact_is_red_and_a_lost_ship_has_agreed_nothing(post):
    post.hear(encounters=[encounter()])
    post.hear(**BERTA, encounters=[encounter(**THEIRS, clearance_m=0.0, closest_in_s=300.0)])
    page = post.open()
    card = page.locator("#encounters li")
    expect(card.locator(".badge.danger")).to_have_text("Contact predicted")
    expect(card).not_to_contain_text("Agreed")
    eventually(page, lambda: "contact in 5 min" in chart_words(page))
    assert page.evaluate(SHOWS_COLOUR, "--alarm")

    post.hear(**BERTA, encounters=[encounter(**THEIRS, clearance_m=0.0, awaits_room=True)])
    expect(card).to_contain_text("Room has yet to be made: 0.0 m as planned")
    expect(card.locator(".badge.good, .badge.danger")).to_have_count(0)
    post.hear(**BERTA, encounters=[encounter(**THEIRS)])
    expect(card.locator(".badge.good")).to_have_text("Agreed")
    post.publish(Presence(mmsi=BERTA["mmsi"], online=False))
    expect(card).to_contain_text("Unconfirmed: Berta is not heard")
    expect(card).not_to_contain_text("Agreed")


def test_the_export_has_the_clearance_of_the_card(post):
    post.hear(**BERTA, encounters=[encounter(**THEIRS, clearance_m=8.2)])
    post.hear(encounters=[encounter(clearance_m=14.5)])
    page = post.open()
    expect(page.locator("#encounters li")).to_contain_text("8.2 m between hulls")
    rows = csv.DictReader(page.request.get(f"{post.url}/api/export").text().splitlines())
    assert [row["least_clearance_m"] for row in rows] == ["8.2", "8.2"]


def test_a_blue_sign_that_no_relay_shows_is_hollow_even_while_engaged(post):
    post.hear(blue_sign=True, signals_relayed=True)
    page = post.open()
    eventually(page, lambda: "blue sign" in chart_words(page))
    shown = pixels(page, "--sign")["all"]
    post.hear(blue_sign=True, signals_relayed=False)
    eventually(page, lambda: "blue sign advised" in chart_words(page))
    assert pixels(page, "--sign")["all"] < shown / 2
    expect(ship_row(page, "Anna").locator(".advised")).to_have_text("Blue sign advised")


def test_on_an_upright_tablet_no_ship_lies_under_a_control(post):
    post.hear(lon_deg=LON_DEG + 0.075, plan=None)
    post.hear(**BERTA | {"lat_deg": LAT_DEG + 0.03, "plan": None})
    page = post.open(width=768, height=1024)
    eventually(page, lambda: {"Anna", "Berta"} <= set(chart_words(page)))
    assert (ships := pixels(page, "--own"))["all"] > 50 and ships["hidden"] == 0
    for step in range(1, 5):  # it sails towards the buttons
        post.hear(**BERTA | {"lat_deg": LAT_DEG + 0.03 + 0.001 * step, "plan": None, "name": f"Berta {step}"})
        eventually(page, lambda step=step: f"Berta {step}" in chart_words(page))
        assert pixels(page, "--own")["hidden"] == pixels(page, "--ink")["hidden"] == 0


def test_a_clicked_encounter_is_marked_and_a_ship_on_ais_can_be_found(post):
    far = target(mmsi=244_100_002, name="Dora", lat_deg=LAT_DEG + 0.05)
    meeting = encounter(other=target().mmsi, other_name="Clara", closest_in_s=600.0, negotiation="silent")
    post.hear(targets=[target(), far, target(mmsi=-1, name="Dory", lon_deg=4.37)], encounters=[meeting])
    page = post.open()
    eventually(page, lambda: "Anna" in chart_words(page))
    unmarked = pixels(page, "--meeting")["all"]
    (headline := page.locator("#encounters .headline")).click()
    expect(headline).to_have_attribute("aria-current", "true")
    eventually(page, lambda: {"15 m in 10 min", "Anna", "Clara"} <= set(chart_words(page)))
    assert pixels(page, "--meeting")["all"] > unmarked + 100 and "Dora" not in chart_words(page)

    button(page, "Fit fleet").click()
    for wanted in "244100002", "dor":
        page.get_by_role("searchbox").fill(wanted)
        expect(page.locator("#fleet li")).to_have_text([re.compile("DoraAIS only244100002 · 2.5 m/s")])
    ship_row(page, "Dora").click()
    eventually(page, lambda: "Dora" in chart_words(page))
    expect(headline).to_have_attribute("aria-current", "false")


def test_standing_alarms_come_first_and_a_cleared_one_stays_cleared_after_a_reload(post):
    standing = alarm(name="ais", level="warning", text="Keep a lookout.")
    post.hear(alarms=[standing])
    page = post.open()
    sign(page)
    button(page, "Acknowledge").click()
    expect(page.locator("#alarms")).to_contain_text("acknowledged by")
    post.hear(alarms=[standing, alarm()])
    post.hear(after_s=1, alarms=[standing])
    page.reload()
    expect(page.locator("#alarms .badge")).to_have_text(["Warning", "Alarm, cleared"])
    expect(page.locator("#announcer")).to_have_text("Alarm, cleared, Anna: No plan is safe.")
    button(page, "Acknowledge").click()
    expect(page.locator("#alarms li")).to_have_count(1)
    page.reload()
    expect(page.locator("#alarms .badge")).to_have_text(["Warning"])


def test_an_error_neither_hides_the_replay_time_nor_outstays_its_cause(post):
    post.screens.expected.append("net::ERR_")
    post.hear(alarms=[alarm(level="caution")])
    post.hear(after_s=60, alarms=[alarm(level="caution")])
    page = post.open()
    sign(page)
    expect(slider := page.get_by_label("Time shown")).to_be_enabled()
    slider.press("Home")
    expect(shown := page.locator("#track-at")).to_contain_text("UTC")
    time = shown.inner_text()
    page.route(re.compile(r"history\?at|acknowledge"), lambda route: route.abort())
    slider.press("ArrowRight")
    expect(page.locator("#track-error")).to_contain_text("That time cannot be shown.")
    expect(shown).to_have_text(time)
    button(page, "Acknowledge").click()
    expect(page.locator("#alarms-error")).to_contain_text("It may not be acknowledged.")
    post.hear()
    expect(page.locator("#alarms-error")).to_be_hidden()
    page.evaluate("const now = performance.now.bind(performance); performance.now = () => now() + 9000; 0")
    expect(page.locator("#track-error")).to_be_hidden()
