"""Ships on a real broker."""

import asyncio
import itertools
import time
from contextlib import asynccontextmanager, suppress

from tests.builders import NORTH, TIMES, intention, straight
from vaarweg.interfaces.fleet.link import FleetLink
from vaarweg.nautical.frames import LocalFrame

FRAME = LocalFrame(52.05, 5.05)


class Ship:
    def __init__(self, settings, mmsi, place=(0, 0), clock=time.time):
        self.mmsi, self.place, self.heard = mmsi, place, []
        self.link = FleetLink(settings, mmsi, FRAME, clock, self.heard.append)
        self._clock, self._sequence = clock, itertools.count()

    def speak(self):
        track = straight(self.place, NORTH, times=TIMES + self._clock())
        self.link.publish(intention(self.mmsi, track, sequence=next(self._sequence)))

    def has_heard(self, other, times=1):
        return sum(each.mmsi == other.mmsi for each in self.heard) >= times


@asynccontextmanager
async def linked(*ships):
    tasks = [asyncio.create_task(ship.link.run()) for ship in ships]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        for task in tasks:
            with suppress(asyncio.CancelledError):
                await task


async def until(condition, *speaking):
    async with asyncio.timeout(60):
        while not condition():
            for ship in speaking:
                ship.speak()
            await asyncio.sleep(0.05)
