"""The flight controller's parameters. They are only ever read."""

import math

from vaarweg.interfaces.mavlink.dialect import Message
from vaarweg.interfaces.mavlink.link import MavlinkLink

UNANSWERED_AGAIN_S = 1.0
ANSWERED_AGAIN_S = 5.0  # someone may change one from a ground station
MOST_AT_ONCE = 8  # ArduPilot's queue is short


class BoatSetupError(Exception):
    """Why the boat cannot be steered with its present settings."""


class Parameters:
    def __init__(self) -> None:
        self._values: dict[str, float] = {}
        self._asked_s: dict[str, float] = {}

    def get(self, *names: str) -> list[float | None]:
        """From now on they are asked for."""
        for name in names:
            self._asked_s.setdefault(name, -math.inf)
        return [self._values.get(name) for name in names]

    def require(self, *names: str) -> list[float]:
        for name, value in zip(names, self.get(*names), strict=True):
            if value is None:
                raise BoatSetupError(f"it has not sent its {name}")
        return [self._values[name] for name in names]

    def hear(self, message: Message) -> None:
        if message.param_id in self._asked_s and math.isfinite(message.param_value):
            self._values[message.param_id] = message.param_value

    def ask(self, link: MavlinkLink, now_s: float) -> None:
        waits_s = dict.fromkeys(self._values, ANSWERED_AGAIN_S)
        due = [x for x, at_s in self._asked_s.items() if now_s - at_s > waits_s.get(x, UNANSWERED_AGAIN_S)]
        for name in due[:MOST_AT_ONCE]:
            self._asked_s[name] = now_s
            link.send("PARAM_REQUEST_READ", param_id=name.encode(), param_index=-1)
