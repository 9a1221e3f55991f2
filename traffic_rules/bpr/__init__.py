"""The Dutch Binnenvaartpolitiereglement. docs/law.md has these rules as a table."""

from dataclasses import replace

from nautical.particulars import Hampered
from traffic_rules.bpr import blue_sign, main_rules, manoeuvres, narrows, overtaking, special_ships
from traffic_rules.clauses import Rule, first_match
from traffic_rules.ruling import Encounter, Party, Ruling

RULES: tuple[Rule, ...] = (
    overtaking.forbidden,
    special_ships.oversize_goes_first,
    special_ships.fast_gives_way,
    special_ships.ferry_crosses,
    manoeuvres.leaving_past_sign_b9,
    manoeuvres.entering_buoyed_fairway,
    manoeuvres.entering_same_harbour,
    manoeuvres.small_manoeuvres_near_large,
    manoeuvres.others_cooperate,
    overtaking.overtaker_keeps_clear,
    narrows.one_waits,
    blue_sign.on_ijssel_and_maas,
    blue_sign.request_to_pass_starboard,
)


class Bpr:
    title = "BPR"

    def decide(self, meeting: Encounter) -> Ruling:
        meeting = replace(meeting, own=_classed(meeting.own), other=_classed(meeting.other))
        ruling = first_match(RULES, meeting) or main_rules.decide(meeting)
        # 6.02 and 10.08 rank such a ship against others, and say nothing of two of a kind.
        alike = all(ship.fast for ship in meeting.ships) or all(ship.oversize for ship in meeting.ships)
        return ruling.by_inference(alike)


def _classed(ship: Party) -> Party:
    """1.01: a ship that is fishing is large, whatever her length."""
    return replace(ship, small=False) if ship.hampered is Hampered.FISHING else ship
