"""What the traffic rules ask of one ship towards another, as plain values."""

from dataclasses import dataclass, replace
from enum import StrEnum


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


@dataclass(frozen=True)
class Duty:
    approach: Approach
    role: Role
    other_on: Side | None  # the side of our ship that the other is to pass
    article: str  # with its rule set, as in "BPR 6.04(2)"
    reason: str
    conceded: bool = False  # the roles are the reverse of the article's, to end a deadlock

    def agrees_with(self, other: "Duty") -> bool:
        """In what is to be done, whichever article says so."""
        return replace(other, article=self.article, reason=self.reason) == self

    def mirrored(self) -> "Duty":
        """The same ruling as the other ship sees it."""
        same_way = self.approach is Approach.OVERTAKING
        other_on = self.other_on.opposite if self.other_on and same_way else self.other_on
        return replace(self, role=self.role.opposite, other_on=other_on)

    def in_words(self, own: str, other: str, cooperating: bool = True) -> str:
        """As in "B gives way to A: BPR 6.04(2)". Of a silent ship we can say only what she should do."""
        if self.role is Role.MUTUAL:
            both = "both" if cooperating else "should both"
            sides = f", to pass {self.other_on} to {self.other_on}" if self.other_on else ""
            return f"{own} and {other} {both} give way{sides}: {self.article}"
        yielding, standing = (own, other) if self.role is Role.GIVE_WAY else (other, own)
        gives = "gives" if cooperating or self.role is Role.GIVE_WAY else "should give"
        under = ", in departure from" if self.conceded else ":"
        return f"{yielding} {gives} way to {standing}{under} {self.article}"
