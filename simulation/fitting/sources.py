"""Tells the three kinds of record apart by what is in them."""

import math
from itertools import islice
from pathlib import Path

from vaarweg.config.errors import InputError
from vaarweg.interfaces.ais.log import lines_of
from vaarweg.interfaces.nmea.decoder import SENTENCE
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.fitting.heard import logged_samples, recorded_samples
from vaarweg.simulation.fitting.tabled import tabled_samples
from vaarweg.simulation.fitting.trial import Trial, trial_of

SQLITE = b"SQLite format 3\0"
LINES_TO_TELL = 200


def read_trial(path: Path, between_s: tuple[float, float] = (0, math.inf)) -> Trial:
    """Raises InputError."""
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):  # reading a pipe or a device could block
            raise InputError(f"{path}: is not an ordinary file. Save the record in one.")
        if path.is_dir() or _is_database(path):
            samples = recorded_samples(Recording(path))
        else:
            samples = logged_samples(path) if _is_log(path) else tabled_samples(path)
        return trial_of(samples, str(path), between_s)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def _is_database(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(SQLITE)) == SQLITE


def _is_log(path: Path) -> bool:
    found = (SENTENCE.search(line) for line in islice(lines_of(path), LINES_TO_TELL))
    return any(sentence and sentence["sum"] for sentence in found)
