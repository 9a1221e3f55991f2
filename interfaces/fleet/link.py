"""The own ship's link to the fleet: it sends our intentions and receives those of ships nearby."""

import asyncio
import logging
import math
import secrets
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

import aiomqtt

from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.connection import LEAVE_WITHIN_S, Endpoint
from vaarweg.interfaces.fleet.inbox import SENDER_PER_S, Inbox
from vaarweg.interfaces.fleet.messages import IntentionMessage, Presence
from vaarweg.interfaces.fleet.session import Broker, BrokerSession, KeptSession, only_new
from vaarweg.interfaces.fleet.topics import Cell, everyone_in, intention_topic, presence_topic
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import Intention

LEAST_GAP_S = 1.25 / SENDER_PER_S  # so that no receiver counts our messages as a flood

log = logging.getLogger(__name__)


class FleetLink:
    def __init__(
        self,
        settings: MqttSettings,
        mmsi: int,
        frame: LocalFrame,
        clock: Callable[[], float],
        on_intention: Callable[[Intention], None],
        broker: Broker | None = None,
    ) -> None:
        """`broker` stands in for the one in the settings. Raises InputError for unusable certificates."""
        self._mmsi, self._frame, self._clock, self._on_intention = mmsi, frame, clock, on_intention
        self._inbox = Inbox(mmsi, frame)
        # Not to be guessed, because the broker drops a client when another connects with the same identifier.
        identifier = f"vaarweg-{mmsi}-{secrets.token_hex(8)}"
        will = aiomqtt.Will(presence_topic(mmsi), self._presence(online=False), qos=1, retain=True)
        self._kept = KeptSession(broker or Endpoint(settings), identifier, self._receive, will)
        self._boot_id = secrets.token_hex(8)
        self._latest: Intention | None = None
        self._sent: Intention | None = None
        self._cell: Cell | None = None
        self._shown_online = False
        self._changed = asyncio.Event()
        self.dropped: Counter[str] = self._inbox.dropped
        self.clock_ahead_s = self._inbox.clock_ahead_s

    @property
    def connected(self) -> bool:
        return self._kept.connected

    def listen_around(self, position: Point) -> None:
        """Hear this neighbourhood without saying anything. `publish` does it too."""
        if (cell := Cell.at(*self._frame.to_wgs84(position))) != self._cell:
            self._cell = cell
            self._changed.set()

    def publish(self, intention: Intention) -> None:
        """Never blocks, and replaces one that is still waiting. Call it from the event loop's thread."""
        if self._latest and intention is not self._latest and intention.sequence <= self._latest.sequence:
            self._boot_id = secrets.token_hex(8)  # a new core counts from the start
        self._latest = intention
        self._changed.set()

    async def run(self) -> None:
        """Keeps the link up until cancelled."""
        await self._kept.run(self._speak, self._leave)

    async def _leave(self, client: BrokerSession) -> None:
        with suppress(aiomqtt.MqttError, TimeoutError):  # a clean disconnection brings no will
            async with asyncio.timeout(LEAVE_WITHIN_S):
                await self._show(client, online=False)

    async def _speak(self, client: BrokerSession) -> None:
        self._sent, self._shown_online = None, False
        cells: frozenset[Cell] = frozenset()
        await client.subscribe([presence_topic(self._mmsi)], only_new(no_local=True))
        while True:
            self._changed.clear()
            if not self._shown_online:
                self._shown_online = True
                await self._show(client, online=True)
            if message := self._next_message():
                self._cell = Cell.at(message.track.lat_deg[0], message.track.lon_deg[0])
            if cell := self._cell:
                # Listen first, or the answer to our first message would be missed.
                cells = await _listen(client, cells, cell.neighbourhood())
                if message:
                    await self._send(client, cell, message)
            self._kept.established()
            await asyncio.sleep(LEAST_GAP_S)
            await self._changed.wait()

    async def _send(self, client: BrokerSession, cell: Cell, message: IntentionMessage) -> None:
        now_s = self._clock()
        left_s = message.time_s + message.expires_in_s - now_s
        if left_s > 0:
            payload = message.model_copy(update={"sent_s": now_s}).model_dump_json()
            await client.publish(intention_topic(cell, self._mmsi), payload, lasts_s=math.ceil(left_s))

    def _next_message(self) -> IntentionMessage | None:
        intention, now_s = self._latest, self._clock()
        if intention is None or intention is self._sent:
            return None
        self._sent = intention
        try:
            return IntentionMessage.of(intention, self._frame, self._boot_id, now_s)
        except ValueError as error:
            if not self.dropped["unsendable"]:
                log.error("Our own intention cannot be sent: %s", " ".join(str(error).split()))
            self.dropped["unsendable"] += 1
            return None

    def _receive(self, topic: str, payload: bytes) -> None:
        if topic == presence_topic(self._mmsi):
            # The will of an earlier process, whose death the broker has only now noticed.
            if payload == self._presence(online=False):
                self._shown_online = False
                self._changed.set()
        elif intention := self._inbox.receive(self._clock(), topic, payload):
            asyncio.get_running_loop().call_soon(self._on_intention, intention)

    async def _show(self, client: BrokerSession, online: bool) -> None:
        await client.publish(presence_topic(self._mmsi), self._presence(online), qos=1, retain=True)

    def _presence(self, online: bool) -> bytes:
        return Presence(mmsi=self._mmsi, online=online).model_dump_json().encode()


async def _listen(client: BrokerSession, cells: frozenset[Cell], wanted: frozenset[Cell]) -> frozenset[Cell]:
    if entered := wanted - cells:
        await client.subscribe([everyone_in(cell) for cell in entered], only_new(no_local=True))
    if left := cells - wanted:
        await client.unsubscribe([everyone_in(cell) for cell in left])
    return wanted
