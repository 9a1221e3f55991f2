"""Every autopilot adapter, wired to its simulated device and a boat: the rigs of the contract test."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import dataclass

from tests.builders import scenario_of
from tests.wiring import until
from vaarweg.config import plugins
from vaarweg.interfaces.autopilots import Autopilot
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.devices import Device

# A device in simulation.desk.devices, and the boat's drive. A line here puts an adapter through the contract.
GEAR = [
    ("nmea", None),
    ("modbus", None),
    ("modbus", "twin_thrusters"),
    ("modbus-rtu", None),
    ("modbus-rtu", "rudder_and_throttle"),
    ("mavlink", None),
    ("mavlink-serial", None),
    ("mavlink", "twin_thrusters"),
    ("mavlink-tcp", "rudder_and_throttle"),
]
NIMBLE = {"length_m": 1, "beam_m": 0.4, "speed_mps": 1.0, "min_turn_radius_m": 1.5}
POND = {
    "fairways": [{"centreline": [[0, -200], [0, 200]], "width_m": 200}],
    "ships": [
        {"name": "boat", "route": [[0, 0], [0, 150]], "max_accel_mps2": 0.5, "max_decel_mps2": 0.5, **NIMBLE}
    ],
}
BEAT_S, TURN_S = 0.1, 0.01


@dataclass
class Rig:
    """The boat starts northwards at 1 m/s."""

    adapter: Autopilot
    device: Device
    desk: Desk
    running: asyncio.Task

    @property
    def state(self):
        return self.desk.ships["boat"].state

    async def beat_until(self, holds, heading=None, speed_mps=None):
        """Turn the daemon's loop. With no speed, the daemon is in advisory mode."""
        async with asyncio.timeout(30):
            while not holds():
                self.adapter.observe(self.state)
                if speed_mps is not None:
                    self.adapter.steer(Order(self.state.time_s, heading, speed_mps))
                await asyncio.sleep(BEAT_S)

    def after(self, seconds):
        then_s = self.desk.now_s + seconds
        return lambda: self.desk.now_s > then_s

    async def pause(self, seconds):
        """In many turns of the loop, so that a stall cannot end it before what was sent has been read."""
        for _ in range(round(seconds / TURN_S)):
            await asyncio.sleep(TURN_S)

    async def engage(self, heading=0.0, speed_mps=1.0):
        await self.beat_until(lambda: self.device.following, heading, speed_mps)


@asynccontextmanager
async def rig(folder, autopilot, drive=None, change=lambda settings: None):
    """`change` may edit the `[autopilot]` table."""
    async with Desk(scenario_of(POND), autopilot=autopilot, drive=drive) as desk:
        change(desk.tables["boat"]["autopilot"])
        config = load_ship(ship_config(desk, "boat", folder / f"{autopilot}-{drive}"))
        adapter = plugins.create(plugins.AUTOPILOTS, config.autopilot.kind, "kind", config)
        running = asyncio.create_task(adapter.run())
        try:
            await until(lambda: adapter.fault is None)
            desk.start()
            yield Rig(adapter, desk.devices["boat"], desk, running)
        finally:
            running.cancel()
            await asyncio.wait([running])
        assert running.cancelled()


def side_by_side(trial, gears=GEAR):
    """Awaits `trial(autopilot, drive)` for all of them at once, because they spend their time waiting."""

    async def named(gear):
        try:
            await trial(*gear)
        except Exception as error:
            error.add_note(f"with {gear}")
            return error

    async def run():
        return await asyncio.gather(*map(named, gears))

    if failures := [error for error in asyncio.run(run()) if error]:
        raise ExceptionGroup("some adapters failed", failures)
