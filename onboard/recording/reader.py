"""Reads a recorded voyage, also one that was cut off."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig
from vaarweg.onboard.recording.edition import edition
from vaarweg.onboard.recording.recorder import PART_FILES
from vaarweg.onboard.recording.records import FORMAT_VERSION, from_json

DAMAGED = ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError


class Recording:
    """Give the path of any part of a voyage, or of a folder for the latest voyage. Raises InputError."""

    def __init__(self, path: Path) -> None:
        if path.is_dir():
            path = max(path.glob(PART_FILES), default=path)
        if not path.is_file():
            raise InputError(f"{path}: no recording found. Name a voyage-*.sqlite file or its folder.")
        self.name = path.name.rsplit("-", 1)[0] if path.match(PART_FILES) else path.stem
        siblings = (part for part in path.parent.glob(PART_FILES) if part.name.rsplit("-", 1)[0] == self.name)
        self._parts = sorted({path, *siblings})
        if len(self._parts) > 1 and _is_blank(self._parts[-1]):  # cut off between two parts
            self._parts.pop()
        with _opened(self._parts[0]) as database:
            first, config, has_throttle = database.execute("SELECT * FROM voyage").fetchone() or (0, "{}", 0)
            self.config = validate(json.loads(config), ShipConfig, str(path))
            stamped = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'software'").fetchone()
            self.is_ours = bool(stamped) and (edition(),) in database.execute("SELECT * FROM software")
        self.has_throttle = bool(has_throttle)
        self.has_beginning = first == 1  # if not, the first part was deleted to stay within the quota

    def records(
        self, kinds: Collection[str], on_progress: Callable[[float], None] | None = None
    ) -> Iterator[Any]:
        """In the order in which they happened."""
        for done, part in enumerate(self._parts):
            with _opened(part) as database:
                (last,) = database.execute("SELECT max(id) FROM records").fetchone()
                for number, kind, text in database.execute("SELECT id, kind, data FROM records ORDER BY id"):
                    if kind in kinds:
                        yield from_json(kind, text)
                    if on_progress and number % 1000 == 0:
                        on_progress((done + number / last) / len(self._parts))


def _is_blank(part: Path) -> bool:
    with _opened(part) as database:
        return database.execute("SELECT 1 FROM sqlite_master WHERE name = 'records'").fetchone() is None


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT_VERSION:
                raise InputError(f"{path}: has format {version}, which needs a later Vaarweg.")
            yield database
    except (sqlite3.Error, *DAMAGED) as error:
        raise InputError(f"{path}: cannot be read as a recording: {error}. Use an undamaged copy.") from None
