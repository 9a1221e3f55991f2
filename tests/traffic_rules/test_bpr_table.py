import pytest

from tests.rule_cases import rows, signals, verdict

# Encounter | ship a | ship b | context | who gives way, duty, side and article.
RULINGS = """
# Oversize ships, fast ships and ferries
head_on | on_side blue_sign | oversize | | a give_way 10.08(1)
head_on | oversize blue_sign | oversize | | both mutual port 6.04(4)
head_on | small muscle | fast on_side | ijssel_maas | b give_way 6.02
head_on | small fast on_side | small | | a give_way 6.02
head_on | fast | fast on_side | | a give_way 6.04(2) inferred
crossing | small sail on_side | ferry | | a give_way 6.23(3)
crossing | convoy | ferry small | | both cooperate 6.23(2)
crossing | ferry | ferry | | both mutual 6.23(1) inferred
# Manoeuvres
crossing | secondary | small sail | sign_b9 | a give_way 6.16(8)
crossing | on_side | secondary | lateral_marks | b give_way 6.16(5)
crossing | small | secondary | lateral_marks | both cooperate 6.16(2)
head_on | entering up | entering down | | a give_way 6.16(6)
head_on | entering up small | entering down | | a give_way 6.16(7)
head_on | entering up | entering down small | | b give_way 6.16(3)
turning | small on_side | sail | | a give_way 6.13(3)
departing | small | | | a give_way 6.14(3)
crossing | | small secondary | | b give_way 6.16(3)
turning | | small on_side | | both cooperate 6.13(2)
turning | small | small | | both cooperate 6.13(4)
departing | small muscle | small | | both cooperate 6.14(4)
crossing | small entering | small | | both cooperate 6.16(4)
turning | | entering | | both mutual 6.03(6) inferred
crossing | secondary other_on=port | secondary | sign_b9 | b give_way 6.17(4)
# Overtaking
overtaking | small | | narrows | a give_way 6.07(3) astern
overtaking | | fast | narrows | a give_way 6.07(3) astern
overtaking | | | no_overtaking | a give_way 6.11 astern
overtaking | convoy | convoy | no_convoy_overtaking | a give_way 6.11 astern
overtaking | convoy | | no_convoy_overtaking | a give_way port 6.09(1) inferred
overtaking | small sail | sail wind_from=starboard | | a give_way starboard 6.10(2) inferred
overtaking | sail | small sail wind_from=starboard | | a give_way port 6.09(1) inferred
# Narrows
head_on | down small muscle | up convoy | narrows current | b give_way 6.07(5)
head_on | down | | narrows current | b give_way 6.07(5)
head_on | small | | narrows current | both mutual 1.04 inferred
head_on | obstacle_starboard | small on_side | narrows | b give_way 6.07(6)
head_on | sail | obstacle_starboard | narrows | b give_way 6.07(7)(a)
head_on | | sail obstacle_starboard | narrows | a give_way 6.07(7)(b)
head_on | sail tacking | | narrows | a give_way 6.07(7)(c)
head_on | sail wind_from=starboard | sail wind_from=port | narrows | b give_way 6.07(7)(d)
head_on | small | small obstacle_starboard | narrows | b give_way 6.07(8)(a)
head_on | small muscle obstacle_starboard | small muscle | narrows | a give_way 6.07(8)(b)
head_on | small muscle | small sail | narrows | a give_way 6.07(8)(c)
head_on | small muscle obstacle_starboard | small | narrows | b give_way 6.07(8)(d)
head_on | small | small sail tacking | narrows | b give_way 6.07(8)(e)
head_on | small sail wind_from=port | small sail wind_from=starboard | narrows | a give_way 6.07(8)(f)
head_on | on_side blue_sign | | narrows | both mutual 1.04 inferred
head_on | small | | narrows signs_regulate | both mutual 6.07(2) inferred
# The IJssel and the Maas
head_on | down blue_sign | up | ijssel_maas | b leave_way port 6.05(2)
head_on | down on_side | up blue_sign | ijssel_maas | b leave_way starboard 6.05(4)
head_on | on_side | | ijssel_maas | both mutual port 6.05(2) inferred
head_on | up blue_sign | down small | ijssel_maas | b give_way starboard 6.05(7)
head_on | up small on_side | down | ijssel_maas | a give_way 6.05(8)
head_on | small up on_side | small down | ijssel_maas | b give_way 6.05(9)
head_on | small sail wind_from=port | small sail wind_from=starboard | ijssel_maas | a give_way 6.05(10)
head_on | small | small | ijssel_maas | both mutual port 6.05(11)
head_on | small sail | small | ijssel_maas | b give_way 6.05(12)
head_on | small muscle | small muscle | ijssel_maas | both mutual port 6.05(13)
head_on | up blue_sign on_side | down | ijssel_maas poor_visibility | b give_way 6.04(2) inferred
head_on | small | small | ijssel_maas poor_visibility | both mutual port 6.04(7) inferred
# The blue sign elsewhere
head_on | | blue_sign entering | | a leave_way starboard 6.04a(4)
head_on | small on_side | blue_sign | | a give_way starboard 6.04a(4)
head_on | blue_sign | blue_sign | | both mutual starboard 6.04a(4) inferred
head_on | small blue_sign | | | a give_way 6.04(3)
head_on | blue_sign | | poor_visibility | both mutual port 6.04(4)
# The main rules
crossing | small muscle on_side | convoy | | b give_way 6.17(2)
head_on | on_side | small on_side | | b give_way 6.04(3) inferred
crossing | small hampered=fishing | small sail | | b give_way 6.17(3)
head_on | small sail | small muscle | | b give_way 6.04(8)
crossing | small other_on=port | small sail | | a give_way 6.17(9)
head_on | sail wind_from=starboard | sail wind_from=port | | b give_way 6.04(5)
head_on | small sail | small sail | | both mutual port 6.04(6) inferred
crossing | sail wind_from=port | sail wind_from=starboard windward | | a give_way 6.17(5)(a)
crossing | small sail wind_from=port | small sail wind_from=port windward | | b give_way 6.17(6)(b)
crossing | small sail wind_from=port | small sail windward | | a give_way 6.17(6)(c)
crossing | small sail wind_from=starboard | small sail | | both mutual 6.17(6) inferred
head_on | sail | | | both mutual port 6.04(4)
head_on | small muscle | small muscle | | both mutual port 6.04(9)
crossing | sail other_on=starboard | other_on=port | | a give_way 6.17(4)
crossing | small muscle other_on=port | small muscle | | b give_way 6.17(8)
crossing | other_on=port | other_on=port | | both mutual 6.17(4) inferred
"""
SIGNALS = """
head_on | blue_sign | | | blue SS | blue SS
head_on | blue_sign | blue_sign | | blue | blue
head_on | blue_sign | small | | blue |
head_on | up | down | ijssel_maas | |
head_on | up | down blue_sign | ijssel_maas | S | S
head_on | blue_sign | | poor_visibility | |
"""


@pytest.mark.parametrize("row", rows(RULINGS), ids=" | ".join)
def test_who_gives_way_on_which_side_and_under_which_article(row):
    assert verdict("bpr", *row[:4]) == row[4]


@pytest.mark.parametrize("row", rows(SIGNALS), ids=" | ".join)
def test_the_signals_of_each_ship(row):
    assert signals("bpr", *row[:4]) == row[4:]
