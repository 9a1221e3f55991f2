import asyncio

import pytest
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.simulation.desk.broker import LoopbackBroker

ONLY_NEWS = SubscribeOptions(noLocal=True, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND)


async def overheard(broker):
    heard, finished = [], asyncio.Event()

    def hear(topic, payload):
        heard.append((topic, payload))
        if topic == "end":
            finished.set()

    async with broker.session("a", hear) as listener, broker.session("b", lambda *_: None) as speaker:
        for topic in ("kept/1", "news/1"):
            await speaker.publish(topic, "old", qos=1, retain=True)
        await listener.subscribe(["kept/#"], SubscribeOptions())
        await listener.subscribe(["news/+", "left", "end"], ONLY_NEWS)
        await listener.unsubscribe(["left"])
        await listener.publish("news/own", "new", qos=1)
        for topic in ("news/2", "news/2/deeper", "newsletter", "left", "kept", "end"):
            await speaker.publish(topic, b"new", qos=1)
        await asyncio.wait_for(finished.wait(), 20)
    return heard


@pytest.mark.parametrize("real", [False, True], ids=["bus", "mosquitto"])
def test_the_bus_delivers_what_mosquitto_does(real, tmp_path):
    with LoopbackBroker(tmp_path) as mosquitto:
        heard = asyncio.run(overheard(Endpoint(MqttSettings(url=mosquitto.url)) if real else Bus()))
    assert heard == [("kept/1", b"old"), ("news/2", b"new"), ("kept", b"new"), ("end", b"new")]


def test_a_socket_that_closes_with_a_write_waiting_raises_nothing_in_the_loop(tmp_path):
    async def errors(url):
        found = []
        asyncio.get_running_loop().set_exception_handler(lambda _, context: found.append(context))
        async with Endpoint(MqttSettings(url=url)).connect("a", lambda *_: None) as client:
            client._client.publish("topic", b"late")
            client._client._sock_close()
            await asyncio.sleep(0.05)
        return found

    with LoopbackBroker(tmp_path) as mosquitto:
        assert asyncio.run(errors(mosquitto.url)) == []
