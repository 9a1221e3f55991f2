"""How often a password may be guessed."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

WINDOW_S = 60.0
PER_ADDRESS = 5
REPEATS = 5  # of one guess, which counts once against the other limits
PER_ACCOUNT = 20  # more than one address may try, so that one outsider cannot lock an account
FAMILIAR_ADDRESSES = 32  # for each account


class LoginAttempt(NamedTuple):
    address: str
    name: str
    guess: bytes  # a digest of the password
    time_s: float


class Attempts:
    """An attempt counts from its start, or many at once would all pass. One that succeeds is removed."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._recent = deque[LoginAttempt]()  # each costs a hash, which bounds their number
        self._familiar: dict[str, list[str]] = {}

    def wait_s(self, address: str, name: str, guess: bytes) -> float:
        """At an address from which it has logged in, only an account's own failures there count."""
        since_s = self._clock() - WINDOW_S
        while self._recent and self._recent[0].time_s <= since_s:
            self._recent.popleft()
        repeats = [each for each in self._recent if each[:3] == (address, name, guess)]
        # A script that keeps sending an old password learns nothing, and must not lock its neighbours out.
        guesses = sorted({each[:3]: each for each in self._recent}.values(), key=lambda each: each.time_s)
        from_here = [each for each in guesses if each.address == address]
        limits = [(repeats, REPEATS), ([each for each in from_here if each.name == name], PER_ADDRESS)]
        if not self.is_familiar(address, name):
            limits += [(from_here, PER_ADDRESS), ([x for x in guesses if x.name == name], PER_ACCOUNT)]
        return max((made[-most].time_s - since_s for made, most in limits if len(made) >= most), default=0.0)

    def is_familiar(self, address: str, name: str) -> bool:
        return address in self._familiar.get(name, ())

    def begin(self, address: str, name: str, guess: bytes) -> LoginAttempt:
        self._recent.append(LoginAttempt(address, name, guess, self._clock()))
        return self._recent[-1]

    def succeeded(self, attempt: LoginAttempt) -> None:
        with suppress(ValueError):  # it took longer than the window
            self._recent.remove(attempt)
        others = [each for each in self._familiar.get(attempt.name, ()) if each != attempt.address]
        self._familiar[attempt.name] = [attempt.address, *others][:FAMILIAR_ADDRESSES]
