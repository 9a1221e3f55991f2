"""The radio link between simulated ships."""

import random
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from vaarweg.nautical.messages import AisReport, Intention
from vaarweg.onboard.events import Event, Heard
from vaarweg.simulation.scenarios.scenario_file import LinkSettings


class Link:
    """Each receiver loses each message by chance, and gets the rest after a delay."""

    def __init__(self, settings: LinkSettings, chance: random.Random) -> None:
        self._settings, self._chance = settings, chance
        self._in_flight: deque[tuple[float, int, AisReport | Intention]] = deque()
        self.sent = self.lost = 0

    def send(self, message: AisReport | Intention, receivers: Iterable[int]) -> None:
        outages = self._settings.outages_s if isinstance(message, Intention) else ()
        down = any(from_s <= message.time_s < to_s for from_s, to_s in outages)
        down = down or self._settings.is_black(message.time_s)
        for mmsi in receivers:
            if mmsi == message.mmsi:
                continue
            self.sent += 1
            if self._chance.random() < self._settings.loss or down:
                self.lost += 1
            else:
                self._in_flight.append((message.time_s + self._settings.delay_s, mmsi, message))

    def deliveries(self, now_s: float) -> Iterator[tuple[int, Event]]:
        """Those due by now, including any that are sent in reply meanwhile."""
        while self._in_flight and self._in_flight[0][0] <= now_s:
            _, mmsi, message = self._in_flight.popleft()
            if isinstance(message, Intention):
                yield mmsi, Heard(now_s, message)
            else:  # AIS has no date of its own, so a late report looks fresh
                yield mmsi, replace(message, time_s=now_s)
