"""The report, in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.builders import example, meeting_document, sailed, scenario_of
from vaarweg.simulation.results.files import write_results

HOSTILE = "</script><img src=x onerror=alert(1)>$data"


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    document, folder = meeting_document(name=HOSTILE, description=HOSTILE), tmp_path_factory.mktemp("report")
    document["ships"][0]["name"] = HOSTILE
    write_results(sailed(scenario_of(document))[0], folder)
    return (folder / "report.html").as_uri()


@pytest.fixture
def page(browser, report):
    page, trouble = browser.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)
    page.on("request", lambda request: request.url.startswith(report) or trouble.append(request.url))
    page.goto(f"{report}#t=0")
    yield page
    page.close()
    assert trouble == []


def test_the_encounter_is_in_plain_words_and_names_stay_text(page):
    expect(page.locator("#events")).to_contain_text(f"B gives way to {HOSTILE}: BPR 6.04(2)")
    expect(page.locator("h1")).to_have_text(HOSTILE)
    expect(page.locator("img")).to_have_count(0)


def test_a_manoeuvre_has_its_reason_and_who_steered(page):
    entry = page.locator("#events li", has_text="B keeps up to").first
    expect(entry).to_contain_text(f"m to starboard for {HOSTILE[:10]}")
    expect(entry).to_contain_text("BPR 6.04(2): ")
    expect(entry).to_contain_text("Steered by: planner")
    assert page.locator(".spells .by-planner").first.bounding_box()["width"] > 2
    expect(page.locator(".spells .by-person")).to_have_count(0)


def test_playing_moves_the_ships(page):
    hull = page.locator(".hull").first
    before = hull.get_attribute("transform")
    page.get_by_role("button", name="Play").click()
    expect(hull).not_to_have_attribute("transform", before)


def test_an_encounter_jumps_to_its_closest_point_with_hulls_to_scale(page):
    page.locator("#events button").first.click()
    ours, theirs = page.locator(".hull").evaluate_all(
        "all => all.map(hull => hull.getBBox()).map(box => [box.width, box.height])"
    )
    assert ours == theirs == pytest.approx([6.6, 55], abs=0.01)
    left, right = sorted(hull.bounding_box()["y"] for hull in page.locator(".hull").all())
    assert right - left < page.locator(".hull").first.bounding_box()["height"] * 1.2


def test_each_ship_has_a_plan_on_the_map_and_a_line_in_each_plot(page):
    drawn = [".plan", *(f"#plot-{key} > svg .series" for key in ("clearance", "speed", "offset"))]
    for selector in drawn:
        lengths = page.locator(selector).evaluate_all("all => all.map(path => path.getTotalLength())")
        assert len(lengths) == 2
        assert min(lengths) > 50


def test_the_blue_sign_is_on_the_hull_and_in_words_only_while_it_is_shown(page, browser, tmp_path):
    expect(page.locator(".sign:visible")).to_have_count(0)
    write_results(example("blue-sign")[0], tmp_path)
    with browser.new_page() as meeting:
        meeting.goto(f"{(tmp_path / 'report.html').as_uri()}#t=0")
        meeting.locator("#events button", has_text="shows the blue sign").last.click()
        expect(meeting.locator(".sign:visible")).to_have_count(2)
        expect(meeting.locator("#chart")).to_contain_text("Aalscholver (blue sign")
        meeting.locator("#events button", has_text="stops showing the blue sign").last.click()
        expect(meeting.locator(".sign:visible")).to_have_count(0)


def test_uncharted_objects_are_drawn_with_the_boxes_that_the_ship_made_of_them(browser, tmp_path):
    write_results(example("uncharted")[0], tmp_path)
    with browser.new_page() as page:
        page.goto(f"{(tmp_path / 'report.html').as_uri()}#t=0")
        canoe = page.locator(".object", has_text="canoe")
        before = canoe.get_attribute("transform")
        page.locator("#events button", has_text="Meerkoet passes pier at").click()
        expect(canoe).not_to_have_attribute("transform", before)
        pier, seen = (
            each.bounding_box() for each in (page.locator(".object", has_text="pier"), page.locator(".seen"))
        )
        assert pier["height"] > 3 * pier["width"]
        assert seen["x"] < pier["x"] + pier["width"] / 2 < seen["x"] + seen["width"]


def test_structures_are_drawn_with_their_lights_and_with_what_the_ship_waits_for(browser, tmp_path):
    boat = {"name": "A", "length_m": 12, "beam_m": 3, "speed_mps": 3, "air_draught_m": 2, "max_astern_mps": 1}
    opening = {"from_m": 3, "to_m": 21, "headroom_m": 4.5}
    document = {
        "fairways": [{"centreline": [[0, -300], [0, 300]], "width_m": 20}],
        "bridges": [{"name": HOSTILE, "line": [[-12, -30], [12, -30]], "openings": [opening]}],
        "cables": [{"line": [[-20, -50], [20, -45]]}],
        "berths": [{"name": "Kade", "position": [10, 60]}],
        "locks": [{"name": "Born", "gates": [{"line": [[-11, y], [11, y]]} for y in (0, 40)]}],
        "ships": [boat | {"route": [[0, -36], [0, 90], [0, 150]], "legs": [{"wait_s": 5}, {}]}],
        "proceed_after_s": 20,
    }
    run, _ = sailed(scenario_of(document))
    write_results(run, tmp_path)
    green_s = run.voyages[0].proceeds_s[0]
    for time_s, light, rings in (green_s - 1, "red", 1), (green_s + 3, "green", 0):
        page = browser.new_page()
        page.goto(f"{(tmp_path / 'report.html').as_uri()}#t={time_s:.0f}")
        expect(page.locator(".gate").first).to_have_attribute("data-light", light)
        expect(page.locator(".gate").last).to_have_attribute("data-light", "red")
        expect(page.locator(".awaited:visible")).to_have_count(rings)
        expect(page.get_by_text("A (waits before the first gate of the lock Born)")).to_have_count(rings)
        labels = page.locator(".structure-name").all_text_contents()
        assert labels == ["Born", HOSTILE, "4.5 m", "cable: height unknown", "Kade"]
        assert page.locator(".route").get_attribute("d").count("M") == 2
        page.close()
