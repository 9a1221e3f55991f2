"""What ship and shore ask of a broker, and the loop that keeps a session with it alive."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Sequence
from contextlib import AbstractAsyncContextManager
from typing import Any, Protocol, TypeAlias

import aiomqtt
from paho.mqtt.subscribeoptions import SubscribeOptions

FIRST_RETRY_S = 0.25
LONGEST_RETRY_S = 2.0

OnMessage: TypeAlias = Callable[[str, bytes], None]

log = logging.getLogger(__name__)


class BrokerSession(Protocol):
    """Each of these raises MqttError when the broker is lost."""

    async def publish(
        self, topic: str, payload: str | bytes, qos: int = 0, retain: bool = False, lasts_s: int | None = None
    ) -> None: ...

    async def subscribe(self, filters: Sequence[str], options: SubscribeOptions) -> None: ...

    async def unsubscribe(self, filters: Sequence[str]) -> None: ...

    async def until_lost(self) -> None: ...


Conversation: TypeAlias = Callable[[BrokerSession], Coroutine[Any, Any, None]]


class Broker(Protocol):
    """An `Endpoint`, or the in-process `Bus`."""

    def session(
        self, identifier: str, on_message: OnMessage, will: aiomqtt.Will | None = None
    ) -> AbstractAsyncContextManager[BrokerSession]: ...


def only_new(qos: int = 0, no_local: bool = False) -> SubscribeOptions:
    """No retained messages. With `no_local`, not our own messages either."""
    return SubscribeOptions(qos, no_local, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND)


class KeptSession:
    def __init__(
        self,
        broker: Broker,
        identifier: str,
        on_message: OnMessage,
        will: aiomqtt.Will | None = None,
        quiet: bool = False,
    ) -> None:
        """A second session with the same broker can be `quiet`, because the first logs each change."""
        self._quiet = quiet
        self._broker, self._identifier, self._on_message, self._will = broker, identifier, on_message, will
        self.connected = False

    def established(self) -> None:
        """For `communicate` to call once it has subscribed."""
        if not self.connected and not self._quiet:
            log.info("Linked to the broker at %s.", self._broker)
        self.connected = True

    async def run(self, communicate: Conversation, on_leave: Conversation | None = None) -> None:
        """Runs `communicate` again in each session, until cancelled."""
        retry_s, task = FIRST_RETRY_S, asyncio.current_task()
        while not (task and task.cancelling()):
            try:
                async with self._broker.session(self._identifier, self._on_message, self._will) as session:
                    try:
                        await _first_of(communicate(session), session.until_lost())
                    except asyncio.CancelledError:
                        if on_leave:
                            await on_leave(session)
                        raise
            except aiomqtt.MqttError as error:
                if (self.connected or retry_s == FIRST_RETRY_S) and not self._quiet:
                    log.warning("No link to the broker at %s: %s. Trying again.", self._broker, error)
                retry_s = FIRST_RETRY_S if self.connected else retry_s
            finally:
                self.connected = False
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, LONGEST_RETRY_S)
        raise asyncio.CancelledError


async def stop(*tasks: asyncio.Task[Any]) -> None:
    """Cancels until they end: Python 3.11's wait_for, which aiomqtt uses, can swallow a cancellation."""
    while running := [task for task in tasks if task.cancel()]:
        await asyncio.wait(running, timeout=0.05)
    for task in tasks:
        if not task.cancelled():
            task.exception()


async def _first_of(*work: Coroutine[Any, Any, None]) -> None:
    tasks = [asyncio.create_task(each) for each in work]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        await stop(*tasks)
    done.pop().result()
