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
    canal,
    crossroads,
    intention,
    passage,
    straight,
)
from vaarweg.nautical.duties import Approach, Manner, Role, Side
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.particulars import Particulars, Propulsion
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waters import Waters
from vaarweg.nautical.waterway import Fairway, Marks, Rank, Waterway
from vaarweg.traffic_rules.bpr import Bpr
from vaarweg.traffic_rules.colregs import Colregs
from vaarweg.traffic_rules.duty import duty_under
from vaarweg.traffic_rules.facts import describe
from vaarweg.traffic_rules.law import Law
from vaarweg.traffic_rules.priorities import Priorities
from vaarweg.traffic_rules.rpr import Rpr
from vaarweg.traffic_rules.ruling import Manoeuvre, Stream
from vaarweg.traffic_rules.sighting import Sighting

SMALL = Hull(12, 3.6)


def way(points, widths_m, current_mps=0.0, **marks):
    return Fairway("test", [Point(*p) for p in points], widths_m, current_mps, Marks(**marks))


def neck(half_m=60, current_mps=0.0, east_m=0):
    north = (-5000, -half_m - 100, -half_m, half_m, half_m + 100, 5000)
    points = list(zip((0, 0, east_m, east_m, 0, 0), north, strict=True))
    return Waterway([way(points, [70, 70, 18, 18, 70, 70], current_mps)])


def harbour_mouth(**marks):
    main = way([(0, -3000), (0, 3000)], [80, 80], buoyed=marks.pop("buoyed", False))
    return Waterway([main, way([(0, 0), (2000, 0)], [80, 80], rank=Rank.SECONDARY, **marks)])


SEA = Waterway([way([(0, -9000), (0, 9000)], [9000, 9000], rank=Rank.OPEN)])


def seen(mmsi, water, start, course, speed_mps=3.0, hull=BARGE.hull, **facts):
    return Sighting(mmsi, hull, straight(start, course, speed_mps), water, **facts)


def cooperating(ship, **claims):
    said = intention(
        ship.mmsi, ship.track, hull=ship.hull, follows_starboard_side=ship.follows_starboard_side
    )
    return replace(ship, intention=replace(said, **claims))


def reviewed(priorities, own, other, rules=Bpr):
    for encounter in priorities.review(own, [other]):
        priorities.hold(encounter.other.mmsi, duty_under(rules(), encounter))
    return priorities.duties.get(other.mmsi)


@pytest.mark.parametrize(
    ("hull", "kind", "small", "propulsion"),
    [
        (SMALL, Particulars(Propulsion.MOTOR), True, Propulsion.MOTOR),
        (SMALL, Particulars(), True, Propulsion.SAIL),
        (SMALL, Particulars(passengers=True), False, Propulsion.MOTOR),
        (SMALL, Particulars(tug=True), False, Propulsion.MOTOR),
        (Hull(20, 5), Particulars(), False, Propulsion.MOTOR),
    ],
)
def test_size_and_propulsion_take_the_reading_that_asks_most_of_us(hull, kind, small, propulsion):
    water = canal()
    theirs = describe(
        seen(1, water, (0, -600), NORTH), seen(2, water, (0, 600), SOUTH, hull=hull, particulars=kind)
    )
    assert (theirs.other.small, theirs.other.propulsion) == (small, propulsion)


@pytest.mark.parametrize(("start", "course", "ferry"), [((-30, 0), EAST, True), ((0, 600), SOUTH, False)])
def test_a_ferry_is_one_only_while_it_crosses(start, course, ferry):
    water = canal()
    other = seen(2, water, start, course, 0.2, particulars=Particulars(ferry=True))
    assert describe(seen(1, water, (0, -600), NORTH), other).other.ferry is ferry


@pytest.mark.parametrize(
    ("current_mps", "downstream", "ours"),
    [(1.0, None, Stream.DOWN), (-1.0, None, Stream.UP), (0.0, None, None), (1.0, SOUTH, Stream.UP)],
)
def test_up_and_down_come_from_the_river_or_else_the_current(current_mps, downstream, ours):
    water, law = canal(current_mps=current_mps), Law(lambda _: Waters(downstream=downstream))
    meeting = describe(seen(1, water, (0, -600), NORTH), seen(2, water, (0, 600), SOUTH), law)
    assert meeting.own.direction is ours and {meeting.other.direction, ours} in ({None}, set(Stream))


def test_leaving_and_entering_a_secondary_fairway_and_turning_round():
    water = harbour_mouth(sign_b9=True, buoyed=True)
    main = seen(1, water, (20, -600), NORTH)
    meeting = describe(main, seen(2, water, (620, 20), WEST))
    assert (meeting.own.manoeuvre, meeting.other.manoeuvre) == (None, Manoeuvre.LEAVING_SECONDARY)
    assert meeting.sign_b9 and meeting.lateral_marks

    def following(route, water):
        line = passage(route, water).line
        return cooperating(Sighting(2, BARGE.hull, Track(TIMES, *line.place(3 * TIMES)), water))

    entering = following(((-20, 600), (-20, -20), (900, -20)), water)
    assert describe(main, entering).other.manoeuvre is Manoeuvre.ENTERING_SECONDARY
    wide = canal(400)
    turning = following(((-110, 300), (-110, -150), (110, -150), (110, 900)), wide)
    assert describe(seen(1, wide, (20, -700), NORTH), turning).other.manoeuvre is Manoeuvre.TURNING


def test_two_sailing_ships_get_their_tacks_from_the_wind():
    kind = {"hull": SMALL, "particulars": Particulars(Propulsion.SAIL)}
    a, b = seen(1, SEA, (0, -300), NORTH, **kind), seen(2, SEA, (-300, 0), EAST, **kind)
    meeting = describe(a, b, Law(wind_from=math.radians(45)))
    assert (meeting.own.wind_from, meeting.other.wind_from) == (Side.STARBOARD, Side.PORT)
    assert describe(a, b).own.wind_from is None and meeting.open_water


@pytest.mark.parametrize(
    ("other_north_m", "hull", "narrows"),
    [
        (600, BARGE.hull, True),
        (1700, BARGE.hull, False),
        (600, Hull(4, 0.4), True),
        (-250, BARGE.hull, False),
    ],
)
def test_a_narrows_counts_only_for_ships_that_need_it_at_once(other_north_m, hull, narrows):
    water = neck()
    other = seen(2, water, (0, other_north_m), SOUTH, hull=hull)
    assert describe(seen(1, water, (0, -600), NORTH), other).narrows is narrows


def test_small_craft_have_room_in_a_barges_narrows_unless_it_is_marked():
    def meeting(water):
        return describe(
            *(
                seen(k, water, (0, -600 * s), NORTH + math.pi * (s < 0), hull=SMALL)
                for k, s in ((1, 1), (2, -1))
            )
        )

    assert not meeting(neck()).narrows
    assert meeting(Waterway([way([(0, -3000), (0, 3000)], [80, 80], narrows_m=((2950, 3050),))])).narrows


def test_nobody_waits_for_a_ship_that_is_moored_in_a_marked_narrows():
    water = Waterway([way([(0, -3000), (0, 3000)], [80, 80], narrows_m=((2950, 3050),))])
    own, still = seen(1, water, (0, -600), NORTH), seen(2, water, (-30, 0), SOUTH, 0.0)
    assert (describe(own, still).narrows, describe(own, cooperating(still)).narrows) == (False, True)


def test_the_obstacle_is_on_the_side_that_the_fairway_is_pushed_from():
    water = neck(east_m=-24)
    meeting = describe(seen(1, water, (0, -600), NORTH), seen(2, water, (0, 600), SOUTH))
    assert (meeting.own.obstacle_starboard, meeting.other.obstacle_starboard) == (True, False)


@pytest.mark.parametrize(
    ("ours_m", "theirs_m", "current_mps", "role", "conceded"),
    [
        (-560, 600, 0.0, Role.STAND_ON, False),
        (-600, 560, 0.0, Role.GIVE_WAY, False),
        (-500, 600, -0.5, Role.GIVE_WAY, False),
        (-50, 350, -0.5, Role.STAND_ON, True),
        (-50, 50, -0.5, Role.MUTUAL, False),
    ],
    ids=["first", "second", "against the current", "already inside", "both inside"],
)
def test_who_waits_at_a_narrows(ours_m, theirs_m, current_mps, role, conceded):
    water = neck(current_mps=current_mps)
    meeting = describe(seen(1, water, (0, ours_m), NORTH), seen(2, water, (0, theirs_m), SOUTH))
    duty = duty_under(Bpr(), replace(meeting, doubts=()))
    assert (duty.role, duty.conceded, duty.one_at_a_time) == (role, conceded, True)


def test_in_doubt_whether_a_silent_ship_follows_its_starboard_side_we_do_not_stand_on():
    def role(other_east_m):
        water = crossroads()
        own = cooperating(seen(1, water, (-600, -20), EAST))
        return duty_under(Bpr(), describe(own, seen(2, water, (other_east_m, -620), NORTH))).role

    assert (role(3), role(9), role(12)) == (Role.STAND_ON, Role.GIVE_WAY, Role.GIVE_WAY)


def test_ships_on_either_side_of_a_boundary_are_ruled_by_where_they_meet():
    water, law = canal(), Law(lambda point: Waters("rpr" if point.north_m > -100 else "bpr"))
    a, b = seen(1, water, (0, -600), NORTH), seen(2, water, (0, 600), SOUTH)
    assert describe(a, b, law).waters.rules == describe(b, a, law).waters.rules == "rpr"


def test_a_ruling_holds_when_the_law_changes_under_it():
    water, ours = canal(current_mps=1.0), Priorities(1, 120)
    first = reviewed(ours, seen(1, water, (20, -600), NORTH), seen(2, water, (20, 600), SOUTH))
    assert reviewed(ours, seen(1, water, (20, -300), NORTH), seen(2, water, (20, 300), SOUTH), Rpr) == first


def test_ships_with_different_rule_sets_come_to_one_answer():
    water = canal(current_mps=1.0)
    a = cooperating(seen(1, water, (20, -600), NORTH, hull=SMALL))
    b = cooperating(seen(2, water, (20, 600), SOUTH))
    ours, theirs = Priorities(1, 120), Priorities(2, 120)
    assert reviewed(ours, a, b, Bpr).role is reviewed(theirs, b, a, Rpr).role is Role.STAND_ON
    a, b = cooperating(a, duties=ours.rulings), cooperating(b, duties=theirs.rulings)
    assert reviewed(ours, a, b, Bpr) == reviewed(theirs, b, a, Rpr).mirrored()


def test_a_blue_sign_is_answered_even_with_no_risk_and_even_when_it_comes_late():
    water, own = canal(), seen(1, canal(), (-20, -600), NORTH)
    own = replace(own, waterway=water)
    assert reviewed(
        Priorities(1, 120), own, seen(2, water, (20, 600), SOUTH, blue_sign=True)
    ).signal.blue_sign
    ours = Priorities(1, 120)
    assert reviewed(ours, own, seen(2, water, (-20, 600), SOUTH)).other_on is Side.PORT
    assert reviewed(ours, own, seen(2, water, (-20, 500), SOUTH, blue_sign=True)).other_on is Side.STARBOARD


def test_an_overtaker_stays_astern_until_the_ban_ends_but_passes_a_moored_ship():
    water, law = canal(), Law(lambda point: Waters(no_overtaking=point.north_m < 0))

    def manner(priorities, north_m, other_mps=1.5):
        own, other = (
            seen(1, water, (20, north_m), NORTH),
            seen(2, water, (20, north_m + 250), NORTH, other_mps),
        )
        return reviewed(priorities, own, other).manner

    ours = Priorities(1, 120, law)
    assert [manner(ours, north_m) for north_m in (-900, -100, 50)] == [Manner.STAY_ASTERN] * 2 + [
        Manner.PLAIN
    ]
    assert manner(Priorities(1, 120, law), -900, other_mps=0.0) is Manner.PLAIN


def random_pair(chance, water):
    """Mostly near the boundaries between one reading and the next."""
    ships = []
    for mmsi in (1, 2):
        course = chance.choice([NORTH, EAST, SOUTH, WEST]) + chance.choice([0, 0, chance.uniform(-0.8, 0.8)])
        speed_mps, hull = chance.uniform(1.5, 4), [BARGE.hull, SMALL][int(chance.random() < 0.3)]
        start = Point(0, 0).moved(course, -speed_mps * chance.uniform(140, 160), chance.normal(10, 5))
        kind = Particulars(Propulsion.MOTOR, fast=chance.random() < 0.1, ferry=chance.random() < 0.1)
        ships.append(seen(mmsi, water, start, course, speed_mps, hull, particulars=kind))
    return ships


def noisy(chance, ship):
    return ship.misread(
        chance.uniform(-1, 1), math.radians(chance.uniform(-1.5, 1.5)), chance.uniform(0.99, 1.01)
    )


@pytest.mark.parametrize("rules", [Bpr(), Rpr(), Colregs()], ids=lambda rules: rules.title)
def test_two_views_are_mirror_images_and_with_sensor_noise_never_both_stand_on(rules):
    chance, waters = (
        np.random.default_rng(1),
        [crossroads(), canal(current_mps=1), neck(), harbour_mouth(), SEA],
    )
    roles = set()
    for k in range(200):
        a, b = random_pair(chance, waters[k % len(waters)])
        ours, theirs = (duty_under(rules, replace(describe(*pair), doubts=())) for pair in ((a, b), (b, a)))
        assert ours == theirs.mirrored()
        views = [describe(noisy(chance, own), noisy(chance, other)) for own, other in ((a, b), (b, a))]
        assert {duty_under(rules, view).role for view in views} != {Role.STAND_ON}, k
        roles.add((ours.approach, ours.role))
    assert {approach for approach, _ in roles} == set(Approach) and {role for _, role in roles} == set(Role)
