"""The Rijnvaartpolitiereglement, for the Rhine and its branches. docs/law.md has these rules as a table."""

from dataclasses import replace

from vaarweg.traffic_rules.clauses import Rule, both_keep_clear, first_match
from vaarweg.traffic_rules.rpr import manoeuvres, meetings, small_craft, special_ships
from vaarweg.traffic_rules.ruling import Encounter, Party, Ruling

RULES: tuple[Rule, ...] = (
    manoeuvres.overtaking_forbidden,
    special_ships.fast_gives_way,
    special_ships.small_leaves_room,
    special_ships.ferry_waits,
    manoeuvres.leaving_past_sign_b9,
    manoeuvres.entering_same_harbour,
    manoeuvres.others_cooperate,
    manoeuvres.overtaker_keeps_clear,
    small_craft.among_themselves,
    meetings.between_large_ships,
)


class Rpr:
    title = "RPR"

    def decide(self, meeting: Encounter) -> Ruling:
        meeting = replace(meeting, own=_classed(meeting.own), other=_classed(meeting.other))
        return first_match(RULES, meeting) or both_keep_clear("1.04")


def _classed(ship: Party) -> Party:
    """1.01: a ferry is never small."""
    return replace(ship, small=False) if ship.ferry else ship
