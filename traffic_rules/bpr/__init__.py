"""The Dutch Binnenvaartpolitiereglement. docs/law.md has these rules as a table."""

from dataclasses import replace

from vaarweg.nautical.particulars import Hampered
from vaarweg.traffic_rules.bpr import blue_sign, main_rules, manoeuvres, narrows, overtaking, special_ships
from vaarweg.traffic_rules.clauses import Rule, first_match
from vaarweg.traffic_rules.ruling import Encounter, Party, Ruling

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
        own, other = (_as_classed(ship, meeting) for ship in meeting.ships)
        meeting = replace(meeting, own=own, other=other)
        ruling = first_match(RULES, meeting) or main_rules.decide(meeting)
        return ruling.by_inference(own.fast and other.fast)  # 6.02 says nothing of two fast ships


def _as_classed(ship: Party, meeting: Encounter) -> Party:
    """A ship that is fishing is large (1.01), and no blue sign counts near an oversize ship (10.08(3))."""
    small = ship.small and ship.hampered is not Hampered.FISHING
    blue_sign = ship.blue_sign and not any(each.oversize for each in meeting.ships)
    return replace(ship, small=small, blue_sign=blue_sign)
