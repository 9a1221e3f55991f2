"""Collects the outputs of the chain's steps, and the conditions that need an alarm."""

from vaarweg.onboard.events import Notice, Output, Topic


class Logbook:
    def __init__(self) -> None:
        self.now_s = 0.0  # of the event being handled
        self.conditions: dict[str, str] = {}  # the reason for each alarm that should be active, by its name
        self._outputs: list[Output] = []

    def add(self, *outputs: Output) -> None:
        self._outputs += outputs

    def notice(self, topic: Topic, text: str) -> None:
        self.add(Notice(self.now_s, topic, text))

    def report(self, alarm: str, reason: str | None) -> None:
        """None clears it."""
        if reason:
            self.conditions[alarm] = reason
        else:
            self.conditions.pop(alarm, None)

    def take(self) -> list[Output]:
        outputs, self._outputs = self._outputs, []
        return outputs
