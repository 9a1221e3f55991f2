"""An autopilot that takes its heading as HTC, HSC or APB, and a throttle controller beside it."""

import asyncio
import math
import time

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.interfaces.autopilots import OVERRIDE_LASTS_S
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea import sentences
from vaarweg.nautical.vessel import Fix, Order

WRITERS = {"HTC": sentences.htc, "HSC": sentences.hsc, "APB": sentences.apb}
BY_RUDDER = ("M", "R")  # the steering modes manual and rudder control, which we never select


class NmeaAutopilot:
    takes_thrust = False

    def __init__(self, config: ShipConfig) -> None:
        if (settings := config.autopilot) is None:
            raise InputError("autopilot: is missing.")
        self._write, self._magnetic = WRITERS[settings.sentence], settings.magnetic
        self._variation = math.radians(config.vessel.variation_deg or 0.0) if settings.magnetic else 0.0
        self._overridden_until_s, self._astern_mps = -math.inf, config.vessel.max_astern_mps
        self._reports_the_helm = False
        self._steering = Connection(settings.url, self.overhear)
        self._connections = {"autopilot": self._steering}
        self._throttle = self._steering if settings.throttle_url else None
        if settings.throttle_url and settings.throttle_url != settings.url:
            self._throttle = self._connections["throttle"] = Connection(settings.throttle_url)

    @property
    def takes_speed(self) -> bool:
        return self._throttle is not None

    @property
    def fault(self) -> str | None:
        faults = [f"{name} at {to.url}: {to.fault}" for name, to in self._connections.items() if to.fault]
        return "; ".join(faults) or None

    @property
    def overridden(self) -> bool:
        return time.monotonic() < self._overridden_until_s

    @property
    def caveat(self) -> str | None:
        """What `vaarweg check` warns of."""
        if self._reports_the_helm:
            return None
        unseen = "Run `vaarweg disengage` when you take the helm: it sends no HTD to report that"
        return f"{unseen}. Over UDP it may even be off" if self._steering.url.startswith("udp") else unseen

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            for connection in self._connections.values():
                tasks.create_task(connection.run())

    def observe(self, fix: Fix | None) -> None:
        """It has a compass of its own."""

    def steer(self, order: Order) -> None:
        self._send_heading(order.heading)
        if self._throttle:
            self._throttle.send(sentences.speed_order(max(order.speed_mps, -self._astern_mps)))

    def release(self) -> None:
        self._send_heading(None)
        if self._throttle:
            self._throttle.send(sentences.speed_order(None))

    def _send_heading(self, heading: float | None) -> None:
        """With none, the last one is withdrawn, so that the ship does not keep turning towards it."""
        # Even a withdrawal selects a steering mode, which after a take-over is the helmsman's.
        if (line := self._sentence_for(heading)) and not self.overridden:
            self._steering.send(line)

    def _sentence_for(self, heading: float | None) -> str | None:
        return self._write(None if heading is None else heading - self._variation, self._magnetic)

    def overhear(self, line: str) -> None:
        if fields := sentences.fields_in(line, "HTD"):
            self._reports_the_helm = True
            override, _, _, mode, *_ = *fields, "", "", ""
            if override == "A" or mode in BY_RUDDER:
                self._overridden_until_s = time.monotonic() + OVERRIDE_LASTS_S
