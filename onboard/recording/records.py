"""Values as JSON and back, exactly. These names and their fields are the recording's format."""

import dataclasses
import json
from collections.abc import Mapping
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from vaarweg.guidance.risk import Ellipse
from vaarweg.nautical.convoys import Sight
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.messages import Intention, PositionReport, RadarReport, StaticReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Order
from vaarweg.onboard.events import Decision, DutyTaken, Failed, Heard, Notice, Signalled
from vaarweg.onboard.supervision.alarms import Alarm
from vaarweg.onboard.supervision.events import Beat, Command, ModeChanged, SpeedLimit

FORMAT_VERSION = 1


@dataclasses.dataclass(frozen=True)
class Sentence:
    """A line as a source gave it."""

    time_s: float
    source: str
    text: str


@dataclasses.dataclass(frozen=True)
class Answered:
    """The worker answered in time. Replay works the answer out again."""

    time_s: float
    number: int


@dataclasses.dataclass(frozen=True)
class Rerouted:
    """She took another route. Replay makes the passage again."""

    time_s: float
    config: str  # JSON, as at the head of a part


INPUTS = {
    "beat": Beat,
    "command": Command,
    "speed_limit": SpeedLimit,
    "rerouted": Rerouted,
    "position": PositionReport,
    "static": StaticReport,
    "radar": RadarReport,
    "scan": Scan,
    "heard": Heard,
    "answered": Answered,
    "failed": Failed,
}
OUTPUTS = {
    "order": Order,
    "intention": Intention,
    "decision": Decision,
    "duty": DutyTaken,
    "notice": Notice,
    "signal": Signalled,
    "mode": ModeChanged,
    "alarm": Alarm,
}
TYPES: dict[str, type] = {"sentence": Sentence, **INPUTS, **OUTPUTS}
KINDS = {kind: name for name, kind in TYPES.items()}


def to_json(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def from_json(kind: str, text: str) -> Any:
    return _typed(TYPES[kind], json.loads(text))


def _plain(value: Any) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    kind: type = type(value)
    return (
        sorted(value)
        if isinstance(value, frozenset)
        else {name: getattr(value, name) for name in _fields(kind)}
    )


@cache
def _fields(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}


def _typed(kind: Any, value: Any) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None else _typed(arguments[0], value)
    if kind in (int, float, str) and not isinstance(value, str if kind is str else int | float):
        raise TypeError(f"{value!r:.40} is no {kind.__name__}")
    if origin is Mapping:
        return {int(key): _typed(arguments[1], each) for key, each in value.items()}
    if origin is frozenset:
        return frozenset(value)
    if origin is tuple and arguments[0] is Ellipse:
        return tuple(Ellipse(*each) for each in value)
    if origin is tuple and arguments[0] is Sight:
        return tuple(_typed(Sight, each) for each in value)
    if kind is Point:
        return Point(*(_typed(float, each) for each in value))
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        return kind(**{name: _typed(_fields(kind)[name], each) for name, each in value.items()})
    if isinstance(kind, type) and issubclass(kind, Enum):
        return kind(value)
    return np.array([*value], float) if kind == Floats else value
