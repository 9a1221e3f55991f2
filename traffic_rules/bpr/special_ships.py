"""BPR 10.08, 6.02 and 6.23: oversize seagoing ships, fast ships and ferries."""

from vaarweg.traffic_rules.clauses import both_keep_clear
from vaarweg.traffic_rules.ruling import Encounter, Ruling


def oversize_goes_first(meeting: Encounter) -> Ruling | None:
    if not (oversize := meeting.only(lambda ship: ship.oversize)):
        return None
    return Ruling.give_way(meeting.besides(oversize), "10.08(1)", "An oversize seagoing ship goes first.")


def fast_gives_way(meeting: Encounter) -> Ruling | None:
    if not (fast := meeting.only(lambda ship: ship.fast)):
        return None
    return Ruling.give_way(fast, "6.02", "A fast ship gives way to every other ship.")


def ferry_crosses(meeting: Encounter) -> Ruling | None:
    if all(ship.ferry for ship in meeting.ships):
        return both_keep_clear("6.23(1)", "Each ferry may cross only when that is safe")
    if not (ferry := meeting.only(lambda ship: ship.ferry)):
        return None
    if (other := meeting.besides(ferry)).small:
        return Ruling.give_way(other, "6.23(3)", "A small ship gives way to a ferry.")
    return Ruling.cooperate(ferry, "6.23(2)", "A ferry crosses only when it is safe, and a large ship helps.")
