import asyncio
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager

import pytest

from tests.broker import Broker
from tests.builders import NORTH, TIMES, intention, straight
from tests.fleet import Ship, linked, until
from vaarweg.config.errors import InputError
from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.probe import probe
from vaarweg.interfaces.fleet.topics import Cell, intention_topic, presence_topic


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path) as running:
        yield running


@pytest.fixture
def settings(broker):
    return MqttSettings(url=broker.url)


@asynccontextmanager
async def watching(settings, mmsi):
    online = []
    async with Endpoint(settings).connect("", lambda _, x: online.append(json.loads(x)["online"])) as client:
        await client.subscribe(presence_topic(mmsi))
        yield client, online


def test_two_ships_hear_each_other_on_their_own_clocks(settings):
    async def sail():
        a, b = Ship(settings, 1), Ship(settings, 2, (30, 400), lambda: time.time() + 20)
        began_s = time.time()
        async with linked(a, b):
            await until(lambda: a.has_heard(b) and b.has_heard(a), a, b)
        assert {each.mmsi for each in a.heard} == {2}
        assert a.heard[0].track.position(0) == pytest.approx((30, 400), abs=0.01)
        assert began_s <= a.heard[0].time_s <= time.time()
        assert not a.link.dropped
        assert not a.link.connected

    asyncio.run(sail())


def test_only_the_latest_intention_waits_for_the_broker(settings):
    async def sail():
        a, b, c = (Ship(settings, mmsi) for mmsi in (1, 2, 3))
        async with linked(a, c):
            await until(lambda: a.has_heard(c), a, c)
            for _ in range(100):
                b.speak()
            async with linked(b):
                await until(lambda: a.has_heard(b))
        assert [each.sequence for each in a.heard if each.mmsi == 2] == [99]

    asyncio.run(sail())


def test_a_new_core_on_the_same_link_is_heard(settings):
    async def sail():
        a, b = Ship(settings, 1), Ship(settings, 2)
        async with linked(a, b):
            await until(lambda: a.has_heard(b, 3), a, b)
            b.link.publish(intention(2, straight((0, 0), NORTH, times=TIMES + time.time()), name="anew"))
            await until(lambda: a.heard[-1].name == "anew")

    asyncio.run(sail())


def test_a_ship_hears_only_the_cells_around_it_as_it_moves(settings):
    async def sail():
        own, near, far = Ship(settings, 1), Ship(settings, 2, (5000, 0)), Ship(settings, 3, (0, 40_000))
        async with linked(own, near, far):
            await until(lambda: own.has_heard(near, 5) and far.link.connected, own, near, far)
            assert not own.has_heard(far)
            own.place = 0, 39_000
            await until(lambda: far.has_heard(own) and own.has_heard(far), own, near, far)
            own.heard.clear()
            await until(lambda: own.has_heard(far, 5), own, near, far)
            assert not own.has_heard(near)

    asyncio.run(sail())


@pytest.mark.parametrize(("leave", "come_back"), [(Broker.kill, Broker.start), (Broker.freeze, Broker.thaw)])
def test_the_link_returns_with_the_broker(broker, settings, leave, come_back):
    async def sail():
        a, b = Ship(settings, 1), Ship(settings, 2)
        async with linked(a, b):
            await until(lambda: a.has_heard(b), a, b)
            leave(broker)
            await until(lambda: not a.link.connected and not b.link.connected, a, b)
            a.heard.clear()
            b.heard.clear()
            come_back(broker)
            await until(lambda: a.has_heard(b, 3) and b.has_heard(a, 3) and a.link.connected, a, b)

    asyncio.run(sail())


def test_a_ship_may_start_before_the_broker(broker, settings, caplog):
    async def sail():
        ship = Ship(settings, 1)
        broker.kill()
        async with linked(ship):
            await until(lambda: "No link to the broker" in caplog.text, ship)
            broker.start()
            await until(lambda: ship.link.connected)

    asyncio.run(sail())


def test_presence_is_retained_and_ends_with_a_clean_stop(settings):
    async def sail():
        ship = Ship(settings, 1)
        async with linked(ship):
            await until(lambda: ship.link.connected)
            async with watching(settings, 1) as (_, online):
                await until(lambda: online == [True])
        async with watching(settings, 1) as (_, online):
            await until(lambda: online == [False])

    asyncio.run(sail())


def test_the_will_reports_a_ship_that_falls_silent(settings):
    async def sail():
        ship = Ship(settings, 1)
        async with linked(ship):
            await until(lambda: ship.link.connected)
            # The ship's whole event loop hangs, while another thread watches.
            with ThreadPoolExecutor() as pool:
                pool.submit(asyncio.run, see_it_go_offline()).result()

    async def see_it_go_offline():
        async with watching(settings, 1) as (_, online):
            await until(lambda: online[-1:] == [False])

    asyncio.run(sail())


def test_the_late_will_of_an_earlier_process_is_corrected(settings):
    async def sail():
        async with watching(settings, 1) as (client, online), linked(Ship(settings, 1)):
            await until(lambda: online == [True])
            await client.publish(presence_topic(1), '{"version":1,"mmsi":1,"online":false}', retain=True)
            await until(lambda: online == [True, False, True])

    asyncio.run(sail())


def test_a_bad_message_is_counted_and_the_link_carries_on(settings):
    async def sail():
        a, b = Ship(settings, 1), Ship(settings, 2)
        async with linked(a, b), watching(settings, 1) as (client, _):
            await until(lambda: a.has_heard(b), a, b)
            for payload in (b"", b"\xff", b"x" * 100_000):
                await client.publish(intention_topic(Cell.at(52.05, 5.05), 9), payload)
            a.link.publish(intention(1, straight((float("nan"), 0), NORTH, times=TIMES + time.time())))
            await until(lambda: a.link.dropped == {"malformed": 2, "oversized": 1, "unsendable": 1})
            b.heard.clear()
            await until(lambda: b.has_heard(a), a)

    asyncio.run(sail())


def test_a_probe_leaves_a_running_ship_alone(settings):
    async def sail():
        async with watching(settings, 1) as (_, online), linked(Ship(settings, 1)):
            await until(lambda: online)
            await probe(settings, 1)
            await asyncio.sleep(0.5)
            assert online == [True]

    asyncio.run(sail())


def test_a_probe_says_that_the_broker_is_not_there(broker, settings):
    broker.kill()
    with pytest.raises(ConnectionError, match=f"{broker.port} cannot be reached.*refused"):
        asyncio.run(probe(settings, 1))


@pytest.mark.parametrize("key", ["ca_file", "cert_file", "key_file"])
def test_a_missing_certificate_file_is_named(tmp_path, key):
    (tmp_path / "there").write_text("not a certificate")
    paths = dict.fromkeys(["ca_file", "cert_file", "key_file"], tmp_path / "there") | {key: tmp_path / "gone"}
    with pytest.raises(InputError, match=f"mqtt.{key}: .*gone cannot be read"):
        Ship(MqttSettings(url="mqtts://127.0.0.1", **paths), 1)


def test_a_file_that_is_no_certificate_is_named(tmp_path):
    (path := tmp_path / "notes").write_text("not a certificate")
    with pytest.raises(InputError, match=r"mqtt\.ca_file: .* PEM"):
        Ship(MqttSettings(url="mqtts://127.0.0.1", ca_file=path), 1)
    with pytest.raises(InputError, match=r"mqtt\.cert_file and mqtt\.key_file"):
        Ship(MqttSettings(url="mqtts://127.0.0.1", cert_file=path, key_file=path), 1)
