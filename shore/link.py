"""The station's link to the broker."""

import asyncio
import math
import secrets
from contextlib import suppress

import aiomqtt
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from paho.mqtt.subscribeoptions import SubscribeOptions

from vaarweg.config.command_keys import public_text
from vaarweg.interfaces.fleet import topics
from vaarweg.interfaces.fleet.commands import COMMAND_LASTS_S, AnyCommand, sealed
from vaarweg.interfaces.fleet.session import Broker, BrokerSession, KeptSession, OnMessage
from vaarweg.shore.records import Clock

PROBE_EVERY_S = 1.0


class StationLink:
    def __init__(
        self, broker: Broker, key: Ed25519PrivateKey, clock: Clock, on_message: OnMessage, now_s: float
    ) -> None:
        self._key, self._clock, self._on_message = key, clock, on_message
        self.public_key = public_text(key)
        # Hard to guess, because the broker drops a client when another connects under its identifier.
        self._kept = KeptSession(broker, f"vaarweg-shore-{secrets.token_hex(8)}", self._receive)
        self._session: BrokerSession | None = None
        self.changed_s = now_s  # when the link last came or went
        self.alive_s = self.changed_s  # the last sign of life from the broker

    @property
    def connected(self) -> bool:
        return self._session is not None

    async def run(self) -> None:
        """Keeps the link up until cancelled."""
        await self._kept.run(self._listen)

    async def send_command(self, command: AnyCommand) -> None:
        """Signs it and tries once. Only the ship's answer shows that it arrived, even if the link breaks."""
        if self._session:
            topic, payload = topics.command_topic(command.mmsi), sealed(command, self._key)
            with suppress(aiomqtt.MqttError):
                await self._session.publish(topic, payload, 1, lasts_s=math.ceil(COMMAND_LASTS_S))

    async def _listen(self, session: BrokerSession) -> None:
        # Retained messages come in one burst, and at QoS 1 a broker drops what overflows its queue.
        retained = [topics.passage_topic("+"), topics.presence_topic("+")]
        await session.subscribe(retained, SubscribeOptions(qos=0))
        await session.subscribe([topics.answer_topic("+")], _not_retained(qos=1))
        await session.subscribe([topics.report_topic("+")], _not_retained(qos=0))
        self._kept.established()
        self._session = session
        self.changed_s = self.alive_s = self._clock()
        try:
            while True:
                seen_s = self.alive_s
                await asyncio.sleep(PROBE_EVERY_S)
                if self.alive_s == seen_s:
                    # A silent fleet, or a hung broker? Subscribing again asks, and needs no further rights.
                    asked_s = self._clock()
                    await session.subscribe([topics.answer_topic("+")], _not_retained(qos=1))
                    self.alive_s = asked_s
        finally:
            self._session, self.changed_s = None, self._clock()

    def _receive(self, topic: str, payload: bytes) -> None:
        self.alive_s = self._clock()
        self._on_message(topic, payload)


def _not_retained(qos: int) -> SubscribeOptions:
    return SubscribeOptions(qos=qos, retainHandling=SubscribeOptions.RETAIN_DO_NOT_SEND)
