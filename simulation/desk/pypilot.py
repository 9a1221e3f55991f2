"""A simulated pypilot, after its nmea.py and sensors.py, with a throttle controller beside it."""

import math
from dataclasses import replace

from vaarweg.config.errors import InputError
from vaarweg.interfaces.nmea.sentences import SPEED_ORDER, fields_of, sentence
from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.devices import Device, Installation, Tables
from vaarweg.simulation.desk.gear import Gear
from vaarweg.simulation.desk.server import Multiplexer

EVERY_S = 0.5  # it takes APB, and gives its heading, no more often
DEGREES_PER_MILE_OFF, MOST_MILES_OFF = 300.0, 0.15


class SimulatedPypilot(Device):
    """It starts engaged in nav mode. It has no watchdog, and never says that someone has the helm."""

    def __init__(self, aboard: Installation) -> None:
        if aboard.drive:
            raise InputError("drive: pypilot takes no levers. Choose another autopilot.")
        super().__init__(aboard)
        self.engaged = True
        self.command: float | None = None
        self.unreadable = 0  # APB sentences
        self._throttle = Gear(aboard.ship.state.speed_mps)
        self._network = Multiplexer(self._hear, list)
        self._taken_s = self._reported_s = -math.inf

    @property
    def following(self) -> bool:
        return self.engaged and self.command is not None

    async def open(self) -> Tables:
        self._closing.push_async_callback(self._network.close)
        await self._network.open(self.port)
        return {"autopilot": {"kind": "pypilot", "url": self._network.url, "throttle_url": self._network.url}}

    def demand_at(self, now_s: float) -> Order:
        return replace(self._throttle.order_at(now_s), heading=self.command)

    def take_over(self) -> None:
        self.engaged, self.command = False, None
        self._throttle.take_over(self._aboard.now_s())

    def hand_back(self) -> None:
        self.engaged, self._throttle.overridden = True, False

    def report(self, traffic: list[AisReport]) -> None:
        now_s, ship = self._aboard.now_s(), self._aboard.ship
        if now_s - self._reported_s > EVERY_S:
            self._reported_s = now_s
            heading = ship.state.heading - self._aboard.frame.north_at(ship.state.position)
            self._network.send(
                [
                    sentence("APXDR", "A", "0.000", "D", "PTCH"),
                    sentence("APXDR", "A", "0.000", "D", "ROLL"),
                    sentence("APHDM", f"{math.degrees(heading) % 360:.3f}", "M"),
                    sentence("APROT", f"{math.degrees(ship.rate_of_turn):.3f}", "A"),  # a second
                ]
            )

    async def unplug(self) -> None:
        await self._network.close()

    async def plug_in(self) -> None:
        await self._network.open(self._network.port)

    def _hear(self, line: str) -> None:
        address, *fields = fields_of(line) or [""]
        if address == SPEED_ORDER:
            self._throttle.hear(self._aboard.now_s(), line)
        elif address[2:] == "APB":
            try:
                self._take(float(fields[12]), fields[13], float(fields[2]), fields[3])
            except (ValueError, IndexError):
                self.unreadable += 1

    def _take(self, degrees: float, north: str, miles_off: float, side: str) -> None:
        """It reads neither of the flags that say whether the sentence is valid."""
        now_s = self._aboard.now_s()
        if now_s - self._taken_s >= EVERY_S:
            self._taken_s = now_s
            degrees += DEGREES_PER_MILE_OFF * min(miles_off, MOST_MILES_OFF) * (-1 if side == "L" else 1)
            if self.engaged and north != "M" and math.isfinite(degrees):
                self.command = math.radians(degrees)
