"""RPR 6.02a: two small ships."""

from vaarweg.nautical.duties import Side
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.clauses import between_sailing_ships, first_match, starboard_goes_first
from vaarweg.traffic_rules.criteria import both, both_small, is_head_on, more_agile
from vaarweg.traffic_rules.ruling import Encounter, Ruling


def among_themselves(meeting: Encounter) -> Ruling | None:
    rules = tacking_gives_way, by_propulsion, two_motor_boats, two_sailing_boats
    return first_match(rules, meeting) if both_small(meeting) else None


def tacking_gives_way(meeting: Encounter) -> Ruling | None:
    tacking = meeting.only(lambda ship: ship.tacking)
    if not (tacking and meeting.besides(tacking).follows_starboard_side):
        return None
    return Ruling.give_way(tacking, "6.02a(5)", "A tacking ship gives way to one along the starboard bank.")


def by_propulsion(meeting: Encounter) -> Ruling | None:
    if not (yielding := more_agile(meeting)):
        return None
    if yielding.propulsion is Propulsion.MOTOR:
        return Ruling.give_way(yielding, "6.02a(1)", "A small motor ship gives way to sail and oars.")
    return Ruling.give_way(yielding, "6.02a(2)", "A rowed boat gives way to a small sailing ship.")


def two_motor_boats(meeting: Encounter) -> Ruling | None:
    if not both(meeting, Propulsion.MOTOR):
        return None
    if is_head_on(meeting):
        return Ruling.mutual("6.02a(3)(a)", "Both turn to starboard, to pass port to port.", Side.PORT)
    return starboard_goes_first(meeting, "6.02a(3)(b)")


def two_sailing_boats(meeting: Encounter) -> Ruling | None:
    return between_sailing_ships(meeting, "6.02a(4)") if both(meeting, Propulsion.SAIL) else None
