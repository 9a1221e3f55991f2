"""Froude's law: in a model, speeds and times go with the root of length, and accelerations stay."""

from typing import Any

POWERS = {"_m": 1.0, "_mps": 0.5, "_s": 0.5, "_t": 3.0, "route": 1.0, "centreline": 1.0}  # by a key's end
DIGITS = 7


def resized(value: Any, factor: float, key: str = "") -> Any:
    """A scenario or a part of one, with its lengths times `factor`. Its numbers are rounded to be read."""
    if isinstance(value, dict):
        return {name: resized(each, factor, name) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [resized(each, factor, key) for each in value]
    if not isinstance(value, float):
        return value
    power = next((power for end, power in POWERS.items() if key.endswith(end)), 0.0)
    return value if key in ("lat", "lon") else float(f"{value * factor**power:.{DIGITS}g}")
