"""Whole negotiations through the wire format and the inbox, on a link that does everything wrong."""

import heapq
import itertools
from collections import Counter
from dataclasses import replace

import pytest

from tests.builders import sailed
from tests.fleet import FRAME
from vaarweg.interfaces.fleet.inbox import Inbox
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.interfaces.fleet.topics import Cell, intention_topic
from vaarweg.nautical.messages import Intention
from vaarweg.onboard.events import Heard
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world.link import Link

EPOCH_S = 1.8e9
CLOCK_ERRORS_S = (0, 7, -4, 2.5)


def later(intention, by_s):
    tracks = {
        key: replace(track := getattr(intention, key), times=track.times + by_s)
        for key in ("track", "proposal")
    }
    return replace(intention, time_s=intention.time_s + by_s, **tracks)


class BadWeather(Link):
    """It loses, doubles and reorders. The second ship joins late, and the third falls silent."""

    dropped = None

    def __init__(self, settings, chance):
        super().__init__(settings, chance)
        self.chance, self.flying, self.numbers, self.inboxes = chance, [], itertools.count(), {}

    def send(self, message, receivers):
        if not isinstance(message, Intention):
            return super().send(message, receivers)
        index = message.mmsi % 10 - 1
        if (index == 1 and message.time_s < 21) or (index == 2 and message.time_s > 101):
            return None
        shifted = later(message, EPOCH_S + CLOCK_ERRORS_S[index])
        payload = IntentionMessage.of(shifted, FRAME, "boot", shifted.time_s).model_dump_json().encode()
        for mmsi in receivers:
            for _ in range(self.chance.choice((0, 1, 1, 2))):
                due_s = message.time_s + self.chance.uniform(0, 3)
                heapq.heappush(self.flying, (due_s, next(self.numbers), mmsi, message.mmsi, payload))
        return None

    def deliveries(self, now_s):
        yield from super().deliveries(now_s)
        while self.flying and self.flying[0][0] <= now_s:
            *_, mmsi, sender, payload = heapq.heappop(self.flying)
            inbox = self.inboxes.setdefault(mmsi, Inbox(mmsi, FRAME))
            inbox.dropped = self.dropped
            if intention := inbox.receive(EPOCH_S + now_s, intention_topic(Cell(0, 0), sender), payload):
                yield mmsi, Heard(now_s, later(intention, -EPOCH_S))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", ["four-ships", "deadlock"])
def test_four_ships_still_clear_a_crossing(monkeypatch, name, seed):
    monkeypatch.setattr("vaarweg.simulation.world.simulator.Link", BadWeather)
    monkeypatch.setattr(BadWeather, "dropped", Counter())
    scenario = load_scenario(name)
    _, summary = sailed(replace(scenario, settings=scenario.settings.model_copy(update={"seed": seed})))
    assert summary.faults == []
    assert summary.least_clearance_m > 4
    assert BadWeather.dropped["duplicate"] > 0 < BadWeather.dropped["reordered"]
