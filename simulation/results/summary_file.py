"""The format of summary.json."""

from typing import Literal

from pydantic import BaseModel

from vaarweg.nautical.duties import Approach, Manner, Side
from vaarweg.onboard.events import Topic
from vaarweg.simulation.results.compliance import Finding
from vaarweg.simulation.world.steering import Move, SteeredBy


class RiskSummary(BaseModel):
    budget: float
    most_spent: float  # by any one plan
    cycles_over: int


class SpellSummary(BaseModel):
    from_s: float
    to_s: float
    by: SteeredBy


class ManoeuvreSummary(BaseModel):
    from_s: float
    to_s: float
    ship: str
    move: Move
    text: str
    constraint: str | None  # the kind that bound first. None for a safe stop, or if none did
    reason: str
    other: str | None  # the ship or the obstacle that it is for
    steered_s: dict[SteeredBy, int]  # the longest first


class ShipSummary(BaseModel):
    name: str
    mmsi: int
    control: str
    arrived_s: float | None
    delay: float | None  # as a share of the ship's time alone. A follower has none: its leader sets the speed
    cycles: int
    conflict_cycles: int
    fallback_cycles: int
    consensus_gap_m: float | None  # after the last round, the mean over the cycles that the optimiser steered
    risk: RiskSummary | None = None
    steered: list[SpellSummary] = []


class EncounterSummary(BaseModel):
    time_s: float
    ships: tuple[str, str]
    approach: Approach
    gives_way: str | None  # None when both act
    article: str
    conceded: bool
    manner: Manner
    inferred: bool
    pass_side: Side | None  # the side of the first ship on which the second is to pass
    text: str
    reason: str
    closest_s: float | None
    clearance_m: float | None


class ObjectSummary(BaseModel):
    """The nearest that any ship came to it."""

    name: str
    ship: str
    closest_s: float
    clearance_m: float


class NoticeSummary(BaseModel):
    time_s: float
    ship: str
    topic: Topic
    text: str


class SignalSummary(BaseModel):
    time_s: float
    ship: str
    blue_sign: bool
    sound: str  # a letter for each blast: L is long, S short and V very short


class LogSummary(BaseModel):
    lines: int
    reports: int
    skipped: dict[str, int]
    unused: dict[str, int] = {}  # sound sentences and messages, by kind


class Summary(BaseModel):
    version: Literal[1] = 1
    name: str
    seed: int
    rules: str
    planner: str
    duration_s: float
    faults: list[str]
    contacts: int
    least_clearance_m: float | None
    mean_delay: float | None
    cycles: int
    conflict_cycles: int
    fallback_cycles: int
    errors: int = 0  # how often a planner or a rule set raised one. Each place is among the faults
    no_plans: int = 0  # how often a planner found none, which is no fault
    deadlocks: int
    messages_sent: int
    messages_lost: int
    ais_log: LogSummary | None
    ships: list[ShipSummary]
    encounters: list[EncounterSummary]
    manoeuvres: list[ManoeuvreSummary] = []
    objects: list[ObjectSummary] = []
    notices: list[NoticeSummary]
    signals: list[SignalSummary]
    compliance: list[Finding]
