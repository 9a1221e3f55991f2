"""Passwords are kept as salted scrypt hashes."""

import hashlib
import hmac
import secrets
import unicodedata
from typing import Self

from pydantic import Field

from vaarweg.config.documents import Settings
from vaarweg.config.errors import InputError

SHORTEST, LONGEST = 10, 256


class PasswordHash(Settings):
    salt: str = Field(pattern=r"^[0-9a-f]{32}$")
    scrypt: str = Field(pattern=r"^[0-9a-f]{64}$")

    @classmethod
    def of(cls, password: str) -> Self:
        """Raises InputError for a password that is not fit for use."""
        if not SHORTEST <= len(password) <= LONGEST:
            raise InputError(f"The password should have from {SHORTEST} to {LONGEST} characters.")
        if any(unicodedata.category(character) in ("Cc", "Cs") for character in password):
            raise InputError("The password should be one line of UTF-8, with no control characters.")
        salt = secrets.token_hex(16)
        return cls(salt=salt, scrypt=_scrypt(password, salt))

    def matches(self, password: str) -> bool:
        return hmac.compare_digest(self.scrypt, _scrypt(password, self.salt))


# Stands in for an unknown name, so that the time of the answer does not tell which names exist.
DUMMY_HASH = PasswordHash(salt=secrets.token_hex(16), scrypt=secrets.token_hex(32))


def as_bytes(password: str) -> bytes:
    """The same however a keyboard composes its accents."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


def _scrypt(password: str, salt: str) -> str:
    """It takes 32 MiB. The cost is part of version 1 of the accounts file."""
    secret, salt_bytes = as_bytes(password), bytes.fromhex(salt)
    return hashlib.scrypt(secret, salt=salt_bytes, n=2**15, r=8, p=3, maxmem=2**26, dklen=32).hex()
