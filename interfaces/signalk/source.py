"""A Signal K server as a sensor source, and as a place to show alarms."""

import re
from collections.abc import Mapping

from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig, SignalKSettings, SourceSettings
from vaarweg.interfaces.signalk.decoder import SignalKDecoder
from vaarweg.interfaces.signalk.notifications import Notifications
from vaarweg.interfaces.signalk.stream import Stream
from vaarweg.interfaces.signalk.token import token_in
from vaarweg.interfaces.signals import ShownAlarm
from vaarweg.interfaces.sources import SourceListener

MOST_RECORDED_CHARS = 4000
_SENTENCE_START = re.compile(r"[$!](?=[A-Z])")


class SignalKSource:
    def __init__(self, settings: SourceSettings, config: ShipConfig, listener: SourceListener) -> None:
        own = settings.signalk or SignalKSettings()
        try:
            if own.token_file:
                token_in(own.token_file)
        except InputError as error:
            raise InputError(f"source {settings.name}: signalk.token_file: {error}") from None
        notifications, self._listener = Notifications(), listener
        self._decoder = decoder = SignalKDecoder(config.origin.frame(), notifications.hear)
        self._stream = Stream(
            settings.url,
            own.token_file,
            notifications.restart,
            self._hear,
            lambda: decoder.server_time(listener.now()),
        )
        self.skipped, self.unused, self.dropped = decoder.skipped, decoder.unused, self._stream.dropped
        self.about_the_ship = decoder.about
        self.notifier = SignalKNotifier(settings.name, self._stream, notifications) if own.notify else None

    @property
    def fault(self) -> str | None:
        return self._stream.fault

    async def run(self) -> None:
        await self._stream.run()

    def _hear(self, text: str) -> None:
        if (news := self._decoder.decode(self._listener.now(), text)) is not None:
            # The autopilot's adapter overhears this text, and a ship's name must not pass for a sentence.
            text = _SENTENCE_START.sub(lambda found: f"\\u{ord(found[0]):04x}", text[:MOST_RECORDED_CHARS])
            self._listener.hear(text, news)


class SignalKNotifier:
    def __init__(self, name: str, stream: Stream, notifications: Notifications) -> None:
        self._name, self._stream, self._notifications = name, stream, notifications

    @property
    def fault(self) -> str | None:
        if self._stream.fault:
            return f"source {self._name}: {self._stream.fault}"
        if self._notifications.refused:
            return f"source {self._name} takes no notifications. Give it a token that may write"
        return None

    def show(self, now_s: float, alarms: Mapping[str, ShownAlarm]) -> None:
        """Called five times a second. Until then nothing is sent."""
        if not self._stream.fault and (delta := self._notifications.delta(now_s, alarms)):
            self._stream.send(delta)
