"""Intentions to and from other ships: over MQTT, and over AIS at a lower rate."""

import asyncio
import logging
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.ais import intentions as ais_intentions
from vaarweg.interfaces.ais.intentions.receipts import REFUSED, Receipts
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.fleet.link import FleetLink
from vaarweg.interfaces.fleet.session import Broker
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.identities import LocalId
from vaarweg.nautical.messages import Intention
from vaarweg.onboard.events import RETRACTION_LASTS_S, Heard
from vaarweg.onboard.service.clock import Clock

RETRY_AFTER_S = 5.0  # when the transponder has refused a broadcast

log = logging.getLogger(__name__)


class Radio:
    def __init__(
        self,
        config: ShipConfig,
        clock: Clock,
        on_heard: Callable[[Heard], object],
        broker: Broker | None = None,
    ) -> None:
        self._clock, self._on_heard, self._frame = clock, on_heard, config.origin.frame()
        mqtt, mmsi = config.mqtt, config.vessel.mmsi
        self._link = FleetLink(mqtt, mmsi, self._frame, clock, self._hear_on_mqtt, broker) if mqtt else None
        url, self._ais_every_s = config.ais.send_intentions_to, config.ais.every_s
        self._transponder = Connection(url, self.overhear) if url else None
        self._sent_on_ais_s = -math.inf
        self._plan_is_on_ais = False
        self._unsent: Counter[str] = Counter()
        self._receipts, self._may_retry = Receipts(self._unsent), True
        self._on_mqtt_until_s: dict[int, float] = {}

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for part in (self._link, self._transponder):
                if part:
                    tasks.create_task(part.run())

    @property
    def broker_connected(self) -> bool | None:
        return self._link.connected if self._link else None

    @property
    def dropped(self) -> Counter[str]:
        self._receipts.give_up(self._clock())
        return sum((part.dropped for part in (self._link, self._transponder) if part), self._unsent)

    def clock_ahead_s(self, now_s: float) -> list[float]:
        return self._link.clock_ahead_s(now_s) if self._link else []

    def listen_around(self, position: Point) -> None:
        """Also in advisory mode, when the ship sends nothing."""
        if self._link:
            self._link.listen_around(position)

    def send(self, intention: Intention) -> None:
        # A radar target's number is ours alone, and means nothing to another ship.
        duties = {mmsi: duty for mmsi, duty in intention.duties.items() if not isinstance(mmsi, LocalId)}
        cannot_clear = frozenset(mmsi for mmsi in intention.cannot_clear if not isinstance(mmsi, LocalId))
        terms = {mmsi: values for mmsi, values in intention.terms.items() if not isinstance(mmsi, LocalId)}
        intention = replace(intention, duties=duties, terms=terms, cannot_clear=cannot_clear)
        if self._link:
            self._link.publish(intention)
        every_s = self._ais_every_s
        if intention.expires_in_s <= RETRACTION_LASTS_S:  # on AIS a plan holds for a few of its intervals
            due, every_s, self._plan_is_on_ais = self._plan_is_on_ais, RETRACTION_LASTS_S, False
        else:
            due = intention.settled and intention.time_s >= self._sent_on_ais_s + every_s
            self._plan_is_on_ais |= due
        if self._transponder and due:
            self._sent_on_ais_s = intention.time_s
            try:
                sentences = ais_intentions.encode(intention, self._frame, every_s=every_s)
            except ValueError:
                self._unsent["intention that does not fit AIS"] += 1
                return
            for sentence in sentences:
                self._transponder.send(sentence)
                self._receipts.expect(self._clock(), sentence)

    def overhear(self, line: str) -> None:
        """From the transponder, or from a source that carries its answers.

        A refused plan is tried again early, but not twice in a row: some transponders refuse them all.
        """
        if self._receipts.refuses(line):
            if self._unsent[REFUSED] == 1:
                log.warning("Check the AIS transponder: it refused an intention. Any more are only counted.")
            if self._may_retry:
                self._sent_on_ais_s += RETRY_AFTER_S - self._ais_every_s
            self._may_retry = not self._may_retry

    def hear_on_ais(self, intention: Intention) -> None:
        """It is coarser and older, so it counts only while the broker brings nothing from that ship."""
        if self._clock() >= self._on_mqtt_until_s.get(intention.mmsi, -math.inf):
            self._on_heard(Heard(self._clock(), intention))

    def _hear_on_mqtt(self, intention: Intention) -> None:
        now_s = self._clock()
        self._on_mqtt_until_s = {mmsi: t for mmsi, t in self._on_mqtt_until_s.items() if t > now_s}
        self._on_mqtt_until_s[intention.mmsi] = intention.time_s + intention.expires_in_s / 2
        self._on_heard(Heard(now_s, intention))
