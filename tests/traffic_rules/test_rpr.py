import pytest

from tests.rule_cases import rows, signals, verdict

# Encounter | ship a | ship b | context | who gives way, duty, side and article.
RULINGS = """
# Fast ships, small ships and ferries
head_on | small sail | fast | | both mutual 6.01+6.02(1)
crossing | | fast other_on=port | | b give_way 6.01
head_on | fast up blue_sign | fast down | km=800 | both mutual 6.06
crossing | fast | fast | | both mutual 1.04 inferred
crossing | secondary | small on_side | sign_b9 | b give_way 6.02(1)
overtaking | small | | narrows | a give_way 6.02(1)
crossing | up | ferry | | b give_way 6.23(1) inferred
crossing | ferry small | small | | b give_way 6.02(1)
crossing | ferry | ferry | | both mutual 6.23(1) inferred
# Manoeuvres
crossing | small secondary | small | sign_b9 | a give_way 6.16(3)
turning | small | small | | both cooperate 6.13(3)
departing | up | down | | both cooperate 6.14
crossing | down | entering | | both cooperate 6.16(2)
head_on | entering up | entering down | | b give_way 6.16(1) inferred
departing | | entering | | both mutual 1.04 inferred
head_on | entering up blue_sign | down | km=900 | a leave_way starboard 6.04(3)
# Overtaking
overtaking | small | small | narrows | a give_way 6.09(1) inferred
overtaking | small sail | small sail wind_from=port | | a give_way port 6.02a(4) inferred
overtaking | fast | | narrows | a give_way 6.07(1)(a) astern
overtaking | | | no_overtaking | a give_way 6.11 astern
overtaking | convoy | convoy | no_convoy_overtaking | a give_way 6.11 astern
# Two small ships
head_on | small muscle on_side | small sail tacking | | b give_way 6.02a(5)
head_on | small on_side | small sail | | a give_way 6.02a(1)
crossing | small sail tacking | small muscle | | b give_way 6.02a(2)
head_on | small | small on_side | km=800 | both mutual port 6.02a(3)(a)
crossing | small other_on=starboard on_side | small | | a give_way 6.02a(3)(b)
crossing | small | small | | both mutual 6.02a(3)(b) inferred
head_on | small sail wind_from=port | small sail wind_from=starboard | | a give_way 6.02a(4)(a)
crossing | small sail wind_from=port windward | small sail wind_from=port | | a give_way 6.02a(4)(b)
crossing | small sail | small sail wind_from=port | | b give_way 6.02a(4)(c)
head_on | small muscle up | small muscle down | | both mutual 1.04 inferred
# Narrows
head_on | down | up in_narrows | narrows | a give_way 6.07(1)(d)
head_on | down convoy | up convoy in_narrows | narrows | a give_way 6.07(1)(d)
head_on | down convoy | up in_narrows | narrows | both mutual 6.07(2)
head_on | down in_narrows | up in_narrows | narrows | both mutual 6.07(2)
head_on | down | up convoy | narrows | b give_way 6.07(1)(c)
head_on | | | narrows | both mutual 6.07(1) inferred
head_on | up | down | narrows signs_regulate | both mutual 6.08(2) inferred
# Meeting
head_on | down may_request blue_sign | up | poor_visibility km=857.5 | both mutual port 9.11 inferred
head_on | down | up blue_sign | poor_visibility | both mutual port 9.11 inferred
head_on | down | up blue_sign | poor_visibility km=700 | b leave_way starboard 6.04(3)
head_on | down | up may_request blue_sign | km=430 | b leave_way starboard 9.04(3)
head_on | down may_request blue_sign | up | km=770 | b leave_way starboard 9.04(5)
head_on | down | up blue_sign | km=857.68 | both mutual port 9.04(2)
head_on | down | up | km=857.69 | b leave_way port 6.04(1)
head_on | up | down may_request blue_sign | km=600 | a leave_way starboard 6.05(3)
head_on | up | down blue_sign | km=920 | a leave_way port 6.04(1)
head_on | down on_side | up blue_sign | | b leave_way starboard 6.04(3)
head_on | | | km=920 | both mutual port 6.04(1) inferred
head_on | up blue_sign | up | km=920 | both mutual starboard 6.04(3) inferred
crossing | on_side other_on=port | sail | | both mutual 1.04 inferred
"""
SIGNALS = """
head_on | up | down | km=900 | |
head_on | up blue_sign | down | km=900 | blue SS | blue SS
head_on | up blue_sign | down blue_sign | km=900 | blue | blue
head_on | up | down blue_sign | km=900 | S | S
head_on | up blue_sign | down blue_sign may_request | km=900 | blue SS | blue SS
head_on | up blue_sign | down blue_sign may_request | km=800 | blue SS | blue SS
head_on | up blue_sign may_request | down blue_sign | km=800 | blue | blue
turning | turns_to=starboard | | | LS |
departing | turns_to=port | | | SS |
crossing | | secondary turns_to=port | | | LLLSS
turning | | | | |
turning | small turns_to=port | small | | |
"""


@pytest.mark.parametrize("row", rows(RULINGS), ids=" | ".join)
def test_who_gives_way_on_which_side_and_under_which_article(row):
    assert verdict("rpr", *row[:4]) == row[4]


@pytest.mark.parametrize("row", rows(SIGNALS), ids=" | ".join)
def test_the_signals_of_each_ship(row):
    assert signals("rpr", *row[:4]) == row[4:]
