"""BPR 6.07(3) and 6.09 to 6.11: overtaking."""

from vaarweg.nautical.duties import Approach, Side
from vaarweg.nautical.particulars import Propulsion
from vaarweg.traffic_rules.clauses import both_keep_clear, overtaking_ban
from vaarweg.traffic_rules.criteria import both, overtaker
from vaarweg.traffic_rules.ruling import Encounter, Ruling


def forbidden(meeting: Encounter) -> Ruling | None:
    """A ban binds every ship, also one that would have the right of way."""
    return overtaking_ban(meeting, "6.07(3)")


def overtaker_keeps_clear(meeting: Encounter) -> Ruling | None:
    """The text lets a ship overtake only when it is safe. We read that as a duty to give way."""
    if meeting.approach is not Approach.OVERTAKING:
        return None
    if not (astern := overtaker(meeting)):
        return both_keep_clear("6.09(1)", "It is not known which ship overtakes")
    ahead = meeting.besides(astern)
    if both(meeting, Propulsion.SAIL) and ahead.wind_from and (astern.small or not ahead.small):
        reason = "A sailing ship that overtakes another keeps clear, and passes to windward."
        return Ruling.give_way(astern, "6.10(2)", reason, ahead.wind_from).by_inference()
    if ahead.leaves_open is Side.STARBOARD:
        reason = "A ship that overtakes keeps clear, and may pass on the starboard side if the room is there."
        return Ruling.give_way(astern, "6.10(1)", reason, Side.STARBOARD).by_inference()
    reason = "A ship that overtakes keeps clear, and passes on the port side."
    return Ruling.give_way(astern, "6.09(1)", reason, Side.PORT).by_inference()
