"""Operates the blue sign and the horn while Vaarweg steers, and keeps the last sound for reports."""

import asyncio
import logging
from collections.abc import Callable
from itertools import groupby

from vaarweg.interfaces.fleet.reports import ReportedSound
from vaarweg.interfaces.signals import Relay
from vaarweg.interfaces.signals.horn import Horn
from vaarweg.onboard.events import Signalled
from vaarweg.onboard.service.clock import Clock

REPEAT_S = 0.2
BLASTS = {"L": "long", "S": "short", "V": "very short"}

log = logging.getLogger(__name__)


class Signaller:
    def __init__(self, relay: Relay | None, clock: Clock, steering: Callable[[], bool]) -> None:
        self._relay, self._clock, self._steering = relay, clock, steering
        self._horn = Horn()
        self._blue_sign = False
        self._last_sound: tuple[Signalled, bool] | None = None

    @property
    def fault(self) -> str | None:
        return self._relay.fault if self._relay else None

    @property
    def relayed(self) -> bool:
        """Otherwise the signals are advice, for the crew to give."""
        return self._relay is not None and self._relay.fault is None and self._steering()

    def last_sound(self, now_s: float) -> ReportedSound | None:
        if self._last_sound is None:
            return None
        given, sounded = self._last_sound
        age_s = round(max(0.0, now_s - given.time_s), 1)
        return ReportedSound(sound=given.sound, age_s=age_s, sounded=sounded)

    def take(self, signalled: Signalled) -> None:
        by = "" if self.relayed else " (advice)"
        if signalled.blue_sign != self._blue_sign:
            self._blue_sign = bool(signalled.blue_sign)
            log.info("Blue sign %s%s.", "on" if self._blue_sign else "off", by)
        if signalled.sound:
            sounded = self.relayed and self._horn.give(self._clock(), signalled.sound)
            self._last_sound = signalled, sounded
            remark = "" if sounded else by or " (horn busy)"
            log.info("Sound signal: %s%s.", in_words(signalled.sound), remark)
        self.switch()

    def switch(self) -> None:
        self._switch(self._clock())

    async def run(self) -> None:
        if self._relay is None:
            return
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._relay.run())
            try:
                while True:
                    self._switch(now_s := self._clock())
                    next_s = min(now_s + REPEAT_S, self._horn.next_change_s(now_s))
                    await asyncio.sleep(next_s - self._clock() + 1e-3)
            finally:
                self._relay.switch(blue_sign=False, horn=False)

    def _switch(self, now_s: float) -> None:
        if not self.relayed:  # what is left of a signal would mean something else
            self._horn.hush(now_s)
        if self._relay:
            self._relay.switch(self._blue_sign and self.relayed, self._horn.sounds(now_s))


def in_words(sound: str) -> str:
    """As in "2 long, 1 short"."""
    return ", ".join(f"{len(list(run))} {BLASTS[blast]}" for blast, run in groupby(sound))
