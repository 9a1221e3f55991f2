"""RPR 6.09 to 6.16: overtaking, turning, departing, and harbours and secondary fairways."""

from vaarweg.nautical.duties import Approach, Side, Signal
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.clauses import ACTIONS, both_keep_clear, overtaking_ban, under_blue_sign
from vaarweg.traffic_rules.criteria import both, both_large, both_small, overtaker
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Ruling, Stream

# The article, and the long blasts that come before one short for starboard or two for port.
ANNOUNCED = {
    Manoeuvre.TURNING: ("6.13(3)", "L"),
    Manoeuvre.DEPARTING: ("6.14", ""),
    Manoeuvre.LEAVING_SECONDARY: ("6.16(2)", "LLL"),
    Manoeuvre.ENTERING_SECONDARY: ("6.16(2)", "LLL"),
}
SHORT_BLASTS = {Side.STARBOARD: "S", Side.PORT: "SS"}


def overtaking_forbidden(meeting: Encounter) -> Ruling | None:
    """The bans bind fast ships too, but do not hold for or towards a small ship (6.02(2))."""
    return overtaking_ban(meeting, "6.07(1)(a)") if both_large(meeting) else None


def leaving_past_sign_b9(meeting: Encounter) -> Ruling | None:
    leaving = meeting.only(lambda ship: ship.manoeuvre is Manoeuvre.LEAVING_SECONDARY)
    if not (meeting.sign_b9 and leaving):
        return None
    return Ruling.give_way(leaving, "6.16(3)", "At sign B.9, a ship comes out only if it hinders nobody.")


def entering_same_harbour(meeting: Encounter) -> Ruling | None:
    """The text is for a downstream ship that must turn first. On the Rhine we assume that it must."""
    up = meeting.only(lambda ship: ship.direction is Stream.UP)
    down = meeting.only(lambda ship: ship.direction is Stream.DOWN)
    if not (up and down and up.manoeuvre is down.manoeuvre is Manoeuvre.ENTERING_SECONDARY):
        return None
    reason = "Of two ships that enter the same harbour, the downstream one gives way."
    return Ruling.give_way(down, "6.16(1)", reason).by_inference()


def others_cooperate(meeting: Encounter) -> Ruling | None:
    """Under the blue sign they pass as the rules for meeting say, since those settle the side."""
    if under_blue_sign(meeting):
        return None
    if all(ship.manoeuvre for ship in meeting.ships) and not overtaker(meeting):
        return both_keep_clear("1.04", "Both ships manoeuvre")
    acting = meeting.only(lambda ship: ship.manoeuvre)
    if not (acting and acting.manoeuvre):
        return None
    article, long_blasts = ANNOUNCED[acting.manoeuvre]
    reason = f"A ship that {ACTIONS[acting.manoeuvre]} forces no abrupt change, and the other helps."
    ruling = Ruling.cooperate(acting, article, reason)
    if acting.small or not acting.turns_to:
        return ruling
    return ruling.with_signals({acting.mmsi: Signal(sound=long_blasts + SHORT_BLASTS[acting.turns_to])})


def overtaker_keeps_clear(meeting: Encounter) -> Ruling | None:
    """The text lets a ship overtake only when it is safe. We read that as a duty to give way."""
    if meeting.approach is not Approach.OVERTAKING:
        return None
    if not (astern := overtaker(meeting)):
        return both_keep_clear("6.09(1)", "It is not known which ship overtakes")
    if both_small(meeting) and both(meeting, Propulsion.SAIL) and (wind := meeting.besides(astern).wind_from):
        reason = "A small sailing ship that overtakes another keeps clear, and passes to windward."
        return Ruling.give_way(astern, "6.02a(4)", reason, wind).by_inference()
    reason = "A ship that overtakes keeps clear, and may pass on either side."
    return Ruling.give_way(astern, "6.09(1)", reason).by_inference()
