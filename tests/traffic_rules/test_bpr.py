from itertools import product

import pytest

from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.ruling import Encounter, Party

HEAD_ON, CROSSING, OVERTAKING = Approach
ON_SIDE, SMALL = {"follows_starboard_side": True}, {"small": True}
FROM_STARBOARD, FROM_PORT = {"other_on": Side.STARBOARD}, {"other_on": Side.PORT}


@pytest.mark.parametrize(
    ("approach", "own", "other", "gives_way", "article"),
    [
        (OVERTAKING, {"overtaking": True} | ON_SIDE, SMALL, 1, "6.09(1)"),
        (HEAD_ON, ON_SIDE, {}, 2, "6.04(2)"),
        (HEAD_ON, {}, ON_SIDE | SMALL, 1, "6.04(2)"),
        (CROSSING, ON_SIDE | FROM_STARBOARD, FROM_PORT, 2, "6.17(2)"),
        (HEAD_ON, SMALL, {}, 1, "6.04(3)"),
        (CROSSING, FROM_STARBOARD | ON_SIDE, SMALL | FROM_PORT | ON_SIDE, 2, "6.17(3)"),
        (HEAD_ON, {}, {}, None, "6.04(4)"),
        (HEAD_ON, SMALL, SMALL, None, "6.04(7)"),
        (CROSSING, FROM_STARBOARD, FROM_PORT, 1, "6.17(4)"),
        (CROSSING, SMALL | FROM_PORT, SMALL | FROM_STARBOARD, 2, "6.17(7)"),
    ],
)
def test_who_gives_way_and_under_which_article(approach, own, other, gives_way, article):
    ruling = Bpr().decide(Encounter(approach, Party(1, **own), Party(2, **other)))
    assert (ruling.gives_way, ruling.article) == (gives_way, article)


def test_both_ships_always_come_to_mirror_images():
    for approach, small, large, on_side, off_side in product(Approach, *[(False, True)] * 4):
        a = Party(1, small, on_side, Side.PORT, overtaking=approach is OVERTAKING)
        b = Party(2, large, off_side, Side.STARBOARD)
        assert (
            duty_under(Bpr(), Encounter(approach, a, b))
            == duty_under(Bpr(), Encounter(approach, b, a)).mirrored()
        )


def test_an_overtaker_on_the_port_side_keeps_the_other_to_starboard():
    ours = duty_under(Bpr(), Encounter(OVERTAKING, Party(1, overtaking=True), Party(2)))
    assert (ours.role, ours.other_on, ours.article) == (Role.GIVE_WAY, Side.STARBOARD, "BPR 6.09(1)")
