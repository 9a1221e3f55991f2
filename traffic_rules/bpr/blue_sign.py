"""BPR 6.04a and 6.05: the meetings in which a large ship chooses the side. Not in poor visibility (6.30)."""

from vaarweg.nautical.duties import Side
from vaarweg.traffic_rules.clauses import passing_signals, under_blue_sign, upstream_leaves_way
from vaarweg.traffic_rules.criteria import both_small, is_head_on, shows_blue_sign, upstream_ship
from vaarweg.traffic_rules.ruling import Encounter, Ruling


def on_ijssel_and_maas(meeting: Encounter) -> Ruling | None:
    if not (meeting.waters.ijssel_maas and is_head_on(meeting)):
        return None
    if meeting.poor_visibility or both_small(meeting):
        return None
    if not (small := meeting.only(lambda ship: ship.small)):
        return upstream_leaves_way(meeting, to_port="6.05(2)", to_starboard="6.05(4)")
    if (upstream := upstream_ship(meeting)) is small:
        return Ruling.give_way(small, "6.05(8)", "A small ship going upstream gives way to a large one.")
    side = Side.STARBOARD if meeting.besides(small).blue_sign else Side.PORT
    reason = "A small ship going downstream gives way, on the side that the large ship leaves free."
    ruling = Ruling.give_way(small, "6.05(7)", reason, side).by_inference(upstream is None)
    return ruling.with_signals(passing_signals(meeting, side))


def request_to_pass_starboard(meeting: Encounter) -> Ruling | None:
    if not under_blue_sign(meeting):
        return None
    if not (asking := meeting.only(shows_blue_sign)):
        reason = "Both show the blue sign, so both make room to pass starboard to starboard."
        ruling = Ruling.mutual("6.04a(4)", reason, Side.STARBOARD).by_inference()
    elif (asked := meeting.besides(asking)).small:
        reason = "A small ship gives way to the blue sign, and passes starboard to starboard."
        ruling = Ruling.give_way(asked, "6.04a(4)", reason, Side.STARBOARD)
    else:
        reason = "A large ship answers the blue sign, and passes starboard to starboard."
        ruling = Ruling.leave_way(asked, "6.04a(4)", reason, Side.STARBOARD)
    return ruling.with_signals(passing_signals(meeting, Side.STARBOARD))
