"""The access token. It is read for each connection, and no message ever shows it."""

import re
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.config.text import read_text

MAX_BYTES = 1_000_000
_PASTED = re.compile(r"""["'“”]?(?:(?:Bearer|JWT)\s+)?([A-Za-z0-9._~+/=-]{8,4096})["'“”]?""")


def token_in(path: Path) -> str:
    """Raises InputError."""
    if not (found := _PASTED.fullmatch(read_text(path, MAX_BYTES).strip())):
        raise InputError(
            f"{path}: should hold the Signal K server's access token, on one line, and nothing else."
        )
    return found[1]
