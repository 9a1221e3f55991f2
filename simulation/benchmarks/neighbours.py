"""Simulated ships with real cores, which negotiate over a real broker in real time."""

import asyncio
import random
from dataclasses import replace

from vaarweg.config.settings import Origin
from vaarweg.config.ship import MqttSettings
from vaarweg.guidance.routing.passage import Passage
from vaarweg.interfaces.fleet.link import FleetLink
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.core import Core
from vaarweg.onboard.events import Action, Beat, Command, Event, Heard, PlanRequest, RulingRequest, Tick
from vaarweg.onboard.service.clock import Clock, steady_utc
from vaarweg.simulation.benchmarks.planner import converging_ships
from vaarweg.simulation.scenarios.scenario import Scenario
from vaarweg.simulation.world.simulator import Participant

STEP_S = 0.5


def sail_neighbours(count: int, origin: Origin, broker_url: str, start_s: float, end_s: float) -> None:
    """All but the first of the planner benchmark's ships, between two Unix times."""
    scenario, clock = converging_ships(count, 0, "fairway"), steady_utc()

    async def sail_all() -> None:
        await asyncio.sleep(start_s - clock())
        ships = [
            BenchmarkShip(scenario, passage, origin, broker_url, clock) for passage in scenario.passages[1:]
        ]
        async with asyncio.TaskGroup() as tasks:
            links = [tasks.create_task(ship.link.run()) for ship in ships]
            while clock() < end_s:
                await asyncio.sleep(STEP_S - clock() % STEP_S)
                for ship in ships:
                    ship.step()
            for link in links:
                link.cancel()

    asyncio.run(sail_all())


class BenchmarkShip:
    def __init__(
        self, scenario: Scenario, passage: Passage, origin: Origin, broker_url: str, clock: Clock
    ) -> None:
        self._worker, self._clock = scenario.worker, clock
        self._core = Core(passage, scenario.rounds, scenario.law)
        self._vessel = Participant(passage, None, random.Random(0))
        self._vessel.ship.state = replace(self._vessel.ship.state, time_s=clock())
        self.link = FleetLink(
            MqttSettings(url=broker_url), passage.vessel.mmsi, origin.frame(), clock, self._hear
        )

    def step(self) -> None:
        ship, now_s = self._vessel.ship, self._clock()
        while ship.state.time_s < now_s:
            ship.advance(self._vessel.order, min(now_s, ship.state.time_s + STEP_S))
        self._tell(Beat(now_s, ship.state))
        self._tell(Command(now_s, Action.ENGAGE))
        self._tell(Tick(now_s))

    def _hear(self, intention: Intention) -> None:
        self._tell(Heard(self._clock(), intention))

    def _tell(self, event: Event) -> None:
        for output in self._core.handle(event):
            if isinstance(output, Order):
                self._vessel.order = output
            elif isinstance(output, Intention):
                self.link.publish(output)
            elif isinstance(output, PlanRequest | RulingRequest):
                self._tell(self._worker.answer(output, self._clock()))
