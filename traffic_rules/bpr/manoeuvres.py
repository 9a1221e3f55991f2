"""BPR 6.13, 6.14 and 6.16: turning, departing, and harbours and secondary fairways."""

from vaarweg.traffic_rules.clauses import ACTIONS, both_keep_clear, under_blue_sign
from vaarweg.traffic_rules.criteria import overtaker
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Ruling, Stream

ARTICLES = {
    Manoeuvre.TURNING: "6.13",
    Manoeuvre.DEPARTING: "6.14",
    Manoeuvre.LEAVING_SECONDARY: "6.16",
    Manoeuvre.ENTERING_SECONDARY: "6.16",
}


def leaving_past_sign_b9(meeting: Encounter) -> Ruling | None:
    if not (meeting.sign_b9 and (leaving := _leaving(meeting))):
        return None
    return Ruling.give_way(leaving, "6.16(8)", "At sign B.9, a ship that comes out gives way.")


def entering_buoyed_fairway(meeting: Encounter) -> Ruling | None:
    leaving = _leaving(meeting)
    if not (meeting.lateral_marks and leaving and meeting.besides(leaving).follows_starboard_side):
        return None
    reason = "A ship that enters a buoyed fairway gives way to one that follows its starboard side."
    return Ruling.give_way(leaving, "6.16(5)", reason)


def entering_same_harbour(meeting: Encounter) -> Ruling | None:
    """The text is for a ship that enters without turning round. One that must turn first is `TURNING`."""
    if any(ship.manoeuvre is not Manoeuvre.ENTERING_SECONDARY for ship in meeting.ships):
        return None
    against = meeting.only(lambda ship: ship.direction is Stream.UP)
    running = meeting.only(lambda ship: ship.direction is Stream.DOWN)
    if not (against and running) or (running.small and not against.small):
        return None
    reason = "Of two ships that enter the same harbour, the one against the current gives way."
    return Ruling.give_way(against, "6.16(7)" if against.small else "6.16(6)", reason)


def small_manoeuvres_near_large(meeting: Encounter) -> Ruling | None:
    small = meeting.only(lambda ship: ship.small)
    if not (small and small.manoeuvre) or under_blue_sign(meeting):
        return None
    reason = f"A small ship that {ACTIONS[small.manoeuvre]} gives way to a large one."
    return Ruling.give_way(small, f"{ARTICLES[small.manoeuvre]}(3)", reason)


def others_cooperate(meeting: Encounter) -> Ruling | None:
    """The blue sign is how a ship asks room for such a manoeuvre (6.04a(2)), so it decides if shown."""
    if under_blue_sign(meeting):
        return None
    if all(ship.manoeuvre for ship in meeting.ships) and not overtaker(meeting):
        return both_keep_clear("6.03(6)", "Each ship may ask the other to help with its manoeuvre")
    acting = meeting.only(lambda ship: ship.manoeuvre)
    if not (acting and acting.manoeuvre):
        return None
    reason = f"A ship that {ACTIONS[acting.manoeuvre]} forces no abrupt change, and the other helps."
    return Ruling.cooperate(acting, f"{ARTICLES[acting.manoeuvre]}({4 if acting.small else 2})", reason)


def _leaving(meeting: Encounter) -> Party | None:
    return meeting.only(lambda ship: ship.manoeuvre is Manoeuvre.LEAVING_SECONDARY)
