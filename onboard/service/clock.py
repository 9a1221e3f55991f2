"""The daemon's time."""

import time
from collections.abc import Callable
from typing import TypeAlias

Clock: TypeAlias = Callable[[], float]


def steady_utc() -> Clock:
    """Unix seconds that never step, whatever happens to the system's clock from now on."""
    offset_s = time.time() - time.monotonic()
    return lambda: time.monotonic() + offset_s
