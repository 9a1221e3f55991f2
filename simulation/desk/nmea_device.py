"""The NMEA autopilot and throttle controller, on the same network as her instruments."""

from collections.abc import Callable

from vaarweg.nautical.messages import AisReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.devices import Tables
from vaarweg.simulation.desk.gear import Gear
from vaarweg.simulation.desk.multiplexer import Multiplexer


class NmeaDevice:
    def __init__(self, gear: Gear, network: Multiplexer, now_s: Callable[[], float]) -> None:
        self._gear, self._network, self._now_s = gear, network, now_s

    @property
    def following(self) -> bool:
        return self.demand_at(self._now_s()).heading is not None

    async def open(self) -> Tables:
        return {"autopilot": {"url": self._network.url, "throttle_url": self._network.url}}

    async def close(self) -> None:
        """The desk closes the network."""

    def demand_at(self, now_s: float) -> Order:
        return self._gear.order_at(now_s)

    def report(self, traffic: list[AisReport]) -> None:
        """Its HTD goes out with her instruments."""

    def take_over(self) -> None:
        self._gear.take_over(self._now_s())

    def hand_back(self) -> None:
        self._gear.overridden = False

    async def unplug(self) -> None:
        await self._network.close()

    async def plug_in(self) -> None:
        await self._network.open(self._network.port)
