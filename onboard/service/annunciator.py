"""Passes the alarms on to the ship's own alarm system: as NMEA sentences, to a relay, and to Signal K."""

import asyncio
from collections import Counter
from collections.abc import Callable, Sequence

from vaarweg.config.alarms import AlarmSettings
from vaarweg.interfaces.autopilots import Autopilot
from vaarweg.interfaces.signals import AlarmRelay, Notifier, ShownAlarm
from vaarweg.interfaces.signals.alr import AlarmState, AlrLink
from vaarweg.onboard.supervision.alarms import KINDS, AlarmPanel


class Annunciator:
    def __init__(
        self,
        settings: AlarmSettings,
        autopilot: Autopilot | None,
        panel: AlarmPanel,
        acknowledge: Callable[[str], object],
        notifiers: Callable[[], Sequence[Notifier]] = tuple,  # of the sources, which a reload can change
    ) -> None:
        self._notifiers = notifiers
        self._panel, self._acknowledge = panel, acknowledge
        self._sentences = AlrLink(settings.url, self._take_ack) if settings.url else None
        self._relays: list[AlarmRelay] = []
        if relay := getattr(autopilot, "alarm_relay", None):
            self._relays.append(relay)
        if settings.modbus:
            from vaarweg.interfaces.autopilots.modbus.alarm_relay import ModbusAlarmRelay  # loads pymodbus

            self._relays.append(ModbusAlarmRelay(settings.modbus))
        self.outputs = [each for each in (self._sentences, *self._relays) if each]
        self._failed = False

    @property
    def fault(self) -> str | None:
        return "; ".join(each.fault for each in (*self.outputs, *self._notifiers()) if each.fault) or None

    @property
    def dropped(self) -> Counter[str]:
        return self._sentences.dropped if self._sentences else Counter()

    async def run(self) -> None:
        """This alone sends nothing."""
        async with asyncio.TaskGroup() as tasks:
            for output in self.outputs:
                tasks.create_task(output.run())

    def announce(self, now_s: float) -> None:
        """At each beat of the daemon's loop, so that silence means that it has stopped."""
        sounding = self._panel.unacknowledged
        for relay in self._relays:
            relay.sound(self._failed or bool(sounding))
        for notifier in self._notifiers():
            shown = self._panel.shown
            notifier.show(now_s, {x.name: ShownAlarm(x.level, x.text, x.name in sounding) for x in shown})
        if self._sentences:
            states = [
                AlarmState(
                    KINDS[each.name].number, each.time_s, each.active, each.name not in sounding, each.text
                )
                for each in self._panel.shown
            ]
            self._sentences.show(now_s, states)

    def fail(self) -> None:
        """The daemon cannot go on, and may no longer be able to raise an alarm."""
        self._failed = True
        for relay in self._relays:
            relay.sound(True)

    def _take_ack(self, number: int) -> bool:
        """Any other ACK may be meant for another device, and must not count as the skipper's answer."""
        name = next((each for each in self._panel.unacknowledged if KINDS[each].number == number), None)
        if name:
            self._acknowledge(name)
        return name is not None
