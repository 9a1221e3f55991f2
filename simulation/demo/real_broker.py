"""A real broker counts keep-alives and time-outs in real time, so its sessions get a loop of their own."""

import asyncio
from collections.abc import AsyncIterator, Coroutine, Sequence
from concurrent.futures import Future
from contextlib import asynccontextmanager
from threading import Thread
from typing import Any, Self, TypeVar

import aiomqtt
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.interfaces.fleet.session import Broker, BrokerSession, OnMessage

Result = TypeVar("Result")


class RealTimeBroker:
    """Its thread runs while it is entered."""

    def __init__(self, broker: Broker) -> None:
        self._broker, self._closing = broker, Future[None]()

    def __str__(self) -> str:
        return str(self._broker)

    def __enter__(self) -> Self:
        self._loop = asyncio.new_event_loop()
        self._thread = Thread(target=self._run, name="broker")
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set_result(None)
        self._thread.join()

    def _run(self) -> None:
        async def until_closed() -> None:
            await asyncio.wrap_future(self._closing)

        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(until_closed())

    @asynccontextmanager
    async def session(
        self, identifier: str, on_message: OnMessage, will: aiomqtt.Will | None = None
    ) -> AsyncIterator[BrokerSession]:
        home = asyncio.get_running_loop()

        def pass_on(topic: str, payload: bytes) -> None:
            home.call_soon_threadsafe(on_message, topic, payload)

        real = self._broker.session(identifier, pass_on, will)
        session = await _on(self._loop, real.__aenter__())
        try:
            yield _Relayed(session, self._loop)
        finally:
            await _on(self._loop, real.__aexit__(None, None, None))


class _Relayed:
    def __init__(self, session: BrokerSession, loop: asyncio.AbstractEventLoop) -> None:
        self._session, self._loop = session, loop

    async def publish(
        self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False, lasts_s: int | None = None
    ) -> None:
        await _on(self._loop, self._session.publish(topic, payload, qos, retain, lasts_s))

    async def subscribe(self, filters: Sequence[str], options: SubscribeOptions) -> None:
        await _on(self._loop, self._session.subscribe(filters, options))

    async def unsubscribe(self, filters: Sequence[str]) -> None:
        await _on(self._loop, self._session.unsubscribe(filters))

    async def until_lost(self) -> None:
        await _on(self._loop, self._session.until_lost())


async def _on(loop: asyncio.AbstractEventLoop, work: Coroutine[Any, Any, Result]) -> Result:
    return await asyncio.wrap_future(asyncio.run_coroutine_threadsafe(work, loop))
