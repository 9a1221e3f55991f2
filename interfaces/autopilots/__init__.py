"""Adapters between orders and steering gear."""

from typing import Protocol

from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.signals import Relay
from vaarweg.interfaces.signals.nmea import NmeaRelay
from vaarweg.nautical.vessel import Fix, Order

OVERRIDE_LASTS_S = 3.0  # after the device last said so, so that the briefest touch of the helm counts


class Autopilot(Protocol):
    """Registered under the entry point `vaarweg.autopilots`, and constructed from a `ShipConfig`."""

    @property
    def takes_speed(self) -> bool:
        """If not, the speed order is only advice."""

    @property
    def takes_thrust(self) -> bool:
        """Whether it carries out `Order.thrust`."""

    @property
    def fault(self) -> str | None:
        """Why orders cannot reach it now, or None when they can."""

    @property
    def overridden(self) -> bool:
        """Whether it says that someone has taken the helm."""

    async def run(self) -> None:
        """Keep the connection up until cancelled. It never steers by itself."""

    def overhear(self, line: str) -> None:
        """A line from one of the sensors' connections, on which it may report too."""

    def observe(self, fix: Fix | None) -> None:
        """The ship's state, before each order. Here and in orders, headings are from true north."""

    def steer(self, order: Order) -> None:
        """Send one order without waiting. With no heading, only the speed is ordered."""

    def release(self) -> None:
        """Say that we no longer steer, without waiting."""


def relay_of(config: ShipConfig, autopilot: Autopilot | None) -> Relay | None:
    """The one under `[signals]`, or else the adapter's own `relay`, if it has one."""
    return NmeaRelay(config.signals.url) if config.signals else getattr(autopilot, "relay", None)
