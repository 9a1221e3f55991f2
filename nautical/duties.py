"""What the traffic rules ask of one ship towards another, as plain values."""

from dataclasses import dataclass, replace
from enum import StrEnum

MOST_BLASTS = 8


class Approach(StrEnum):
    HEAD_ON = "head_on"
    CROSSING = "crossing"
    OVERTAKING = "overtaking"


class Role(StrEnum):
    GIVE_WAY = "give_way"
    STAND_ON = "stand_on"
    MUTUAL = "mutual"

    @property
    def opposite(self) -> "Role":
        return {Role.GIVE_WAY: Role.STAND_ON, Role.STAND_ON: Role.GIVE_WAY}.get(self, self)


class Side(StrEnum):
    PORT = "port"
    STARBOARD = "starboard"

    @property
    def opposite(self) -> "Side":
        return Side.STARBOARD if self is Side.PORT else Side.PORT

    @property
    def sign(self) -> int:
        """Of a cross-track offset to this side."""
        return 1 if self is Side.STARBOARD else -1


class Manner(StrEnum):
    """How the ship that gives way does so, and what that leaves to the other."""

    PLAIN = "plain"  # in any safe way, while the other ship stands on
    LEAVE_WAY = "leave_way"  # it leaves room on the passing side, and the other ship takes that path
    COOPERATE = "cooperate"  # it forces no abrupt change, and the other ship helps
    STAY_ASTERN = "stay_astern"  # it may not overtake


@dataclass(frozen=True)
class Signal:
    blue_sign: bool = False
    sound: str = ""  # a letter for each blast: L is long, S short and V very short

    def __post_init__(self) -> None:
        if len(self.sound) > MOST_BLASTS or self.sound.strip("LSV"):
            raise ValueError(f"a sound signal is at most {MOST_BLASTS} of L, S and V")


@dataclass(frozen=True)
class Duty:
    approach: Approach
    role: Role
    other_on: Side | None  # the side of the own ship on which the other ship must pass
    article: str  # with its rule set, as in "BPR 6.04(2)"
    reason: str
    conceded: bool = False  # the roles or the side are the reverse of the article's, and `reason` says why
    manner: Manner = Manner.PLAIN
    inferred: bool = False  # the law does not say, and this is our interpretation
    confined: bool = False  # ruled for a narrows, or for where overtaking is banned
    berth_m: float = 0.0  # a passing distance, where the planner's own margin is too little
    signal: Signal = Signal()
    her_signal: Signal = Signal()  # the other ship's
    overtakes: bool = False  # the own ship overtakes. That does not always mean that it gives way

    @property
    def one_at_a_time(self) -> bool:
        """They meet at a narrows, before which the ship that gives way waits."""
        return self.confined and self.approach is Approach.HEAD_ON

    def agrees_with(self, other: "Duty") -> bool:
        """Whether both ask for the same action, whatever their articles."""
        return self._action == other._action

    @property
    def _action(self) -> tuple[object, ...]:
        return self.approach, self.role, self.other_on, self.conceded, self.manner, self.confined

    def mirrored(self) -> "Duty":
        """The same ruling as the other ship sees it."""
        same_way = self.approach is Approach.OVERTAKING
        other_on = self.other_on.opposite if self.other_on and same_way else self.other_on
        overtakes = same_way and not self.overtakes
        return replace(
            self,
            role=self.role.opposite,
            other_on=other_on,
            overtakes=overtakes,
            signal=self.her_signal,
            her_signal=self.signal,
        )

    def in_words(self, own: str, other: str, cooperating: bool = True) -> str:
        """As in "B gives way to A: BPR 6.04(2)". For a silent ship it says only what that should do."""
        sides, source = "", f"{', in departure from' if self.conceded else ':'} {self.article}"
        if self.other_on and self.approach is Approach.HEAD_ON:
            sides = f", to pass {self.other_on} to {self.other_on}"
        if self.role is Role.MUTUAL:
            both = "both" if cooperating else "should both"
            return f"{own} and {other} {both} give way{sides}{source}"
        yielding, standing = (own, other) if self.role is Role.GIVE_WAY else (other, own)
        verb, rest = {
            Manner.PLAIN: ("give", f"way to {standing}{sides if self.other_on is Side.STARBOARD else ''}"),
            Manner.LEAVE_WAY: ("leave", f"way for {standing}{sides}"),
            Manner.COOPERATE: ("keep", f"clear of {standing}, which helps"),
            Manner.STAY_ASTERN: ("stay", f"astern of {standing}"),
        }[self.manner]
        if self.one_at_a_time:
            verb, rest = "wait", f"before the narrows for {standing}"
        verb = f"{verb}s" if cooperating or self.role is Role.GIVE_WAY else f"should {verb}"
        return f"{yielding} {verb} {rest}{source}"
