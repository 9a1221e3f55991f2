"""The accounts file: reading it, changing it, and following it while the station runs."""

import fcntl
import logging
import os
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from vaarweg.config.documents import Settings, load, validate
from vaarweg.config.errors import InputError
from vaarweg.config.shore import AccountRole
from vaarweg.shore.access.passwords import PasswordHash

LONGEST_NAME = 40

log = logging.getLogger(__name__)


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip())


class Account(Settings):
    name: str = Field(min_length=1, max_length=LONGEST_NAME)
    role: AccountRole
    password: PasswordHash

    @field_validator("name")
    @classmethod
    def _fits_http_basic(cls, name: str) -> str:
        if ":" in name or not name.isprintable():
            raise ValueError("should have no colon or control character")
        return plain_name(name)


class _Document(Settings):
    version: Literal[1]
    accounts: list[Account] = Field(max_length=1000)

    @field_validator("accounts")
    @classmethod
    def _each_name_once(cls, accounts: list[Account]) -> list[Account]:
        for name, count in Counter(account.name for account in accounts).items():
            if count > 1:
                raise ValueError(f"{name} is given twice")
        return accounts


def read_accounts(path: Path) -> dict[str, Account]:
    """By name, and empty without a file. Raises InputError."""
    return {account.name: account for account in load(path, _Document).accounts} if _stamp(path) else {}


@contextmanager
def changing(path: Path) -> Iterator[dict[str, Account]]:
    """One change at a time, and a reader sees all of it or none. Raises InputError."""
    path = path.resolve()
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # A file of its own, because a running station holds the lock on the folder.
        lock = path.with_name(f".{path.name}.lock")
        with os.fdopen(os.open(lock, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o644)) as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            accounts = read_accounts(path)
            yield accounts
            document = validate({"version": 1, "accounts": [*accounts.values()]}, _Document, str(path))
            _replace(path, document.model_dump_json(indent=2) + "\n")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def _replace(path: Path, text: str) -> None:
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")  # with mode 0600
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            if os.geteuid() == 0:  # under sudo, the service's own user must still be able to read it
                owner = (path if path.exists() else path.parent).stat()
                os.fchown(descriptor, owner.st_uid, owner.st_gid)
            file.write(text)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)  # or a power cut could bring a removed account back
        finally:
            os.close(folder)
    finally:
        Path(draft).unlink(missing_ok=True)


def _stamp(path: Path) -> tuple[int, ...] | None:
    """Changes with the file. None only where there is surely no file, not even a link to one."""
    try:
        status = path.stat()
    except OSError as error:
        absent = isinstance(error, FileNotFoundError | NotADirectoryError) and not os.path.lexists(path)
        return None if absent else (error.errno or 0,)
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class Roster:
    """The accounts as they are now. Once there has been a file, a login is always needed."""

    def __init__(self, path: Path) -> None:
        """Raises InputError."""
        self._path, self._stamp = path, _stamp(path)
        self._accounts = read_accounts(path)
        self._in_force = bool(self._stamp or self._accounts)

    def in_force(self) -> bool:
        self._follow()
        return self._in_force

    def accounts(self) -> dict[str, Account]:
        self._follow()
        return self._accounts

    def holds(self, account: Account) -> Account | None:
        """With its present role. None once it is removed or has another password."""
        present = self.accounts().get(account.name)
        return present if present and present.password == account.password else None

    def _follow(self) -> None:
        if (stamp := _stamp(self._path)) == self._stamp:
            return
        self._stamp, self._in_force = stamp, True
        try:
            self._accounts = read_accounts(self._path)
        except InputError as error:
            self._accounts = {}
            log.error("%s", error)
        if not self._accounts:
            log.error("Nobody is let in until %s holds an account again.", self._path)
