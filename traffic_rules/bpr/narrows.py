"""BPR 6.07: meeting where there is room for one."""

from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.clauses import both_keep_clear, first_match
from vaarweg.traffic_rules.criteria import both, both_small, is_head_on, on_port_tack, upstream_ship
from vaarweg.traffic_rules.ruling import Encounter, Party, Ruling


def one_waits(meeting: Encounter) -> Ruling | None:
    if not (meeting.narrows and is_head_on(meeting)):
        return None
    if meeting.waters.signs_regulate:
        return both_keep_clear("6.07(2)", "Signs that the ship cannot read regulate this narrows")
    on_still_water = small_waits, obstacle_waits, more_agile_waits, sail_waits
    rules = (against_current_waits,) if meeting.current else on_still_water
    return first_match(rules, meeting) or both_keep_clear("1.04", "No rule says who waits at this narrows")


def against_current_waits(meeting: Encounter) -> Ruling | None:
    if not (against := upstream_ship(meeting)):
        return None
    return Ruling.give_way(against, "6.07(5)", "At a narrows, the ship against the current waits.")


def small_waits(meeting: Encounter) -> Ruling | None:
    if not (small := meeting.only(lambda ship: ship.small)):
        return None
    return Ruling.give_way(small, "6.07(6)", "At a narrows without current, the small ship waits.")


def obstacle_waits(meeting: Encounter) -> Ruling | None:
    if not both_small(meeting):
        article, waiting = "6.07(7)(a)", meeting.only(lambda ship: _motor(ship) and ship.obstacle_starboard)
    elif both(meeting, Propulsion.MOTOR) or both(meeting, Propulsion.MUSCLE):
        article = "6.07(8)(a)" if both(meeting, Propulsion.MOTOR) else "6.07(8)(b)"
        waiting = meeting.only(lambda ship: ship.obstacle_starboard)
    else:
        return None
    reason = "At a narrows, the ship with the obstacle or the inner bend to starboard waits."
    return Ruling.give_way(waiting, article, reason) if waiting else None


def more_agile_waits(meeting: Encounter) -> Ruling | None:
    sail = meeting.only(lambda ship: ship.propulsion is Propulsion.SAIL)
    if sail and not sail.tacking:
        article = "6.07(8)(c)" if both_small(meeting) else "6.07(7)(b)"
        reason = "A ship that can sail straight through a narrows goes first."
        return Ruling.give_way(meeting.besides(sail), article, reason)
    if not sail and both_small(meeting) and (motor := meeting.only(_motor)):
        return Ruling.give_way(motor, "6.07(8)(d)", "At a narrows, a motor boat waits for a rowed one.")
    return None


def sail_waits(meeting: Encounter) -> Ruling | None:
    if tacking := meeting.only(lambda ship: ship.propulsion is Propulsion.SAIL and ship.tacking):
        article = "6.07(8)(e)" if both_small(meeting) else "6.07(7)(c)"
        return Ruling.give_way(tacking, article, "A ship that must tack through a narrows waits.")
    straight = both(meeting, Propulsion.SAIL) and not any(ship.tacking for ship in meeting.ships)
    if straight and (port_tack := on_port_tack(meeting)):
        article = "6.07(8)(f)" if both_small(meeting) else "6.07(7)(d)"
        return Ruling.give_way(port_tack, article, "At a narrows, the ship with the wind from port waits.")
    return None


def _motor(ship: Party) -> bool:
    return ship.propulsion is Propulsion.MOTOR
