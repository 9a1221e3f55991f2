"""The wheelhouse display in Chromium, served by a real daemon that sails a model on the desk."""

import math
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as Site
from playwright.sync_api import expect

from tests.builders import scenario_of
from tests.console import Backstage, Screens, button, chart_words, chromium, eventually
from tests.daemon.rig import MODEL, all_afloat, least_clearance_m
from tests.daemon.turns import running
from vaarweg.onboard.events import Mode
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.daemon_process import LAUNCHER

OWN, OTHER = "<script>alert(1)</script>", "<SCRIPT>"
MEETING = {
    "fairways": [{"centreline": [[0, -250], [0, 250]], "width_m": 14}],
    "ships": [
        MODEL | {"name": OWN, "hand_back_s": 0, "route": [[0, -30], [0, 200]]},
        MODEL | {"name": OTHER, "route": [[0, 30], [0, -200]], "control": "scripted"},
    ],
}
LOCK = {"name": "Born", "gates": [{"line": [[-8, y], [8, y]]} for y in (5, 25)]}
BEFORE_A_LOCK = MEETING | {"ships": MEETING["ships"][:1], "locks": [LOCK]}
# Notes when each repeating sound starts, and whether it is loud and still plays.
LISTEN = """() => {
  window.sounds = [];
  const source = AudioBufferSourceNode.prototype, { start, stop } = source;
  source.start = function () {
    this.heard = { at_s: Date.now() / 1000, on: this.context.state === "running" };
    if (this.loop && this.buffer.getChannelData(0).some((sample) => sample > 0.5)) sounds.push(this.heard);
    start.call(this);
  };
  source.stop = function () { if (this.heard) this.heard.on = false; stop.call(this); };
}"""


@contextmanager
def aboard(folder, scene=BEFORE_A_LOCK, **wheelhouse):
    with chromium() as browser, Backstage() as backstage, Screens(browser) as screens:
        desk = backstage.enter(Desk(scenario_of(scene)))
        daemon = backstage.enter(
            running(ship_config(desk, OWN, folder, wheelhouse={"port": 0, **wheelhouse}))
        )
        url = backstage.run(daemon.ready()).wheelhouse_url
        yield backstage, desk, daemon, screens, screens.open(url, 800, 480, locale="en-GB")


def sounding(page):
    return [each["at_s"] for each in page.evaluate("sounds") if each["on"]]


def test_a_ship_steered_by_what_the_page_says_passes_one_that_comes_straight_at_it(tmp_path):
    with aboard(tmp_path, MEETING) as (backstage, desk, daemon, _, page):
        expect(page.locator("#advised-heading")).to_contain_text("°")
        said, own, other = set(), desk.ships[OWN], desk.ships[OTHER]
        backstage.loop.call_soon_threadsafe(desk.start)
        while own.state.position.north_m < other.state.position.north_m + 8:
            assert desk.now_s - (desk.started_s or desk.now_s) < 90
            do, why, heading, kmh = page.locator(
                "#do, #reason, #advised-heading, #advised-speed"
            ).all_inner_texts()
            said.add(f"{do}: {why}")
            desk.steer_by_hand(OWN, math.radians(int(heading.removesuffix("°"))), float(kmh) / 3.6)
            page.wait_for_timeout(500)
        assert least_clearance_m(desk) > 0.5 and all_afloat(desk)
        assert any(re.fullmatch(rf"Turn to starboard, to 0\d\d°: .*{OTHER}.*", each) for each in said), said
        assert backstage.run(daemon.ask("status")).status.mode is Mode.ADVISORY
        expect(page.locator("h1")).to_have_text(OWN)
        assert OTHER in chart_words(page) and page.locator("body script").count() == 0


def test_the_buttons_command_the_ship_an_alarm_sounds_and_so_does_a_dead_daemon(tmp_path):
    with aboard(tmp_path) as (backstage, desk, daemon, screens, page):
        page.evaluate(LISTEN)
        button(page, "Engage").dblclick()
        expect(page.locator("#muted")).to_be_hidden()
        assert backstage.run(daemon.ask("status")).status.mode is Mode.ADVISORY
        button(page, "Yes, engage").click()
        expect(page.locator("#mode")).to_have_text("Vaarweg steers")
        expect(page.locator("#next")).to_have_text(re.compile(r"Lock Born\d+\sm · no green yet"))
        button(page, "Proceed").click()
        expect(page.locator("#question")).to_have_text("Do you see green at lock Born?")
        button(page, "Yes, proceed").click()
        expect(page.locator("#next")).to_contain_text("green given")
        button(page, "Stop").click()
        expect(page.locator("#mode")).to_have_text("Safe stop")
        button(page, "Take the helm").click()
        expect(page.locator("#mode")).to_have_text("You steer")
        assert backstage.run(daemon.ask("engage")).accepted
        expect(page.locator("#mode")).to_have_text("Vaarweg steers")

        assert not sounding(page)
        desk.take_over(OWN)
        eventually(page, lambda: sounding(page))
        alarms = {each.name: each for each in backstage.run(daemon.ask("status")).status.alarms}
        assert sounding(page)[0] - alarms["handed_back"].time_s < 1
        page.get_by_label("Language").select_option("nl")
        expect(page.locator("#alarms")).to_contain_text("Neem het roer: Vaarweg stuurt niet meer")
        expect(page.locator("#alarms")).to_contain_text("someone has taken the helm")
        button(page, "km/u").click()
        expect(page.locator("#speed")).to_have_text(re.compile(r"[12],\d"))  # knots
        button(page, "Bevestigen").click()
        eventually(page, lambda: not sounding(page))

        screens.expected.append("net::ERR_")
        killed_s = time.time()
        daemon.process.kill()
        eventually(page, lambda: sounding(page))
        assert 2 < sounding(page)[0] - killed_s < 4
        expect(page.locator("#reason")).to_have_text("Geen bericht van Vaarweg")
        expect(page.locator("canvas")).to_have_css("filter", "grayscale(1)")
        expect(button(page, "Inschakelen")).to_be_disabled()
        button(page, "Bevestigen").click()
        assert not sounding(page)
        button(page, "Neem het roer").click()
        expect(page.locator("#answer")).to_contain_text("het resultaat is onbekend")


def test_a_screen_must_be_paired_and_a_foreign_page_gets_nothing(tmp_path):
    async def foreign(_):
        return web.Response(text="<title>Elsewhere</title>", content_type="text/html")

    def vaarweg(*words):
        command = [sys.executable, "-c", LAUNCHER, *words, "--config", daemon.config_path]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    with aboard(tmp_path, trust_this_computer=False) as (backstage, _, daemon, screens, page):
        screens.expected += ["status of 401", "status of 403"]
        page.get_by_label("Code").fill("no")
        button(page, "Pair").click()
        expect(page.get_by_text("That code is wrong")).to_be_visible()
        assert OWN not in page.locator("body").text_content()
        page.get_by_label("Code").fill(re.search(r"\d{4} \d{4}", vaarweg("pair"))[0])
        button(page, "Pair").click()
        expect(page.locator("h1")).to_have_text(OWN)

        (site := web.Application()).router.add_get("/", foreign)
        other = page.context.new_page()

        async def opened():
            return await backstage.parts.enter_async_context(Site(site))

        other.goto(str(backstage.run(opened()).make_url("/")))
        with other.expect_event("requestfailed", lambda sent: sent.url == page.url):
            other.evaluate(
                "(src) => document.body.append(Object.assign(document.createElement('iframe'), {src}))",
                page.url,
            )
        with pytest.raises(Exception, match="Failed to fetch"):
            other.evaluate("(url) => fetch(url + 'api/view')", page.url)
        other.close()

        assert vaarweg("unpair", "1") == "Unpaired: tablet.\n"
        expect(page.get_by_text("Pair this screen")).to_be_visible()
