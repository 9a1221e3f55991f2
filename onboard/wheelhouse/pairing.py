"""The screens that may watch and command the ship, each let in once with a code from someone aboard."""

import asyncio
import hashlib
import logging
import os
import secrets
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

CODE_DIGITS = 8
CODE_LASTS_S = 300.0
GUESSES = 5  # for one code, from all devices together
MOST_PAIRED = 16

log = logging.getLogger(__name__)


class PairedScreen(BaseModel):
    number: int
    name: str
    since: str  # the date


class PairingStatus(BaseModel):
    screens: list[PairedScreen] = []
    saving: bool = False
    fault: str | None = None  # of the file


class _Stored(BaseModel):
    version: Literal[1] = 1
    last_number: int = 0
    screens: dict[str, PairedScreen] = {}  # by the SHA-256 of their tokens


class Pairings:
    """A change holds at once. The file follows in a thread, so that a slow disk never delays an order."""

    def __init__(self, path: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._path, self._clock, self._stored = path, clock, _Stored()
        self._code, self._code_ends_s, self._guesses_left = "", 0.0, 0
        self._saving: asyncio.Task[None] | None = None
        self._fault: str | None = None
        try:
            self._stored = _Stored.model_validate_json(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, ValidationError) as error:
            why = error.strerror if isinstance(error, OSError) else "it is damaged, or of a later version"
            self._fail(f"{path} cannot be read: {why}. Pair each screen again.")

    @property
    def status(self) -> PairingStatus:
        screens = list(self._stored.screens.values())
        return PairingStatus(screens=screens, saving=self._saving is not None, fault=self._fault)

    @property
    def is_full(self) -> bool:
        return len(self._stored.screens) >= MOST_PAIRED

    def new_code(self) -> str:
        """It takes the place of the last."""
        self._code = f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}d}"
        self._code_ends_s, self._guesses_left = self._clock() + CODE_LASTS_S, GUESSES
        return self._code

    def pair(self, code: str, name: str) -> str | None:
        """The new screen's token, if the code is right."""
        if self._guesses_left <= 0 or self._clock() > self._code_ends_s:
            return None
        self._guesses_left -= 1
        if not secrets.compare_digest(_digest("".join(code.split())), _digest(self._code)):
            log.warning("A wrong pairing code was given. %d more may be tried.", self._guesses_left)
            return None
        self._guesses_left, token = 0, secrets.token_urlsafe(32)
        self._stored.last_number = number = self._stored.last_number + 1
        name = "".join(filter(str.isprintable, name)).strip() or "tablet"
        today = f"{datetime.now(UTC):%Y-%m-%d}"
        self._stored.screens[_digest(token)] = PairedScreen(number=number, name=name, since=today)
        log.info("Screen %d (%s) is paired.", number, name)
        self._save_soon()
        return token

    def screen_of(self, token: str) -> PairedScreen | None:
        return self._stored.screens.get(_digest(token))

    def revoke(self, number: int | None) -> list[PairedScreen]:
        """One, or with None all, and any code that is still open."""
        gone = {key: each for key, each in self._stored.screens.items() if number in (None, each.number)}
        for key, screen in gone.items():
            del self._stored.screens[key]
            log.info("Screen %d (%s) is no longer paired.", screen.number, screen.name)
        if number is None:
            self._guesses_left = 0
        if gone or (self._fault and number is None):
            self._save_soon()
        return list(gone.values())

    async def saved(self) -> None:
        if self._saving:
            await asyncio.shield(self._saving)

    def _save_soon(self) -> None:
        self._saving = self._saving or asyncio.create_task(self._save())

    async def _save(self) -> None:
        written = None
        try:
            while written != (text := self._stored.model_dump_json(indent=2)):
                await asyncio.to_thread(self._write, written := text)
            self._fault = None
        except OSError as error:
            self._fail(f"{self._path} cannot be written: {error.strerror}. A restart undoes the last change.")
        finally:
            self._saving = None

    def _write(self, text: str) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        draft = self._path.with_suffix(".new")
        with open(draft, "w", encoding="utf-8", opener=lambda path, how: os.open(path, how, 0o600)) as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._path)

    def _fail(self, fault: str) -> None:
        self._fault = fault
        log.error("%s", fault)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
