"""A shore station on loopback, with a client, a clock that can be put forward and a voice for ships."""

import asyncio
import time
from contextlib import asynccontextmanager

import aiohttp
from paho.mqtt.subscribeoptions import SubscribeOptions
from prometheus_client.parser import text_string_to_metric_families

from tests.reports import MMSI
from tests.wiring import until
from vaarweg.config.shore import ShoreConfig
from vaarweg.interfaces.fleet import topics
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.interfaces.fleet.messages import Presence
from vaarweg.interfaces.fleet.reports import PassageReport, ShipReport
from vaarweg.shore.service import ShoreStation

TOPICS = {
    ShipReport: topics.report_topic,
    PassageReport: topics.passage_topic,
    Presence: topics.presence_topic,
    CommandAnswer: topics.answer_topic,
}


class Clock:
    """It stands still until it is moved, so a loaded machine makes no ship stale."""

    def __init__(self):
        self.now_s = float(int(time.time()))

    def __call__(self):
        return self.now_s


class Shore:
    def __init__(self, station, http, radio, clock, commands):
        self.station, self.http, self.radio, self.clock, self.commands = station, http, radio, clock, commands
        self.watch = station.watch

    async def hear(self, *messages, after_s=0.0):
        self.clock.now_s += after_s
        for message in messages:
            await self.radio.publish(TOPICS[type(message)](message.mmsi), message.model_dump_json())
        await asyncio.sleep(0)

    async def get(self, path, status=200, **query):
        async with self.http.get(path, params=query) as response:
            assert response.status == status, await response.text()
            return await response.json(content_type=None)

    async def post(self, path, status=200, data=None, **body):
        headers = {"X-CSRF-Token": (await self.get("/api/session"))["csrf_token"] or ""}
        content = {"json": body} if data is None else {"data": data}
        headers["Content-Type"] = "application/json"
        async with self.http.post(path, headers=headers, **content) as response:
            assert response.status == status, await response.text()
            return await response.json()

    async def command(self, command, status=202, **body):
        return await self.post(f"/api/ships/{MMSI}/commands", status, command=command, **body)

    async def alarm(self, name):
        """Waits for it to be open."""
        await until(lambda: any(each.name == name for each in self.watch.alarms))
        return next(each for each in await self.get("/api/alarms") if each["name"] == name)

    async def metric(self, name, **labels):
        async with self.http.get("/metrics") as response:
            families = text_string_to_metric_families(await response.text())
        samples = (sample for family in families for sample in family.samples)
        return sum(s.value for s in samples if (s.name, s.labels) == (f"vaarweg_shore_{name}", labels))


@asynccontextmanager
async def shore_in(folder, clock=None, broker=None, **settings):
    clock, broker, commands = clock or Clock(), broker or Bus(), []
    async with (
        ShoreStation(ShoreConfig(port=0, folder=folder, **settings), broker, clock) as station,
        aiohttp.ClientSession(station.url, cookie_jar=aiohttp.CookieJar(unsafe=True)) as http,
        broker.session("ships", lambda _, payload: commands.append(payload)) as radio,
    ):
        await radio.subscribe([topics.command_topic(MMSI)], SubscribeOptions(qos=1))
        await until(lambda: station.watch.link.connected)
        yield Shore(station, http, radio, clock, commands)
