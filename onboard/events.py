"""What goes into `Pilot`, and what comes out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from vaarweg.guidance.planning import Plan, Proposal, Situation
from vaarweg.guidance.risk import Spending
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.messages import AisReport, Intention, RadarReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.traffic_rules.ruling import Encounter


@dataclass(frozen=True)
class Tick:
    """Time has passed. It brings an order, and starts whatever is due."""

    time_s: float


@dataclass(frozen=True)
class Heard:
    time_s: float  # of arrival
    intention: Intention


class Throttle(StrEnum):
    FREE = "free"  # the planner chooses her speed
    MANUAL = "manual"  # someone else does, so the plan counts on her present speed
    STOP = "stop"


@dataclass(frozen=True)
class RulingRequest:
    number: int
    deadline_s: float
    encounters: tuple[Encounter, ...]


@dataclass(frozen=True)
class PlanRequest:
    number: int
    deadline_s: float
    situation: Situation
    last_round: Proposal | None


@dataclass(frozen=True)
class Ruled:
    time_s: float
    number: int
    duties: tuple[Duty, ...]  # in the order of the request's encounters


@dataclass(frozen=True)
class Planned:
    time_s: float
    number: int
    proposal: Proposal


@dataclass(frozen=True)
class Failed:
    """A request raised an error or ran out of time."""

    time_s: float
    number: int
    reason: str


class Source(StrEnum):
    ROUTE = "route"  # nothing was in the way
    OPTIMISER = "optimiser"
    FALLBACK = "fallback"


@dataclass(frozen=True)
class Decision:
    """The plan that steers from now on. One for each round of each cycle."""

    time_s: float
    cycle: int
    plan: Plan
    source: Source
    conflict: bool  # her route at full speed would take her inside the margin of a ship
    consensus_gap_m: float  # the most that the shared track differs from the planned one
    planner_failed: bool = False  # it raised an error or ran out of time
    risk: Spending | None = None  # with a risk budget


@dataclass(frozen=True)
class DutyTaken:
    time_s: float
    other: int
    duty: Duty


@dataclass(frozen=True)
class Signalled:
    """The blue sign has changed, or a sound is to be given once."""

    time_s: float
    blue_sign: bool
    sound: str = ""


class Topic(StrEnum):
    DEADLOCK = "deadlock"
    LAST_MOMENT = "last_moment"
    DEPARTURE = "departure"  # from the traffic rules
    ALARM = "alarm"
    WATERS = "waters"  # she has come under other rules
    MODE = "mode"  # only in a replay


@dataclass(frozen=True)
class Notice:
    """Something for the log. The text is a sentence about our own ship."""

    time_s: float
    topic: Topic
    text: str


Request: TypeAlias = RulingRequest | PlanRequest
Answer: TypeAlias = Ruled | Planned | Failed
Event: TypeAlias = Tick | Fix | AisReport | RadarReport | Scan | Heard | Answer
Output: TypeAlias = Order | Intention | Request | Decision | DutyTaken | Signalled | Notice
