"""What the station knows of a ship, an alarm and a command, and how the API shows each."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vaarweg.interfaces.fleet.commands import AnyCommandName

LISTED_FOR_S = 3600.0  # after a ship falls silent

Clock = Callable[[], float]  # seconds since 1970
Level = Literal["caution", "warning", "alarm"]


class ShipRecord(NamedTuple):
    """A report stays JSON from here on, so that it is encoded once however many consoles watch."""

    mmsi: int
    heard_s: float
    left_s: float | None  # when the broker said so
    report: str

    def shown(self, now_s: float) -> str:
        age_s, online = max(0.0, now_s - self.heard_s), self.left_s is None or now_s < self.left_s
        link = f'"heard_s":{self.heard_s:.3f},"link_age_s":{age_s:.3f},"online":{str(online).lower()}'
        return f"{self.report[:-1]},{link}}}"


@dataclass(frozen=True)
class AlarmRecord:
    id: int
    mmsi: int | None
    ship_name: str | None
    name: str
    origin: str  # the ship's boot and the time on its clock, or empty if the station raised it
    level: Level
    text: str
    raised_s: float
    cleared_s: float | None = None
    acknowledged_by: str | None = None
    acknowledged_s: float | None = None
    closed_s: float | None = None

    def shown(self) -> str:
        fields = {name: value for name, value in vars(self).items() if name not in ("origin", "closed_s")}
        return json.dumps(fields | {"open": self.closed_s is None})


@dataclass(frozen=True)
class CommandRecord:
    id: str
    number: int
    mmsi: int
    ship_name: str
    command: AnyCommandName
    speed_mps: float | None
    by: str
    sent_s: float
    state: Literal["sent", "accepted", "refused", "unanswered"] = "sent"
    answer: str | None = None
    answered_s: float | None = None

    def shown(self) -> str:
        return json.dumps({name: value for name, value in vars(self).items() if name != "number"})


def json_list(items: Iterable[str]) -> str:
    return f"[{','.join(items)}]"
