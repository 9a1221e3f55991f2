"""The Dutch Binnenvaartpolitiereglement, for motor ships on fairways of equal rank."""

from nautical.duties import Approach, Side
from traffic_rules.ruling import Encounter, Ruling


class Bpr:
    title = "BPR"

    def decide(self, meeting: Encounter) -> Ruling:
        return (
            overtaker_keeps_clear(meeting)
            or starboard_side_first(meeting)
            or small_yields_to_large(meeting)
            or both_turn_to_starboard(meeting)
            or yield_to_ship_from_starboard(meeting)
        )


def overtaker_keeps_clear(meeting: Encounter) -> Ruling | None:
    """A ship may overtake only when it is safe, and in principle on the other's port side."""
    if meeting.approach is not Approach.OVERTAKING:
        return None
    overtaker = meeting.own if meeting.own.overtaking else meeting.other
    reason = "A ship that overtakes keeps clear, and passes on the port side."
    return Ruling.give_way(overtaker, "6.09, 6.10", reason, Side.PORT)


def starboard_side_first(meeting: Encounter) -> Ruling | None:
    """Where only one ship follows the starboard side, the other gives way, whatever her size."""
    if meeting.own.follows_starboard_side == meeting.other.follows_starboard_side:
        return None
    yielding = meeting.other if meeting.own.follows_starboard_side else meeting.own
    article = "6.04(2)" if meeting.approach is Approach.HEAD_ON else "6.17(2)"
    return Ruling.give_way(yielding, article, "The ship that follows the starboard side goes first.")


def small_yields_to_large(meeting: Encounter) -> Ruling | None:
    """The text covers only ships that are both off the starboard side. We apply it to two on it as well."""
    if meeting.own.small == meeting.other.small:
        return None
    yielding = meeting.own if meeting.own.small else meeting.other
    article = "6.04(3)" if meeting.approach is Approach.HEAD_ON else "6.17(3)"
    return Ruling.give_way(yielding, article, "A small ship gives way to a large one.")


def both_turn_to_starboard(meeting: Encounter) -> Ruling | None:
    if meeting.approach is not Approach.HEAD_ON:
        return None
    article = "6.04(7)" if meeting.own.small else "6.04(4)"
    return Ruling.mutual(article, "Both turn to starboard, to pass port to port.", Side.PORT)


def yield_to_ship_from_starboard(meeting: Encounter) -> Ruling:
    yielding = meeting.own if meeting.own.other_on is Side.STARBOARD else meeting.other
    article = "6.17(7)" if meeting.own.small else "6.17(4)"
    return Ruling.give_way(yielding, article, "The ship that comes from starboard goes first.")
