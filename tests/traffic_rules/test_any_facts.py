"""What holds for every rule set, on random facts that may be missing or contradict each other."""

import random
from dataclasses import fields, replace
from functools import cache

import pytest

from vaarweg.nautical.duties import Approach, Manner, Role, Side
from vaarweg.nautical.particulars import Hampered, Propulsion
from vaarweg.nautical.waters import Waters
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.colregs import Colregs
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.rpr import Rpr
from vaarweg.traffic_rules.ruling import Encounter, Manoeuvre, Party, Stream

BPR, RPR, COLREGS = RULE_SETS = Bpr(), Rpr(), Colregs()
each_rule_set = pytest.mark.parametrize("rules", RULE_SETS, ids=lambda rules: rules.title)


@cache
def meetings():
    dice = random.Random(5)

    def flags(kind, chance):
        return {field.name: dice.random() < chance for field in fields(kind) if field.default is False}

    def maybe(values, chance):
        return dice.choice(list(values)) if dice.random() < chance else None

    def party(mmsi, chance):
        return Party(
            mmsi,
            **flags(Party, chance) | {"small": dice.random() < 0.5, "overtaking": dice.random() < 0.5},
            propulsion=dice.choice(list(Propulsion)),
            manoeuvre=maybe(Manoeuvre, chance),
            hampered=maybe(Hampered, chance),
            direction=maybe(Stream, 0.7),
            **{name: maybe(Side, 0.7) for name in ("other_on", "wind_from", "turns_to")},
            length_m=dice.choice([0, 8, 110]),
        )

    def meeting(chance):
        waters = Waters(km=maybe([300, 500, 800, 857.5, 900], 0.8), **flags(Waters, 0.25))
        ships = party(1, chance), party(2, chance)
        return Encounter(dice.choice(list(Approach)), *ships, waters, **flags(Encounter, 0.25))

    return [meeting(chance) for chance in (0.05, 0.2, 0.5) for _ in range(2000)]


@each_rule_set
def test_the_ruling_is_the_same_from_either_ship(rules):
    for meeting in meetings():
        assert rules.decide(meeting) == rules.decide(meeting.mirrored()), meeting


@each_rule_set
def test_the_duties_are_mirror_images_and_never_both_stand_on(rules):
    for meeting in meetings():
        if meeting.approach is Approach.OVERTAKING:  # which by its nature has one overtaker
            meeting = replace(meeting, other=replace(meeting.other, overtaking=not meeting.own.overtaking))
        ours, theirs = duty_under(rules, meeting), duty_under(rules, meeting.mirrored())
        assert ours == theirs.mirrored(), meeting
        assert {ours.role, theirs.role} != {Role.STAND_ON}, meeting


@each_rule_set
def test_every_ruling_has_an_article_and_one_sentence(rules):
    for ruling in map(rules.decide, meetings()):
        assert ruling.article[0].isdigit()
        assert ruling.reason.endswith(".") and ". " not in ruling.reason
        assert ruling.gives_way or ruling.manner is Manner.PLAIN


@pytest.mark.parametrize("rules", [BPR, RPR], ids=["BPR", "RPR"])
def test_only_a_large_ship_signals_and_blue_means_starboard(rules):
    for meeting in meetings():
        ruling = rules.decide(meeting)
        for ship in meeting.ships:
            if signal := ruling.signals.get(ship.mmsi):
                assert not ship.small or ship.ferry or ship.hampered is Hampered.FISHING
                assert signal.blue_sign == (ruling.pass_side is Side.STARBOARD)


def test_at_sea_nobody_stands_on_in_poor_visibility():
    for meeting in meetings():
        ruling = COLREGS.decide(meeting)
        assert not meeting.poor_visibility or not ruling.gives_way or ruling.manner is Manner.STAY_ASTERN


@pytest.mark.parametrize(("open_water", "berth_m"), [(True, 220), (False, 0)])
def test_in_open_water_ships_pass_their_two_lengths_apart(open_water, berth_m):
    ships = Party(1, length_m=40), Party(2, length_m=180)
    assert COLREGS.decide(Encounter(Approach.HEAD_ON, *ships, open_water=open_water)).berth_m == berth_m


@pytest.mark.parametrize(
    ("rules", "keeps_clear"),
    [
        (BPR, Party(1, manoeuvre=Manoeuvre.TURNING)),
        (BPR, Party(1, ferry=True)),
        (RPR, Party(1, manoeuvre=Manoeuvre.DEPARTING)),
        (COLREGS, Party(1, small=True)),
        (COLREGS, Party(1, hampered=Hampered.FISHING)),
        (COLREGS, Party(1, ferry=True)),
    ],
)
def test_where_they_cooperate_the_ruling_names_the_ship_that_keeps_clear(rules, keeps_clear):
    ruling = rules.decide(Encounter(Approach.CROSSING, Party(2), keeps_clear))
    assert (ruling.gives_way, ruling.manner) == (1, Manner.COOPERATE)
