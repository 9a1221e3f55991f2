import pytest

from tests.rule_cases import rows, signals, verdict

# Encounter | ship a | ship b | context | who gives way, duty, side and article.
RULINGS = """
overtaking | | | narrows | a give_way 8(d) astern inferred
crossing | other_on=port | sail | open_water poor_visibility | both mutual port 19(d)
overtaking | | | open_water poor_visibility | both mutual 19(d)
overtaking | sail hampered=restricted | | open_water | a give_way 13(a)
# In a channel
crossing | small other_on=port | | | both cooperate 9(b) inferred
crossing | sail | hampered=draught | | both cooperate 9(b)
head_on | small | hampered=fishing | | both cooperate 9(c)
crossing | ferry other_on=port | | | both cooperate 9(d) inferred
crossing | small hampered=not_under_command | | | b give_way 18(a)(i)
head_on | on_side | | | both mutual port 9(a)+14(a)
# Between kinds of ship
crossing | other_on=port | hampered=restricted | open_water | a give_way 18(a)(ii)
head_on | hampered=fishing | | open_water | b give_way 18(a)(iii)
head_on | small sail | | open_water | b give_way 18(a)(iv)
crossing | sail | hampered=fishing | open_water | a give_way 18(b)(iii)
crossing | hampered=fishing | hampered=not_under_command | open_water | a give_way 18(c)(i)
crossing | hampered=fishing | hampered=draught | open_water | both cooperate 18(d)(i)
crossing | hampered=draught | hampered=restricted | open_water | a give_way 18(a)(ii)
crossing | hampered=restricted | hampered=not_under_command | open_water | both mutual 2(a) inferred
crossing | muscle | | open_water | b give_way 2(a) inferred
crossing | muscle | sail | open_water | both mutual 2(a) inferred
# Between equals
head_on | sail wind_from=port | sail wind_from=starboard | open_water | a give_way 12(a)(i)
crossing | sail wind_from=port | sail wind_from=port windward | open_water | b give_way 12(a)(ii)
crossing | sail wind_from=port | sail | open_water | a give_way 12(a)(iii)
head_on | small | fast | open_water | both mutual port 14(a)
crossing | small other_on=port | other_on=starboard | open_water | b give_way port 15
crossing | | | open_water | both mutual 15 inferred
"""
SIGNALS = """
head_on | small | | open_water | S | S
head_on | on_side | | | | S
head_on | | | open_water poor_visibility | |
crossing | other_on=starboard | | open_water | |
"""


@pytest.mark.parametrize("row", rows(RULINGS), ids=" | ".join)
def test_who_gives_way_on_which_side_and_under_which_article(row):
    assert verdict("colregs", *row[:4]) == row[4]


@pytest.mark.parametrize("row", rows(SIGNALS), ids=" | ".join)
def test_the_signals_of_each_ship(row):
    assert signals("colregs", *row[:4]) == row[4:]
