"""A broker inside one process, for a demonstration without Mosquitto."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

import aiomqtt
from paho.mqtt.client import topic_matches_sub
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.interfaces.fleet.session import OnMessage


class Bus:
    """Of MQTT it has wildcards, retained messages and no-local. It loses nothing, so it needs no will."""

    def __init__(self) -> None:
        self.sessions: list[BusSession] = []
        self.retained: dict[str, bytes] = {}

    def __str__(self) -> str:
        return "the built-in bus"

    @asynccontextmanager
    async def session(
        self, identifier: str, on_message: OnMessage, will: aiomqtt.Will | None = None
    ) -> AsyncIterator["BusSession"]:
        session = BusSession(self, on_message)
        self.sessions.append(session)
        try:
            yield session
        finally:
            self.sessions.remove(session)


class BusSession:
    def __init__(self, bus: Bus, on_message: OnMessage) -> None:
        self._bus, self._on_message = bus, on_message
        self.filters: dict[str, SubscribeOptions] = {}

    async def publish(
        self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False, lasts_s: int | None = None
    ) -> None:
        data = payload.encode() if isinstance(payload, str) else payload
        if retain:
            self._bus.retained[topic] = data
        for session in self._bus.sessions:
            session.offer(topic, data, our_own=session is self)

    async def subscribe(self, filters: Sequence[str], options: SubscribeOptions) -> None:
        self.filters |= dict.fromkeys(filters, options)
        if options.retainHandling != SubscribeOptions.RETAIN_DO_NOT_SEND:
            for topic, payload in self._bus.retained.items():
                if any(_matches(each, topic) for each in filters):
                    asyncio.get_running_loop().call_soon(self._on_message, topic, payload)

    async def unsubscribe(self, filters: Sequence[str]) -> None:
        self.filters = {each: options for each, options in self.filters.items() if each not in filters}

    async def until_lost(self) -> None:
        await asyncio.Event().wait()

    def offer(self, topic: str, payload: bytes, our_own: bool) -> None:
        wanted = (each for each, options in self.filters.items() if not (our_own and options.noLocal))
        if any(_matches(each, topic) for each in wanted):
            asyncio.get_running_loop().call_soon(self._on_message, topic, payload)


def _matches(wanted: str, topic: str) -> bool:
    """The first test is only to spare the second, which is slow."""
    return topic.startswith(wanted.partition("+")[0].rstrip("/#")) and topic_matches_sub(wanted, topic)
