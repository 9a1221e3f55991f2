"""BPR 6.04 and 6.17: meeting and crossing, where nothing more particular applies."""

from vaarweg.nautical.duties import Side
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.clauses import between_sailing_ships, starboard_goes_first
from vaarweg.traffic_rules.criteria import both, both_small, is_head_on, more_agile, on_port_tack
from vaarweg.traffic_rules.ruling import Encounter, Ruling

# On the IJssel and the Maas, 6.05 repeats these paragraphs for two small ships.
ON_IJSSEL_AND_MAAS = {
    "6.04(2)": "6.05(9)",
    "6.04(6)": "6.05(10)",
    "6.04(7)": "6.05(11)",
    "6.04(8)": "6.05(12)",
    "6.04(9)": "6.05(13)",
}


def decide(meeting: Encounter) -> Ruling:
    ruling = (
        starboard_side_first(meeting)
        or small_yields_to_large(meeting)
        or small_craft_by_propulsion(meeting)
        or sail_by_the_wind(meeting)
        or both_turn_to_starboard(meeting)
        or starboard_goes_first(meeting, _between_equals(meeting))
    )
    # The text covers only ships that are both off the starboard side. We apply it to two on it as well.
    both_on_side = all(ship.follows_starboard_side for ship in meeting.ships)
    # Poor visibility suspends 6.05 (6.30(2)) and puts nothing in its place. We borrow 6.04.
    borrowed = meeting.waters.ijssel_maas and is_head_on(meeting) and meeting.poor_visibility
    rowed_ship = any(ship.propulsion is Propulsion.MUSCLE and not ship.small for ship in meeting.ships)
    return ruling.by_inference(both_on_side or borrowed or rowed_ship)


def starboard_side_first(meeting: Encounter) -> Ruling | None:
    """Where only one ship follows the starboard side, the other gives way, whatever its size."""
    if not (yielding := meeting.only(lambda ship: not ship.follows_starboard_side)):
        return None
    article = _cite(meeting, "6.04(2)", "6.17(2)")
    return Ruling.give_way(yielding, article, "The ship that follows the starboard side goes first.")


def small_yields_to_large(meeting: Encounter) -> Ruling | None:
    if not (small := meeting.only(lambda ship: ship.small)):
        return None
    article = _cite(meeting, "6.04(3)", "6.17(3)")
    return Ruling.give_way(small, article, "A small ship gives way to a large one.")


def small_craft_by_propulsion(meeting: Encounter) -> Ruling | None:
    if not (both_small(meeting) and (yielding := more_agile(meeting))):
        return None
    reason = "A small motor ship gives way to rowed and sailing boats, and a rowed boat to a sailing boat."
    return Ruling.give_way(yielding, _cite(meeting, "6.04(8)", "6.17(9)"), reason)


def sail_by_the_wind(meeting: Encounter) -> Ruling | None:
    if not both(meeting, Propulsion.SAIL):
        return None
    paragraph = 6 if both_small(meeting) else 5
    article = _cite(meeting, f"6.04({paragraph})", f"6.17({paragraph})")
    if not is_head_on(meeting):
        return between_sailing_ships(meeting, article)
    if port_tack := on_port_tack(meeting):
        return Ruling.give_way(port_tack, article, "The ship with the wind from port gives way.")
    reason = "The wind does not decide, so both turn to starboard."
    return Ruling.mutual(article, reason, Side.PORT).by_inference()


def both_turn_to_starboard(meeting: Encounter) -> Ruling | None:
    if not is_head_on(meeting):
        return None
    return Ruling.mutual(_between_equals(meeting), "Both turn to starboard, to pass port to port.", Side.PORT)


def _between_equals(meeting: Encounter) -> str:
    if both(meeting, Propulsion.MUSCLE):
        return _cite(meeting, "6.04(9)", "6.17(8)")
    if both_small(meeting):
        return _cite(meeting, "6.04(7)", "6.17(7)")
    return _cite(meeting, "6.04(4)", "6.17(4)")


def _cite(meeting: Encounter, head_on: str, crossing: str) -> str:
    if not is_head_on(meeting):
        return crossing
    under_6_05 = meeting.waters.ijssel_maas and both_small(meeting) and not meeting.poor_visibility
    return ON_IJSSEL_AND_MAAS[head_on] if under_6_05 else head_on
