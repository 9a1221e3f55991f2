"""The broker, and the ships that are heard through it."""

import asyncio
import random
from contextlib import asynccontextmanager
from dataclasses import replace

import aiomqtt
import pytest

from tests.builders import duty
from tests.faults.rig import on_trial, oncoming, passes_clear
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.onboard.events import Mode
from vaarweg.simulation.sea_trial.trial import OWN_MMSI


class MortalBus(Bus):
    def __init__(self):
        super().__init__()
        self.dead = asyncio.Event()

    @asynccontextmanager
    async def session(self, *arguments):
        if self.dead.is_set():
            await self._lost()
        async with super().session(*arguments) as session:
            session.until_lost = self._lost
            yield session

    async def _lost(self):
        await self.dead.wait()
        raise aiomqtt.MqttError("gone")


def shifted(plan, east_m=0.0, later_s=0.0, stretch=1.0):
    track = plan.track
    north = track.north[0] + stretch * (track.north - track.north[0])
    track = replace(track, times=track.times + later_s, east=track.east + east_m, north=north)
    return replace(plan, time_s=plan.time_s + later_s, track=track, proposal=track)


@on_trial
async def test_when_the_broker_is_lost_the_ship_avoids_a_peer_by_ais(trial):
    trial.bus = MortalBus()
    async with trial.under_way():
        other = oncoming(trial, cooperates=True)
        await trial.sail(10)
        assert trial.status.peers == [other.name]
        trial.bus.dead.set()
        assert "broker" in await passes_clear(trial, other)
        assert (trial.status.mode, trial.status.peers) == (Mode.ENGAGED, [])


@on_trial
async def test_garbage_and_a_flood_from_the_broker_are_dropped_and_a_peer_is_still_heard(trial):
    chance = random.Random(0)
    async with trial.under_way():
        other = oncoming(trial, cooperates=True)
        await trial.sail(5)
        for _ in range(40):
            for _ in range(500):
                await trial.session.publish(trial.topic_of(chance.randrange(1, 10**8)), chance.randbytes(50))
            await trial.sail(1)
        status = trial.status
        assert status.peers == [other.name]
        assert status.dropped["flooding"] > status.dropped["malformed"] > 0
        assert status.dropped["flooding"] + status.dropped["malformed"] == 20_000
        await passes_clear(trial, other)


@pytest.mark.parametrize(("error_s", "heard"), [(-20, True), (20, True), (-3600, False), (3600, False)])
@on_trial
async def test_a_peer_with_a_wrong_clock_is_corrected_or_counts_as_silent(trial, error_s, heard):
    trial.on_the_air = lambda plan: shifted(plan, later_s=error_s)
    async with trial.under_way():
        other = oncoming(trial, cooperates=True)
        await trial.sail(25)
        assert trial.status.peers == [other.name] * heard
        await passes_clear(trial, other)


@pytest.mark.parametrize("lie", [{"east_m": -45.0}, {"stretch": 100.0}], ids=["elsewhere", "impossible"])
@on_trial
async def test_a_peer_with_a_false_plan_is_avoided_as_a_silent_ship(trial, lie):
    trial.on_the_air = lambda plan: shifted(plan, **lie)
    async with trial.under_way():
        other = oncoming(trial, cooperates=True)
        await trial.sail(25)
        assert trial.status.peers == []
        await passes_clear(trial, other)


@on_trial
async def test_a_peer_that_always_promises_to_turn_away_and_never_does_is_avoided(trial):
    """Each plan begins where the peer really is, so no one report contradicts it."""
    trial.on_the_air = lambda plan: shifted(plan, east_m=-(plan.track.times - plan.time_s).clip(0, 60) * 0.7)
    async with trial.under_way():
        await passes_clear(trial, oncoming(trial, cooperates=True))


@pytest.mark.parametrize("role", Role)
@on_trial
async def test_a_peer_that_claims_a_false_role_and_holds_on_is_avoided(trial, role):
    """The peer is on the wrong side and must give way. Its MMSI is the lower, so its ruling holds."""
    async with trial.under_way():
        claim = {OWN_MMSI: duty(role, Approach.HEAD_ON, Side.PORT)}
        await passes_clear(trial, oncoming(trial, cooperates=True, duties=claim))
