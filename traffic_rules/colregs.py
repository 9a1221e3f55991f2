"""The steering rules of the COLREGs, for the estuaries and the sea. docs/law.md has them as a table.

Rules 16 and 17 say how to give way and to stand on, so they are the planner's.
"""

from dataclasses import replace

from vaarweg.nautical.duties import Approach, Side, Signal
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.traffic_rules.clauses import Rule, between_sailing_ships, both_keep_clear, first_match
from vaarweg.traffic_rules.criteria import both, has_other_to_starboard, is_head_on, overtaker
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Ruling

SMALL_M = 20.0  # rule 9(b)
CANNOT_KEEP_CLEAR = Hampered.NOT_UNDER_COMMAND, Hampered.RESTRICTED
# Rule 18 lists these in the same order under (a), (b) and (c).
PRIVILEGED = {
    Hampered.NOT_UNDER_COMMAND: ("i", "not under command"),
    Hampered.RESTRICTED: ("ii", "restricted in its ability to manoeuvre"),
    Hampered.FISHING: ("iii", "engaged in fishing"),
}


class Colregs:
    title = "COLREG"

    def decide(self, meeting: Encounter) -> Ruling:
        ruling = first_match(RULES, meeting) or both_keep_clear("2(a)")
        # Rule 8(d) asks for a safe distance and names none.
        distance_m = sum(ship.length_m for ship in meeting.ships) if meeting.open_water else 0.0
        return replace(ruling, berth_m=distance_m)


def no_room_to_overtake(meeting: Encounter) -> Ruling | None:
    if not ((astern := overtaker(meeting)) and (meeting.narrows or meeting.waters.no_overtaking)):
        return None
    reason = "The overtaking ship stays astern, because it cannot pass at a safe distance here."
    return Ruling.stay_astern(astern, "8(d)", reason).by_inference()


def nobody_stands_on_in_poor_visibility(meeting: Encounter) -> Ruling | None:
    if not meeting.poor_visibility:
        return None
    if meeting.approach is Approach.OVERTAKING:
        return Ruling.mutual("19(d)", "In poor visibility both keep clear.")
    return Ruling.mutual("19(d)", "In poor visibility both keep clear, and neither turns to port.", Side.PORT)


def overtaker_keeps_clear(meeting: Encounter) -> Ruling | None:
    if meeting.approach is not Approach.OVERTAKING:
        return None
    if not (astern := overtaker(meeting)):
        return both_keep_clear("13(c)", "It is not known which ship overtakes")
    return Ruling.give_way(astern, "13(a)", "A ship that overtakes keeps clear until it is well past.")


def do_not_impede_in_a_channel(meeting: Encounter) -> Ruling | None:
    """The ship that is not to be impeded keeps its own duties (rule 8(f)(iii)), so the two cooperate."""
    if meeting.open_water or any(ship.hampered in CANNOT_KEEP_CLEAR for ship in meeting.ships):
        return None
    if fishing := meeting.only(lambda ship: ship.hampered is Hampered.FISHING):
        return Ruling.cooperate(fishing, "9(c)", "A fishing ship does not impede a ship in a channel.")
    if light := meeting.only(lambda ship: not _needs_the_channel(ship)):
        impeding, article, who = light, "9(b)", "A small or sailing ship"
    elif (across := meeting.only(_crosses_the_channel)) and _needs_the_channel(meeting.besides(across)):
        impeding, article, who = across, "9(d)", "A ship that crosses"
    else:
        return None
    ruling = Ruling.cooperate(impeding, article, f"{who} does not impede one that needs the channel.")
    return ruling.by_inference(meeting.besides(impeding).hampered is not Hampered.DRAUGHT)


def hampered_goes_first(meeting: Encounter) -> Ruling | None:
    if all(ship.hampered in CANNOT_KEEP_CLEAR for ship in meeting.ships):
        return both_keep_clear("2(a)", "Neither ship can manoeuvre freely")
    first = (
        meeting.only(lambda ship: ship.hampered in CANNOT_KEEP_CLEAR)
        or meeting.only(lambda ship: ship.hampered is Hampered.DRAUGHT)
        or meeting.only(lambda ship: ship.hampered is Hampered.FISHING)
    )
    if not (first and first.hampered):
        return None
    yielding = meeting.besides(first)
    if first.hampered is Hampered.DRAUGHT:
        return Ruling.cooperate(yielding, "18(d)(i)", "No ship impedes one constrained by its draught.")
    paragraph = "a" if yielding.propulsion is Propulsion.MOTOR else "b"
    paragraph = "c" if yielding.hampered is Hampered.FISHING else paragraph
    item, state = PRIVILEGED[first.hampered]
    ruling = Ruling.give_way(yielding, f"18({paragraph})({item})", f"A ship {state} goes first.")
    return ruling.by_inference(yielding.propulsion is Propulsion.MUSCLE)


def power_gives_way_to_sail(meeting: Encounter) -> Ruling | None:
    if not (motor := meeting.only(lambda ship: ship.propulsion is Propulsion.MOTOR)):
        return None
    if meeting.besides(motor).propulsion is Propulsion.SAIL:
        return Ruling.give_way(motor, "18(a)(iv)", "A power-driven ship keeps clear of a sailing ship.")
    return Ruling.give_way(motor, "2(a)", "A power-driven ship keeps clear of a rowed boat.").by_inference()


def sail_by_the_wind(meeting: Encounter) -> Ruling | None:
    if not both(meeting, Propulsion.SAIL):
        return None
    return between_sailing_ships(meeting, "12(a)", items=("i", "ii", "iii"))


def both_turn_to_starboard(meeting: Encounter) -> Ruling | None:
    """Rule 34(a) gives the turn one short blast. A ship on its own side of a channel need not turn."""
    if not (is_head_on(meeting) and both(meeting, Propulsion.MOTOR)):
        return None
    article = "14(a)" if meeting.open_water else "9(a)+14(a)"
    turning = [ship for ship in meeting.ships if meeting.open_water or not ship.follows_starboard_side]
    ruling = Ruling.mutual(article, "Both turn to starboard, to pass port to port.", Side.PORT)
    return ruling.with_signals({ship.mmsi: Signal(sound="S") for ship in turning if not meeting.narrows})


def yield_to_ship_from_starboard(meeting: Encounter) -> Ruling | None:
    if not both(meeting, Propulsion.MOTOR):
        return None
    if not (yielding := has_other_to_starboard(meeting)):
        return both_keep_clear("15", "It is not known which ship comes from starboard")
    reason = "The ship that has the other to starboard keeps clear, and passes behind that ship."
    return Ruling.give_way(yielding, "15", reason, Side.PORT)


def _needs_the_channel(ship: Party) -> bool:
    """The draught is seldom known, so we assume this of every ship that rule 9(b) does not name."""
    small = ship.small or 0 < ship.length_m < SMALL_M
    return ship.hampered is Hampered.DRAUGHT or not (small or ship.propulsion is Propulsion.SAIL)


def _crosses_the_channel(ship: Party) -> bool:
    return ship.ferry or ship.manoeuvre is Manoeuvre.LEAVING_SECONDARY


RULES: tuple[Rule, ...] = (
    no_room_to_overtake,
    nobody_stands_on_in_poor_visibility,
    overtaker_keeps_clear,
    do_not_impede_in_a_channel,
    hampered_goes_first,
    power_gives_way_to_sail,
    sail_by_the_wind,
    both_turn_to_starboard,
    yield_to_ship_from_starboard,
)
