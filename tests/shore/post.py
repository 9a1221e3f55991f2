"""A watch post for the console's tests: a real station and Mosquitto. The test speaks for the ships."""

import itertools
import json
import time
from dataclasses import replace

from paho.mqtt.subscribeoptions import SubscribeOptions

from tests.console import (
    button,
    ship_row,
)
from tests.reports import LAT_DEG, MMSI, passage, report
from tests.station import TOPICS
from tests.wiring import until
from vaarweg.config.shore import ShoreConfig
from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.topics import command_topic
from vaarweg.shore.access.accounts import Account, changing
from vaarweg.shore.access.passwords import PasswordHash
from vaarweg.shore.records import CommandRecord
from vaarweg.shore.service import ShoreStation

HOSTILE = "<img src=x onerror=alert(1)>"
PASSWORD = "a long enough password"
BERTA = {"mmsi": MMSI + 1, "name": "Berta", "lat_deg": LAT_DEG + 0.003, "heading_deg": 180.0}

SHOWS_COLOUR = """name => {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(name).trim();
  const wanted = parseInt(`ff${hex.match(/\\w\\w/g).reverse().join("")}`, 16);
  const chart = [...document.querySelectorAll("canvas")].find((each) => !each.closest("#legend, #timeline"));
  const copy = new OffscreenCanvas(chart.width, chart.height).getContext("2d");
  copy.drawImage(chart, 0, 0);
  const { data } = copy.getImageData(0, 0, chart.width, chart.height);
  return new Uint32Array(data.buffer).includes(wanted);
}"""


class Clock:
    """It runs, as the station's heartbeat needs, and can be put forward. It is years behind the browser's."""

    def __init__(self):
        self.ahead_s = 1_600_000_000 - time.monotonic()

    def __call__(self):
        return time.monotonic() + self.ahead_s


class Post:
    """A watch post: the station and its screens."""

    def __init__(self, folder, broker, stage, screens):
        self.folder, self.broker, self.stage, self.screens = folder, broker, stage, screens
        self.clock, self._sequence, self._commands = Clock(), itertools.count(), []

    def start(self, port=0, **settings):
        settings["stale_after_s"] = 150  # so that a loaded machine makes no ship stale
        config = ShoreConfig(port=port, folder=self.folder, mqtt={"url": self.broker.url}, **settings)
        station = self.stage.enter(ShoreStation(config, clock=self.clock))
        session = Endpoint(config.mqtt).session("ships", lambda _, payload: self._commands.append(payload))
        self._radio = radio = self.stage.enter(session)
        self.stage.run(radio.subscribe([command_topic(MMSI)], SubscribeOptions(qos=1)))
        self.stage.run(until(lambda: station.watch.link.connected))
        self.url, self._watch = station.url, station.watch
        self.public_key = station.public_key

    def publish(self, message):
        self.stage.run(self._radio.publish(TOPICS[type(message)](message.mmsi), message.model_dump_json()))

    def hear(self, after_s=0.0, wait=True, **changes):
        told = report(sequence=next(self._sequence), **changes)
        self.clock.ahead_s += after_s
        self.publish(passage(mmsi=told.mmsi))
        self.publish(told)
        ships = self._watch.fleet.ships
        if wait:  # or the clock might be moved while the report is on its way
            self.stage.run(until(lambda: told.mmsi in ships and ships[told.mmsi].report == told))

    def open(self, **options):
        return self.screens.open(self.url, **options)

    def with_anna_selected(self, **changes):
        self.hear(**changes)
        page = self.open()
        ship_row(page, changes.get("name", "Anna")).click()
        return page

    def commands(self):
        return [json.loads(json.loads(payload)["command"]) for payload in self._commands]

    def answer(self, accepted, text):
        """As the ship, to its last command."""
        self.stage.run(until(lambda: self._commands))
        last = self.commands()[-1]["id"]
        self.publish(CommandAnswer(version=1, mmsi=MMSI, id=last, accepted=accepted, text=text))

    def log_commands(self, count):
        """Each is to a ship of its own name: 0 is the oldest."""
        for k in range(count):
            record = CommandRecord(
                f"old{k}", k, 7, f"Ship {k}", "stop", None, "Wil", self.clock() - count + k
            )
            self._watch.history.put_command(replace(record, state="accepted", answered_s=record.sent_s))

    def add_account(self, role, password=PASSWORD):
        with changing(self.folder / "accounts.json") as accounts:
            accounts[role] = Account(name=role, role=role, password=PasswordHash.of(password))


def log_in(page, name, password=PASSWORD):
    form = page.get_by_role("dialog", name="Log in")
    form.get_by_label("Name").fill(name)
    form.get_by_label("Password").fill(password)
    button(form, "Log in").click()


def sign(page, name="Watch 1"):
    page.evaluate("name => localStorage.setItem('vaarweg.operator', name)", name)
