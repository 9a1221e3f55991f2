"""What a rule set is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Protocol

from vaarweg.nautical.duties import Approach, Manner, Side, Signal
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.nautical.waters import Waters


class Stream(StrEnum):
    UP = "up"
    DOWN = "down"


class Manoeuvre(StrEnum):
    TURNING = "turning"  # round, to sail the other way
    DEPARTING = "departing"  # from a berth or an anchorage
    LEAVING_SECONDARY = "leaving_secondary"  # a harbour or side channel, into or across the main fairway
    ENTERING_SECONDARY = "entering_secondary"


@dataclass(frozen=True)
class Party:
    """One ship, as the law sees it."""

    mmsi: int
    small: bool = False  # under 20 m, and no ferry, tug or passenger ship
    follows_starboard_side: bool = False
    other_on: Side | None = None  # crossing: the side from which the other comes
    overtaking: bool = False
    propulsion: Propulsion = Propulsion.MOTOR
    direction: Stream | None = None  # None on still water, or across the stream
    manoeuvre: Manoeuvre | None = None
    turns_to: Side | None = None  # in that manoeuvre. It decides only the sound signal
    ferry: bool = False  # and it is crossing, turning or departing
    fast: bool = False
    oversize: bool = False
    convoy: bool = False
    may_request: bool = False
    hampered: Hampered | None = None
    blue_sign: bool = False
    in_narrows: bool = False  # or no longer able to stop before it
    at_narrows_in_s: float | None = None
    obstacle_starboard: bool = False  # or the inner bend
    wind_from: Side | None = None
    tacking: bool = False  # it cannot sail straight along the fairway
    windward: bool = False
    length_m: float = 0.0
    beam_m: float = 0.0
    displacement_t: float | None = None
    leaves_open: Side | None = None  # its side on which it has left the room to pass, if that is plain


@dataclass(frozen=True)
class Encounter:
    approach: Approach
    own: Party
    other: Party
    waters: Waters = field(default_factory=Waters)  # where they will meet
    narrows: bool = False  # no room for the two of them there
    current: bool = False
    open_water: bool = False  # no fairway
    poor_visibility: bool = False
    sign_b9: bool = False  # at the mouth of the secondary fairway
    lateral_marks: bool = False  # the main fairway is buoyed, and the secondary one is not
    cooperating: bool = False  # they exchange plans, so neither can mistake the passing side
    doubts: tuple["Encounter", ...] = ()  # other readings of the same sensors. A rule set can ignore them

    @property
    def ships(self) -> tuple[Party, Party]:
        return self.own, self.other

    def besides(self, ship: Party) -> Party:
        return self.other if ship.mmsi == self.own.mmsi else self.own

    def only(self, test: Callable[[Party], object]) -> Party | None:
        """The ship that meets the test, unless both do or neither does."""
        meeting_it = [ship for ship in self.ships if test(ship)]
        return meeting_it[0] if len(meeting_it) == 1 else None

    def mirrored(self) -> "Encounter":
        return replace(self, own=self.other, other=self.own, doubts=())


@dataclass(frozen=True)
class Ruling:
    gives_way: int | None  # an MMSI, or None if both act alike. In cooperation: the ship that manoeuvres
    article: str
    reason: str
    # Head-on and crossing: port is port to port, so astern of a ship from starboard.
    # Overtaking: the overtaken ship's side.
    pass_side: Side | None = None
    manner: Manner = Manner.PLAIN
    inferred: bool = False  # the law does not say, and this is our interpretation
    signals: Mapping[int, Signal] = field(default_factory=dict)  # by MMSI
    berth_m: float = 0.0  # a passing distance, where the planner's own margin is too little

    @classmethod
    def give_way(cls, yielding: Party, article: str, reason: str, pass_side: Side | None = None) -> "Ruling":
        return cls(yielding.mmsi, article, reason, pass_side)

    @classmethod
    def mutual(cls, article: str, reason: str, pass_side: Side | None = None) -> "Ruling":
        return cls(None, article, reason, pass_side)

    @classmethod
    def leave_way(cls, leaving: Party, article: str, reason: str, pass_side: Side) -> "Ruling":
        return cls(leaving.mmsi, article, reason, pass_side, Manner.LEAVE_WAY)

    @classmethod
    def cooperate(cls, manoeuvring: Party, article: str, reason: str) -> "Ruling":
        return cls(manoeuvring.mmsi, article, reason, manner=Manner.COOPERATE)

    @classmethod
    def stay_astern(cls, overtaker: Party, article: str, reason: str) -> "Ruling":
        return cls(overtaker.mmsi, article, reason, manner=Manner.STAY_ASTERN)

    def by_inference(self, when: bool = True) -> "Ruling":
        return replace(self, inferred=self.inferred or when)

    def with_signals(self, signals: Mapping[int, Signal]) -> "Ruling":
        return replace(self, signals=signals)


class RuleSet(Protocol):
    """Registered under the entry point `vaarweg.rule_sets`.

    A ruling must not depend on which of the two ships is `own`.
    """

    title: str

    def decide(self, meeting: Encounter) -> Ruling: ...
