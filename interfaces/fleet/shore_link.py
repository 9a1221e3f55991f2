"""Our ship's link to the shore. It has a session of its own, so that it can never hold up a negotiation."""

import asyncio
import secrets
from collections import deque
from collections.abc import Callable

from vaarweg.config.ship import ShoreSettings
from vaarweg.interfaces.fleet.command_gate import CommandGate, Obey
from vaarweg.interfaces.fleet.commands import CommandAnswer
from vaarweg.interfaces.fleet.reports import PassageReport, ShipReport
from vaarweg.interfaces.fleet.session import Broker, BrokerSession, KeptSession, only_new
from vaarweg.interfaces.fleet.topics import answer_topic, command_topic, passage_topic, report_topic

EXPIRES_S = 5  # a report, at the broker
ANSWERS_KEPT = 20


class ShoreLink:
    def __init__(
        self,
        broker: Broker,
        settings: ShoreSettings | None,
        mmsi: int,
        clock: Callable[[], float],
        obey: Obey,
    ) -> None:
        self._mmsi, self._clock = mmsi, clock
        self.passage: PassageReport | None = None
        self.boot_id = secrets.token_hex(8)
        self.gate = CommandGate(settings, self._mmsi, self.boot_id, obey)
        identifier = f"vaarweg-{self._mmsi}-shore-{secrets.token_hex(8)}"
        self._kept = KeptSession(broker, identifier, self._receive, quiet=True)
        self._report: ShipReport | None = None
        self._answers: deque[CommandAnswer] = deque(maxlen=ANSWERS_KEPT)
        self._changed = asyncio.Event()

    def publish(self, report: ShipReport) -> None:
        """Never blocks, and replaces one that is still waiting."""
        self._report = report
        self._changed.set()

    async def run(self) -> None:
        await self._kept.run(self._speak)

    async def _speak(self, session: BrokerSession) -> None:
        await session.subscribe([command_topic(self._mmsi)], only_new(qos=1))
        self._kept.established()
        passage_sent = None
        while True:
            self._changed.clear()
            if self.passage and passage_sent is not self.passage:
                passage_sent = self.passage
                await session.publish(passage_topic(self._mmsi), passage_sent.model_dump_json(), 1, True)
            while self._answers:
                await session.publish(answer_topic(self._mmsi), self._answers[0].model_dump_json(), qos=1)
                self._answers.popleft()
            report, self._report = self._report, None
            if report:
                await session.publish(report_topic(self._mmsi), report.model_dump_json(), lasts_s=EXPIRES_S)
            await self._changed.wait()

    def _receive(self, _topic: str, payload: bytes) -> None:
        asyncio.get_running_loop().call_soon(self._answer, payload)  # outside the MQTT library's callback

    def _answer(self, payload: bytes) -> None:
        if answer := self.gate.receive(self._clock(), payload):
            self._answers.append(answer)
            self._changed.set()
