"""An alarm contact on a Modbus device of its own, whatever the autopilot is."""

import asyncio
import itertools

from vaarweg.config.alarms import AlarmRelaySettings
from vaarweg.interfaces.autopilots.modbus.link import ModbusLink, heartbeat_words, linked
from vaarweg.interfaces.connections.connection import RETRY_S, reason_for


class ModbusAlarmRelay:
    """It writes only when the daemon's loop calls it, so that the device's watchdog notices a hang."""

    def __init__(self, settings: AlarmRelaySettings) -> None:
        self._settings = settings
        self._fault: str | None = "not connected"
        self._write_failed = False
        self._sounds = False
        self._called = asyncio.Event()

    @property
    def fault(self) -> str | None:
        return self._fault and f"alarm relay at {self._settings.url}: {self._fault}"

    def sound(self, on: bool) -> None:
        self._sounds = on
        self._called.set()

    async def run(self) -> None:
        settings = self._settings
        while True:
            try:
                async with linked(settings.url, settings.device_id, settings.timeout_s) as link:
                    await link.read(settings.outputs.values())  # shows a wrong address without switching
                    if not self._write_failed:  # a device may answer reads, and refuse every write
                        self._fault = None
                    await self._write(link)
            except Exception as error:  # serial drivers raise more than OSError
                self._fault = reason_for(error)
            await asyncio.sleep(RETRY_S)

    async def _write(self, link: ModbusLink) -> None:
        alarm, heartbeat = self._settings.alarm, self._settings.heartbeat
        for count in itertools.count(1):
            await self._called.wait()
            self._called.clear()
            self._write_failed = True
            await link.write([alarm], {alarm: alarm.encode(self._sounds)})
            if heartbeat:
                await link.write([heartbeat], heartbeat_words(heartbeat, count))
            self._write_failed, self._fault = False, None
