"""A simulated NMEA autopilot and throttle controller."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from vaarweg.interfaces.nmea.sentences import SPEED_ORDER, fields_of, htd, htd_in_manual
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk.devices import Device, Installation, Tables
from vaarweg.simulation.desk.server import Multiplexer

ORDER_LASTS_S = 2.0
MOST_KEPT = 20_000

Entry = TypeVar("Entry")


def keep(history: list[Entry], entry: Entry) -> None:
    """When it is full, the oldest quarter goes."""
    if len(history) >= MOST_KEPT:
        del history[: MOST_KEPT // 4]
    history.append(entry)


class Gear:
    """There is no variation on the desk, so magnetic and true headings are the same."""

    def __init__(self, speed_mps: float) -> None:
        self.received: list[Order] = []
        self.overridden = False
        self.in_manual = False  # by its mode switch, and not by the override tiller
        self._heading: float | None = None
        self._speed_mps = speed_mps
        self._heading_until_s = self._speed_until_s = math.inf
        self._speed_may_follow = False

    def order_at(self, now_s: float) -> Order:
        heading = self._heading if now_s <= self._heading_until_s else None
        return Order(now_s, heading, self._speed_mps if now_s <= self._speed_until_s else 0.0)

    def take_over(self, now_s: float) -> None:
        self._take_heading(now_s, "")
        self._release_throttle(now_s)
        self.overridden = True

    def status(self, now_s: float, heading: float) -> str:
        if self.overridden and self.in_manual:
            return htd_in_manual(0.0, heading)
        return htd(self.overridden, self.order_at(now_s).heading, heading)

    def set_by_hand(self, now_s: float, heading: float, speed_mps: float) -> None:
        self._heading, self._speed_mps = heading, speed_mps
        self._heading_until_s = self._speed_until_s = now_s + ORDER_LASTS_S

    def hear(self, now_s: float, line: str) -> None:
        address, *fields = fields_of(line) or [""]
        with suppress(ValueError):  # like a real device, it ignores what it cannot read
            match address if address == SPEED_ORDER else address[2:], fields:
                case "HTC", [_, _, _, mode, _, _, _, _, _, degrees, *_]:
                    self._take_heading(now_s, degrees if mode == "H" else "")
                case "HSC", [true_deg, _, magnetic_deg, *_]:
                    self._take_heading(now_s, true_deg or magnetic_deg)
                case "APB", [status, *_] if len(fields) >= 14:
                    self._take_heading(now_s, fields[12] if status == "A" else "")
                case "PVWGS", [speed, "A"]:
                    self._take_speed(now_s, _finite(speed))
                case "PVWGS", [_, "V"]:
                    self._release_throttle(now_s)

    def _take_heading(self, now_s: float, degrees: str) -> None:
        heading = math.radians(_finite(degrees)) if degrees else None
        if not self.overridden:
            self._heading, self._heading_until_s = heading, now_s + ORDER_LASTS_S
        self._speed_may_follow = heading is not None
        if heading is not None:
            keep(self.received, Order(now_s, heading, self._speed_mps))

    def _take_speed(self, now_s: float, speed_mps: float) -> None:
        if not self.overridden:
            self._speed_mps, self._speed_until_s = speed_mps, now_s + ORDER_LASTS_S
        if self._speed_may_follow:  # the two sentences are one order
            self.received[-1] = replace(self.received[-1], speed_mps=speed_mps)
        else:
            keep(self.received, Order(now_s, None, speed_mps))
        self._speed_may_follow = False

    def _release_throttle(self, now_s: float) -> None:
        self._speed_mps, self._speed_until_s = self.order_at(now_s).speed_mps, math.inf


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


class NmeaDevice(Device):
    """It shares the instruments' network. The desk sends its HTD, and closes that network."""

    def __init__(self, aboard: Installation, gear: Gear, network: Multiplexer) -> None:
        super().__init__(aboard)
        self._gear, self._network = gear, network

    @property
    def following(self) -> bool:
        return self.demand_at(self._aboard.now_s()).heading is not None

    async def open(self) -> Tables:
        return {"autopilot": {"url": self._network.url, "throttle_url": self._network.url}}

    def demand_at(self, now_s: float) -> Order:
        return self._gear.order_at(now_s)

    def take_over(self) -> None:
        self._gear.take_over(self._aboard.now_s())

    def switch_to_manual(self) -> None:
        """The other way to take the helm, which HTD does not report as an override."""
        self.take_over()
        self._gear.in_manual = True

    def hand_back(self) -> None:
        self._gear.overridden = self._gear.in_manual = False

    async def unplug(self) -> None:
        await self._network.close()

    async def plug_in(self) -> None:
        await self._network.open(self._network.port)
