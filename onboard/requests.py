"""Slow work leaves the core as a request, and comes back as an event. Each request has a deadline."""

from collections.abc import Callable, Generator
from typing import TypeAlias, TypeVar

from vaarweg.guidance.tuning import Tuning
from vaarweg.onboard.events import Answer, Failed, Request
from vaarweg.onboard.logbook import Logbook

LASTS_PERIODS = 0.5

Result = TypeVar("Result")
Waits: TypeAlias = Generator[None, None, Result]  # it yields for as long as it has to wait


class Requests:
    """One is open at a time."""

    def __init__(self, logbook: Logbook, tuning: Tuning) -> None:
        self._logbook, self._lasts_s = logbook, LASTS_PERIODS * tuning.period_s
        self._count = 0
        self._open: Request | None = None
        self._answer: Answer | None = None

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def ask(self, request: Callable[[int, float], Request]) -> Waits[Answer]:
        """`request` makes it from its number and its deadline."""
        self._count += 1
        self._open, self._answer = request(self._count, self._logbook.now_s + self._lasts_s), None
        self._logbook.add(self._open)
        while self._answer is None:
            yield
        return self._answer

    def take(self, answer: Answer) -> bool:
        """False if it comes too late."""
        if self._open is None or self._open.number != answer.number:
            return False
        self._open, self._answer = None, answer
        return True

    def expire(self) -> bool:
        now_s, request = self._logbook.now_s, self._open
        if request is None or now_s < request.deadline_s:
            return False
        return self.take(Failed(now_s, request.number, "no answer in time"))

    def pause(self) -> None:
        self._open = None
