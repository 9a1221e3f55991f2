"""RPR 6.01, 6.02, 6.06 and 6.23: fast ships, small ships and ferries."""

from vaarweg.traffic_rules.clauses import both_keep_clear
from vaarweg.traffic_rules.criteria import is_head_on
from vaarweg.traffic_rules.ruling import Encounter, Ruling


def fast_gives_way(meeting: Encounter) -> Ruling | None:
    if all(ship.fast for ship in meeting.ships) and is_head_on(meeting):
        return Ruling.mutual("6.06", "Two fast ships agree by VHF how to pass.")
    if not (fast := meeting.only(lambda ship: ship.fast)):
        return None
    if meeting.besides(fast).small:
        return Ruling.mutual("6.01+6.02(1)", "The fast ship gives way, and the small ship leaves room.")
    return Ruling.give_way(fast, "6.01", "A fast ship gives way to every other ship.")


def small_leaves_room(meeting: Encounter) -> Ruling | None:
    if not (small := meeting.only(lambda ship: ship.small)):
        return None
    return Ruling.give_way(small, "6.02(1)", "A small ship leaves a large one the room that it needs.")


def ferry_waits(meeting: Encounter) -> Ruling | None:
    """The text lets a ferry cross only if it forces no abrupt change. We read that as a duty to give way."""
    if all(ship.ferry for ship in meeting.ships):
        return both_keep_clear("6.23(1)", "Each ferry may cross only when that is safe")
    if not (ferry := meeting.only(lambda ship: ship.ferry)):
        return None
    return Ruling.give_way(ferry, "6.23(1)", "A ferry crosses only when the river is clear.").by_inference()
