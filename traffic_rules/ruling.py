"""What a rule set is asked, and what it answers."""

from dataclasses import dataclass
from typing import Protocol

from nautical.duties import Approach, Duty, Role, Side


@dataclass(frozen=True)
class Party:
    """One ship, as the law sees her."""

    mmsi: int
    small: bool = False
    follows_starboard_side: bool = False
    other_on: Side | None = None  # crossing: the side from which the other comes
    overtaking: bool = False


@dataclass(frozen=True)
class Encounter:
    approach: Approach
    own: Party
    other: Party


@dataclass(frozen=True)
class Ruling:
    gives_way: int | None  # an MMSI, or None when both ships act
    article: str
    reason: str
    pass_side: Side | None = None  # head-on: port is port to port; overtaking: the overtaken ship's side

    @classmethod
    def give_way(cls, yielding: Party, article: str, reason: str, pass_side: Side | None = None) -> "Ruling":
        return cls(yielding.mmsi, article, reason, pass_side)

    @classmethod
    def mutual(cls, article: str, reason: str, pass_side: Side | None = None) -> "Ruling":
        return cls(None, article, reason, pass_side)


class RuleSet(Protocol):
    """Registered under the entry point `vaarweg.rule_sets`.

    A ruling must not depend on which of the two ships is `own`.
    """

    title: str

    def decide(self, meeting: Encounter) -> Ruling: ...


def duty_under(rules: RuleSet, meeting: Encounter) -> Duty:
    """Our own ship's part of the ruling."""
    ruling = rules.decide(meeting)
    role = {None: Role.MUTUAL, meeting.own.mmsi: Role.GIVE_WAY, meeting.other.mmsi: Role.STAND_ON}
    return Duty(
        meeting.approach,
        role[ruling.gives_way],
        _other_on(meeting, ruling.pass_side),
        f"{rules.title} {ruling.article}",
        ruling.reason,
    )


def cautious_duty(meeting: Encounter) -> Duty:
    """For when the rule set gives no answer: we count on nothing from the other ship."""
    reason = "The rule set gave no answer, so she keeps clear."
    return Duty(meeting.approach, Role.GIVE_WAY, _other_on(meeting, None), "good seamanship", reason)


def _other_on(meeting: Encounter, pass_side: Side | None) -> Side | None:
    if meeting.approach is Approach.HEAD_ON:
        return pass_side or Side.PORT  # the custom, where the law names no side
    return pass_side.opposite if pass_side and meeting.own.overtaking else pass_side
