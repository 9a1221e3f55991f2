"""Checking a name and a password without holding up the fleet's reports."""

import asyncio
import hmac
import logging
import math
import secrets
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from vaarweg.shore.access.accounts import LONGEST_NAME, Account, Roster, plain_name
from vaarweg.shore.access.attempts import Attempts
from vaarweg.shore.access.passwords import DUMMY_HASH, as_bytes
from vaarweg.shore.refusal import RefusedError

HASHES_AT_ONCE = 2
MOST_WAITING = 16

log = logging.getLogger(__name__)


class Logins:
    def __init__(self, roster: Roster, clock: Callable[[], float]) -> None:
        self._roster, self._attempts = roster, Attempts(clock)
        self._hashers = ThreadPoolExecutor(HASHES_AT_ONCE, "passwords")
        self._waiting = 0
        # A quick digest of each password that has passed, because a scraper sends it with every request.
        self._digest_key = secrets.token_bytes(32)
        self._passed: dict[str, bytes] = {}

    async def verify(self, address: str, name: str, password: str) -> Account:
        """Raises RefusedError."""
        name = plain_name(name)[: LONGEST_NAME + 1]
        account = self._roster.accounts().get(name)
        stored = account.password if account else DUMMY_HASH
        digest = hmac.digest(self._digest_key, stored.scrypt.encode() + as_bytes(password), "sha256")
        # The limits come before the quick comparison, which would otherwise answer guesses without limit.
        if wait_s := self._attempts.wait_s(address, name, digest):
            sentence = f"Too many attempts with a wrong password. Try again in {math.ceil(wait_s)} s."
            raise RefusedError(429, "too_many_attempts", sentence, wait_s)
        if self._waiting >= MOST_WAITING and not self._attempts.is_familiar(address, name):
            raise RefusedError(429, "too_many_attempts", "Too many are logging in. Try again shortly.", 2)
        attempt = self._attempts.begin(address, name, digest)
        right = hmac.compare_digest(digest, self._passed.get(name, b""))
        if not right:
            self._waiting += 1
            try:
                right = await asyncio.wrap_future(self._hashers.submit(stored.matches, password))
            finally:
                self._waiting -= 1
        if not (right and account and self._roster.holds(account)):
            # An unknown name may be a password in the wrong field.
            log.warning("A login as %s from %s failed.", name if account else "an unknown name", address)
            raise RefusedError(401, "wrong_password", "The name or the password is wrong.")
        self._attempts.succeeded(attempt)
        self._passed[name] = digest
        return account

    def close(self) -> None:
        self._hashers.shutdown(wait=False, cancel_futures=True)
