import math
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import (
    BARGE,
    EAST,
    NORTH,
    SOUTH,
    TIMES,
    WEST,
    crossroads,
    duty,
    intention,
    passage,
    straight,
)
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.tracks import Track
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.encounters import passes_on_wrong_side
from vaarweg.traffic_rules.facts import describe
from vaarweg.traffic_rules.priorities import Priorities
from vaarweg.traffic_rules.sighting import Sighting

WATER = crossroads()


def seen(mmsi, start, course, speed_mps=3.0, **claims):
    track = straight(start, course, speed_mps)
    return Sighting(mmsi, BARGE.hull, track, WATER, intention(mmsi, track, **claims) if claims else None)


def reviewed(priorities, own, other):
    for encounter in priorities.review(own, [other]):
        priorities.hold(encounter.other.mmsi, duty_under(Bpr(), encounter))
    return priorities.duties.get(other.mmsi)


@pytest.mark.parametrize(
    ("start", "course", "speed_mps", "approach", "other_on"),
    [
        ((20, 600), SOUTH, 3, Approach.HEAD_ON, None),
        ((620, 0), WEST, 3, Approach.CROSSING, Side.STARBOARD),
        ((-580, 0), EAST, 3, Approach.CROSSING, Side.PORT),
        ((20, -300), NORTH, 1.5, Approach.OVERTAKING, None),
    ],
)
def test_the_kind_of_encounter(start, course, speed_mps, approach, other_on):
    meeting = describe(seen(1, (20, -600), NORTH), seen(2, start, course, speed_mps))
    assert (meeting.approach, meeting.own.other_on) == (approach, other_on)
    assert meeting.own.overtaking is (approach is Approach.OVERTAKING)


def test_a_ship_that_turns_to_port_across_an_oncoming_bow_is_crossing():
    line = passage(((20, -600), (20, 20), (-600, 20)), WATER).line
    turning = Sighting(1, BARGE.hull, Track(TIMES, *line.place(3 * TIMES)), WATER)
    meeting = describe(turning, seen(2, (-20, 590), SOUTH))
    assert (meeting.approach, meeting.own.other_on) == (Approach.CROSSING, Side.STARBOARD)


def test_both_ships_find_the_same_facts_in_any_geometry():
    chance = np.random.default_rng(0)
    for _ in range(500):
        courses = chance.choice([chance.uniform(0, math.tau), NORTH, SOUTH, EAST], 2)
        a, b = (
            seen(k + 1, chance.uniform(-60, 60, 2).round(-1), courses[k], chance.uniform(0, 4))
            for k in (0, 1)
        )
        ours, theirs = describe(a, b), describe(b, a)
        assert (ours.approach, ours.own, ours.other) == (theirs.approach, theirs.other, theirs.own)


def test_ships_that_pass_in_their_own_lanes_have_no_encounter():
    assert reviewed(Priorities(1, 120), seen(1, (20, -600), NORTH), seen(2, (-20, 600), SOUTH)) is None


def test_a_duty_holds_while_a_ship_gives_way_and_ends_when_the_other_is_past():
    ours = Priorities(1, 120)
    first = reviewed(ours, seen(1, (20, -600), NORTH), seen(2, (20, 600), SOUTH))
    assert first.role is Role.STAND_ON
    assert reviewed(ours, seen(1, (20, -200), NORTH), seen(2, (-20, 200), SOUTH)) == first
    assert reviewed(ours, seen(1, (20, 100), NORTH), seen(2, (-20, -100), SOUTH)) is None


def test_a_ship_just_overtaken_does_not_become_the_overtaker():
    ours = Priorities(1, 120)
    assert reviewed(ours, seen(1, (20, 0), NORTH, 1.5), seen(2, (20, -300), NORTH)).role is Role.STAND_ON
    assert reviewed(ours, seen(1, (20, 0), NORTH, 1.5), seen(2, (12, 110), NORTH)).role is Role.STAND_ON


@pytest.mark.parametrize(("own", "other", "expected"), [(1, 2, Role.STAND_ON), (2, 1, Role.GIVE_WAY)])
def test_when_both_think_that_they_stand_on_the_lower_mmsi_holds(own, other, expected):
    ours = Priorities(own, 120)
    ours.hold(other, duty(Role.STAND_ON))
    peer = seen(other, (620, 0), WEST, duties={own: duty(Role.STAND_ON)})
    assert reviewed(ours, seen(own, (20, -600), NORTH), peer).role is expected


def test_a_concession_is_accepted_whatever_the_mmsi():
    ours = Priorities(1, 120)
    ours.hold(2, duty(Role.GIVE_WAY))
    peer = seen(2, (620, 0), WEST, duties={1: replace(duty(Role.GIVE_WAY), conceded=True)})
    assert reviewed(ours, seen(1, (20, -600), NORTH), peer).role is Role.STAND_ON


@pytest.mark.parametrize(("apart_m", "must_act"), [(1400, False), (700, True)])
def test_a_ship_stands_on_against_a_silent_ship_only_until_the_last_moment(apart_m, must_act):
    ours = Priorities(1, last_moment_s=120)
    reviewed(ours, seen(1, (20, 0), NORTH), seen(2, (20, apart_m), SOUTH))
    assert (ours.held[2].duty.role, ours.held[2].must_act) == (Role.STAND_ON, must_act)


@pytest.mark.parametrize(
    ("start", "course", "wrong"),
    [((30, 0), SOUTH, True), ((-30, 0), SOUTH, False), ((400, 0), SOUTH, False), ((120, 0), WEST, False)],
)
def test_only_a_ship_that_really_passes_can_pass_on_the_wrong_side(start, course, wrong):
    owed = duty(Role.MUTUAL, Approach.HEAD_ON, Side.PORT)
    assert passes_on_wrong_side(owed, seen(1, (0, 0), NORTH), seen(2, start, course)) is wrong
