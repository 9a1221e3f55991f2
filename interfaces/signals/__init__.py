"""The blue sign, the horn and the alarm, as contacts of a relay."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol


class Relay(Protocol):
    @property
    def fault(self) -> str | None:
        """None while it can be reached."""

    async def run(self) -> None:
        """Keep the connection up until cancelled. This alone switches nothing."""

    def switch(self, blue_sign: bool, horn: bool) -> None:
        """Called five times a second and at each change. It must not wait."""


class AlarmRelay(Protocol):
    @property
    def fault(self) -> str | None:
        """None while it can be reached."""

    async def run(self) -> None:
        """Keep the connection up until cancelled. This alone switches nothing."""

    def sound(self, on: bool) -> None:
        """Called five times a second. It must not wait."""


class ShownAlarm(NamedTuple):
    level: str
    text: str
    sounds: bool


class Notifier(Protocol):
    """The `notifier` of a sensor source that can also show alarms."""

    @property
    def fault(self) -> str | None:
        """None while they arrive."""

    def show(self, now_s: float, alarms: Mapping[str, ShownAlarm]) -> None:
        """Called five times a second, with the alarms by name. It must not wait."""
