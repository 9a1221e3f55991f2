"""RPR 6.04 to 6.08, 9.04 and 9.11: two large ships that meet head-on."""

from vaarweg.nautical.duties import Side
from vaarweg.traffic_rules.clauses import both_keep_clear, passing_signals, upstream_leaves_way
from vaarweg.traffic_rules.criteria import both_large, is_head_on, upstream_ship
from vaarweg.traffic_rules.ruling import Encounter, Party, Ruling

REGULATED_KM = (428.20, 540.20), (769.00, 857.68)  # 9.04(1)
SPIJK_FERRY_KM = 857.40  # 9.11 holds below it


def between_large_ships(meeting: Encounter) -> Ruling | None:
    if not (both_large(meeting) and is_head_on(meeting)):
        return None
    return (
        at_a_narrows(meeting)
        or in_poor_visibility(meeting)
        or on_a_regulated_stretch(meeting)
        or downstream_asks_a_side(meeting)
        or upstream_leaves_way(meeting, to_port="6.04(1)", to_starboard="6.04(3)")
    )


def at_a_narrows(meeting: Encounter) -> Ruling | None:
    if not meeting.narrows:
        return None
    if meeting.waters.signs_regulate:
        return both_keep_clear("6.08(2)", "Signs that the ship cannot read regulate this narrows")
    if not (up := upstream_ship(meeting)):
        return both_keep_clear("6.07(1)", "It is not known which ship goes upstream")
    down = meeting.besides(up)
    if not up.in_narrows:
        return Ruling.give_way(up, "6.07(1)(c)", "The upstream ship waits below the narrows.")
    if not down.in_narrows and (up.convoy or not down.convoy):
        reason = "The upstream ship is already in the narrows, so the downstream ship waits above it."
        return Ruling.give_way(down, "6.07(1)(d)", reason)
    return Ruling.mutual("6.07(2)", "They must meet in the narrows, so both limit the danger.")


def in_poor_visibility(meeting: Encounter) -> Ruling | None:
    """The text names no passing side. Without a kilometre we assume that it holds."""
    km = meeting.waters.km
    if not meeting.poor_visibility or (km is not None and km <= SPIJK_FERRY_KM):
        return None
    reason = "In poor visibility both keep to starboard, and no blue sign is shown."
    return Ruling.mutual("9.11", reason, Side.PORT).by_inference()


def on_a_regulated_stretch(meeting: Encounter) -> Ruling | None:
    km = meeting.waters.km
    if km is None or not any(start <= km <= end for start, end in REGULATED_KM):
        return None
    if not any(_requests(ship) for ship in meeting.ships):
        reason = "On this stretch both keep to starboard, to pass port to port."
        return Ruling.mutual("9.04(2)", reason, Side.PORT)
    reason = "A ship with the right to do so asks to pass starboard to starboard."
    up = upstream_ship(meeting)
    downstream_asks = up is not None and not _requests(up)  # only that ship's request is always sounded
    if up:
        ruling = Ruling.leave_way(up, "9.04(5)" if downstream_asks else "9.04(3)", reason, Side.STARBOARD)
    else:
        ruling = Ruling.mutual("9.04(3)", reason, Side.STARBOARD).by_inference()
    return ruling.with_signals(passing_signals(meeting, Side.STARBOARD, sound=downstream_asks))


def downstream_asks_a_side(meeting: Encounter) -> Ruling | None:
    up = upstream_ship(meeting)
    if not (up and _requests(meeting.besides(up))):
        return None
    reason = "The downstream ship has the right to choose the side, and asks for starboard to starboard."
    ruling = Ruling.leave_way(up, "6.05(3)", reason, Side.STARBOARD)
    return ruling.with_signals(passing_signals(meeting, Side.STARBOARD, sound=True))


def _requests(ship: Party) -> bool:
    return ship.may_request and ship.blue_sign
