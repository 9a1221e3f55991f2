"""Two daemons on the desk, Mosquitto, a station and a browser."""

import re

from playwright.sync_api import expect

from tests.broker import Broker
from tests.console import Backstage, Screens, button, chromium, give_name, ship_row
from tests.daemon.rig import junction, under_way, until
from tests.daemon.turns import running
from vaarweg.config.shore import ShoreConfig
from vaarweg.onboard.events import Mode
from vaarweg.shore.service import ShoreStation
from vaarweg.simulation.desk import Desk, ship_config


def test_the_watch_sees_an_encounter_and_stops_a_ship(tmp_path):
    with Broker(tmp_path) as broker, Backstage() as stage, chromium() as browser, Screens(browser) as screens:
        station = stage.enter(
            ShoreStation(ShoreConfig(port=0, folder=tmp_path / "shore", mqtt={"url": broker.url}))
        )
        desk, shore = stage.enter(Desk(junction("north", "east"))), {"public_key": station.public_key}
        paths = {name: ship_config(desk, name, tmp_path, broker.url, shore=shore) for name in desk.ships}
        daemons = {name: stage.enter(running(path)) for name, path in paths.items()}
        for daemon in daemons.values():
            stage.run(daemon.ready())
        page = screens.open(station.url)
        expect(ship_row(page, "east")).to_contain_text("Advisory")
        stage.run(under_way(desk, daemons))

        card = page.locator("#encounters li")
        expect(card).to_have_count(1)
        expect(card).to_contain_text("east gives way to north")
        expect(card).to_contain_text("BPR 6.17")
        expect(card).to_contain_text(re.compile(r"\d m between hulls, in \d"))
        expect(card).to_contain_text("Agreed")

        ship_row(page, "east").click()
        button(page, "Stop").click()
        give_name(page, "Watch 1")
        button(page.get_by_role("dialog", name="Stop east?"), "Stop").click()
        expect(page.locator("#last-command")).to_contain_text("by Watch 1. Accepted: Stopping.")
        expect(ship_row(page, "east")).to_contain_text("Safe stop")
        stage.run(until(lambda: desk.ships["east"].state.speed_mps < 0.3))
        assert stage.run(daemons["north"].ask("status")).status.mode is Mode.ENGAGED
