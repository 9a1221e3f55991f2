"""An invented by-law: one article of its own, and the BPR for the rest."""

from dataclasses import replace

from vaarweg import Approach, Bpr, Encounter, Ruling


class Harbour:
    title = "Harbour by-law"

    def decide(self, meeting: Encounter) -> Ruling:
        return small_craft_keep_clear(meeting) or under_the_bpr(meeting)


def small_craft_keep_clear(meeting: Encounter) -> Ruling | None:
    """Article 4. Under the BPR a small ship on the starboard side would go first."""
    small = meeting.only(lambda ship: ship.small)
    if not small or meeting.approach is Approach.OVERTAKING:
        return None
    return Ruling.give_way(small, "4", "In the harbour, small craft keep clear of large ships.")


def under_the_bpr(meeting: Encounter) -> Ruling:
    ruling = Bpr().decide(meeting)
    return replace(ruling, article=f"1 (BPR {ruling.article})")
