"""A share in a wire, so that one port can be a source, a lidar and the autopilot."""

import asyncio
from collections.abc import Callable, Mapping
from typing import ClassVar

from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.mavlink.dialect import Message, dialect
from vaarweg.interfaces.mavlink.wire import Listener, Wire


class MavlinkLink:
    """The wire to an address is up for as long as any link to it runs."""

    _wires: ClassVar[dict[tuple[str, MavlinkSettings], tuple[Wire, asyncio.Task[None]]]] = {}

    def __init__(
        self,
        url: str,
        settings: MavlinkSettings,
        rates_hz: Mapping[str, float | None],
        hear: Callable[[Message], None],
        any_component: bool = False,
    ) -> None:
        dialect()  # so that a missing extra is told at the start
        self.url, self._key = url, (url, settings)
        self._listener = Listener(rates_hz, hear, any_component)
        self._wire: Wire | None = None
        self.dropped = self._listener.dropped

    @property
    def fault(self) -> str | None:
        """None while the flight controller is heard."""
        return self._wire.fault if self._wire else "not connected"

    def send(self, kind: str, **fields: object) -> None:
        if self._wire:
            self._wire.send(kind, **fields)

    async def run(self) -> None:
        if self._key not in self._wires:
            wire = Wire(*self._key)
            self._wires[self._key] = wire, asyncio.create_task(wire.run())
        wire, task = self._wires[self._key]
        wire.join(self._listener)
        self._wire = wire
        try:
            await asyncio.shield(task)
        finally:
            self._wire = None
            wire.listeners.remove(self._listener)
            if not wire.listeners:
                del self._wires[self._key]
                task.cancel()
                await asyncio.wait([task])
