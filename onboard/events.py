"""What goes into the core, and what comes out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from vaarweg.guidance.planning import Alternatives, Plan, Proposal, Situation
from vaarweg.guidance.risk import Spending
from vaarweg.guidance.routing.passage import Passage
from vaarweg.nautical.duties import Duty
from vaarweg.nautical.messages import AisReport, Intention, RadarReport
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.traffic_rules.ruling import Encounter

LASTS_PERIODS = 8.0  # an intention
RETRACTION_LASTS_S = 1.0


@dataclass(frozen=True)
class Beat:
    """The own ship's fix and the state of its equipment. A fault is given as its reason."""

    time_s: float
    fix: Fix | None  # without a heading, its course over the ground may stand in: only for advice
    has_position: bool = True
    has_heading: bool = True
    autopilot_fault: str | None = None
    overridden: bool = False
    planner_ready: bool = True
    broker_fault: str | None = None
    recorder_fault: str | None = None
    poor_visibility: bool = False
    relay_fault: str | None = None
    ais_fault: str | None = None
    ais_doubt: str | None = None  # it may have failed, which is for whoever keeps the lookout to judge
    radar_doubt: str | None = None
    clock_fault: str | None = None
    alarm_output_fault: str | None = None
    restarted: str | None = None  # in the first beat: how the last run ended, if it was steering
    ending: bool = False  # the program has been told to stop


@dataclass(frozen=True)
class Tick:
    """Time has passed. It brings an order, and starts whatever is due."""

    time_s: float


@dataclass(frozen=True)
class Heard:
    time_s: float  # of arrival
    intention: Intention


@dataclass(frozen=True)
class Light:
    """A span or a gate shows green, or no longer does."""

    time_s: float
    id: str  # of the `Span` or the `Gate`
    green: bool


class Action(StrEnum):
    ENGAGE = "engage"
    DISENGAGE = "disengage"
    STOP = "stop"
    PROCEED = "proceed"  # the next bridge or gate is open, or the wait is over
    ACKNOWLEDGE = "acknowledge"  # silences the alarms, and answers the skipper check


@dataclass(frozen=True)
class Command:
    time_s: float
    action: Action
    ashore: str | None = None  # the operator's name, when it is not given aboard
    alarm: str | None = None  # the name of the only one to acknowledge


@dataclass(frozen=True)
class SpeedLimit:
    time_s: float
    speed_mps: float | None  # through the water. None lifts it
    ashore: str


@dataclass(frozen=True)
class Reroute:
    time_s: float
    passage: Passage


@dataclass(frozen=True)
class Reply:
    accepted: bool
    text: str


class Throttle(StrEnum):
    FREE = "free"  # the planner chooses the speed
    MANUAL = "manual"  # someone else does, so the plan counts on the present speed
    STOP = "stop"
    STOP_CLEAR = "stop_clear"  # but not in the way of another ship: a hull that brakes hardly steers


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
    alternatives: Alternatives | None = None  # when the guard may refuse the proposal


@dataclass(frozen=True)
class Failed:
    """A request raised an error or ran out of time."""

    time_s: float
    number: int
    reason: str
    alternatives: Alternatives | None = None
    error: str | None = None  # a mistake in the plugin, with its file and line. None if it only found no plan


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
    conflict: bool  # the route at full speed would come inside the margin of a ship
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
    WATERS = "waters"  # the ship has come under other rules
    WAITING = "waiting"
    MODE = "mode"  # only in a report


@dataclass(frozen=True)
class Notice:
    """Something for the log. The text is a sentence about our own ship."""

    time_s: float
    topic: Topic
    text: str


class Mode(StrEnum):
    ADVISORY = "advisory"
    ENGAGED = "engaged"
    SAFE_STOP = "safe_stop"


@dataclass(frozen=True)
class ModeChanged:
    time_s: float
    mode: Mode
    reason: str


class Level(StrEnum):
    CAUTION = "caution"  # know this
    WARNING = "warning"  # attend to it soon
    ALARM = "alarm"  # act now


@dataclass(frozen=True)
class Alarm:
    time_s: float  # when it was raised, or cleared
    name: str
    level: Level
    text: str
    active: bool = True


Request: TypeAlias = RulingRequest | PlanRequest
Answer: TypeAlias = Ruled | Planned | Failed
Event: TypeAlias = (
    Beat | Tick | AisReport | RadarReport | Scan | Heard | Light | Answer | Command | SpeedLimit | Reroute
)
Record: TypeAlias = Decision | DutyTaken | Signalled | Notice | ModeChanged | Alarm
Output: TypeAlias = Order | Intention | Request | Reply | Record
