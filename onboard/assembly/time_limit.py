"""A rule set that cannot hang or end the program, whoever wrote it."""

import signal
import threading
import time
from collections.abc import Callable

from vaarweg.traffic_rules.ruling import Encounter, RuleSet, Ruling

LIMIT_S = 1.0
REST_S = 30.0
AGAIN_S = 0.05  # for a plugin that swallows the interruption


class RuleSetError(Exception):
    pass


class _Overdue(BaseException):
    """Not an Exception, so that a plugin's `except Exception` lets it through."""


class TimeLimitedRules:
    """After a hang it fails at once for a while, since each further try would cost the ship a second.

    Only the main thread can be interrupted, and not in compiled code. For that the daemon kills its worker.
    """

    def __init__(self, rules: RuleSet, limit_s: float = LIMIT_S, rest_s: float = REST_S) -> None:
        self.title, self.__wrapped__ = rules.title, rules  # an error is looked for in the plugin's source
        self._rules, self._limit_s, self._rest_s = rules, limit_s, rest_s
        self._resting_until_s = 0.0

    def decide(self, meeting: Encounter) -> Ruling:
        overdue = RuleSetError(f"{self.title} gave no ruling within {self._limit_s:g} s")
        if time.monotonic() < self._resting_until_s:
            raise overdue
        try:
            ruling = _within(self._limit_s, lambda: self._rules.decide(meeting))
        except _Overdue:
            self._resting_until_s = time.monotonic() + self._rest_s
            raise overdue from None
        except SystemExit as error:
            raise RuleSetError(f"{self.title} tried to end the program") from error
        if not isinstance(ruling, Ruling):
            raise RuleSetError(f"{self.title} answered with {type(ruling).__name__}, not with a Ruling")
        return ruling


def _within(limit_s: float, work: Callable[[], object]) -> object:
    """There is one real-time timer, which `signal.alarm` shares. Whoever had it gets it back."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    armed = True

    def interrupt(*_: object) -> None:
        if armed:
            raise _Overdue

    theirs_s, interval_s = signal.setitimer(signal.ITIMER_REAL, 0)
    due_s = time.monotonic() + theirs_s
    handler = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, limit_s, AGAIN_S)
        return work()
    finally:
        armed = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if theirs_s:
            signal.setitimer(signal.ITIMER_REAL, max(due_s - time.monotonic(), AGAIN_S), interval_s)
