import pytest

from tests.builders import NORTH, SOUTH, TIMES, canal, duty, intention, straight
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, PositionReport, RadarReport, StaticReport
from vaarweg.onboard.events import Heard
from vaarweg.onboard.tracking.picture import MAX_CONTACTS, TrafficPicture

AFT = Dimensions(to_bow_m=70, to_stern_m=10, to_port_m=2, to_starboard_m=8)


def at(time_s=0.0, antenna=(0, 0), speed_mps=3.0, course=NORTH, heading=None, mmsi=2):
    return PositionReport(time_s, mmsi, Point(*antenna), speed_mps, course, heading)


def targets(*events, now_s=0.0):
    picture = TrafficPicture(1, canal())
    for event in events:
        {Heard: picture.hear_intention, RadarReport: picture.hear_radar}.get(type(event), picture.hear_ais)(
            event
        )
    return picture.targets(now_s + TIMES, Point(0, 0), 1000)


def test_the_hull_is_centred_from_the_antenna_offsets():
    (ship,) = targets(StaticReport(0, 2, dimensions=AFT), at(course=SOUTH))
    assert ship.hull == Hull(80, 10)
    assert ship.track.position(0) == pytest.approx((-3, -30))


def test_until_the_size_is_heard_the_ship_is_long_on_both_sides_of_the_antenna():
    (ship,) = targets(at(), StaticReport(0, 2, inland_hull=Hull(18, 1.2)))
    assert ship.hull == Hull(270, 23)
    assert ship.track.position(0) == pytest.approx((0, 0))


@pytest.mark.parametrize(("inland", "length_m"), [(Hull(8, 1), 80), (Hull(180, 10), 180)])
def test_of_two_sizes_the_larger_wins(inland, length_m):
    (ship,) = targets(StaticReport(0, 2, dimensions=AFT), StaticReport(0, 2, inland_hull=inland), at())
    assert ship.hull == Hull(length_m, 10)


def test_a_size_without_an_antenna_position_reaches_both_ways():
    (ship,) = targets(StaticReport(0, 2, dimensions=Dimensions(0, 80, 0, 10)), at())
    assert ship.hull == Hull(160, 20)


def test_a_stopped_ship_with_no_heading_lies_along_the_fairway_bow_either_way():
    (ship,) = targets(StaticReport(0, 2, dimensions=AFT), at(speed_mps=0.05, course=1.3))
    assert (ship.hull.length_m, ship.track.heading[0]) == (140, 0)
    assert ship.track.position(-1) == pytest.approx((0, 0))


def test_a_speed_that_is_not_available_is_worked_out_and_not_taken_for_zero():
    unknown = {"speed_mps": None, "course": None}
    (ship,) = targets(at(0, (0, 0), **unknown), at(10, (0, 30), **unknown), now_s=20)
    assert ship.track.position(0) == pytest.approx((0, 60))


def test_a_ship_is_carried_forward_between_reports_and_dropped_only_after_minutes():
    (ship,) = targets(at(), now_s=120)
    assert (ship.age_s, *ship.track.position(0)) == pytest.approx((120, 0, 360))
    assert not targets(at(), now_s=201)
    assert targets(at(speed_mps=0), now_s=400)


def test_our_own_echo_a_far_ship_and_a_late_report_change_nothing():
    assert not targets(at(mmsi=1), at(antenna=(0, 9000)))
    (ship,) = targets(at(10, (0, 30)), at(0, (0, -500)), now_s=10)
    assert ship.track.position(0) == pytest.approx((0, 30))


def test_a_plan_replaces_the_prediction_and_stands_until_there_is_newer_news():
    events = at(), Heard(0, intention(2, straight((0, 0), NORTH, 1.0)))
    assert targets(*events, now_s=10)[0].track.position(0) == pytest.approx((0, 10))
    (ship,) = targets(*events, now_s=40)
    assert (ship.intention, ship.agreed, ship.track.position(0)) == (None, True, pytest.approx((0, 40)))
    (ship,) = targets(*events, at(38, (0, 60)), now_s=40)
    assert (ship.agreed, ship.track.position(0)) == (True, pytest.approx((0, 66)))


@pytest.mark.parametrize(("east_m", "agreed"), [(25, True), (-25, False)])
def test_an_agreed_side_stands_until_the_ship_is_seen_to_move_to_the_other(east_m, agreed):
    port_to_port = {1: duty(Role.MUTUAL, Approach.HEAD_ON, Side.PORT)}
    plan = Heard(0, intention(2, straight((0, 0), NORTH), duties=port_to_port))
    assert targets(plan, at(60, (east_m, 150)), now_s=61)[0].agreed is agreed


def test_a_ship_with_no_ais_is_not_forgotten_when_its_plan_expires():
    (ship,) = targets(Heard(0, intention(2, straight((0, 0), NORTH))), now_s=60)
    assert ship.intention is None
    assert ship.track.position(0) == pytest.approx((0, 180))


def test_a_plan_that_arrives_out_of_order_is_ignored():
    new, old = (intention(2, straight((east_m, 0), NORTH), sequence=n) for east_m, n in ((10, 5), (-10, 4)))
    assert targets(Heard(0, new), Heard(0, old))[0].intention is new


@pytest.mark.parametrize(("antenna", "trusted"), [((1, 5), True), ((35, 30), False), ((0, 130), False)])
def test_a_peer_whose_ais_contradicts_its_plan_is_treated_as_silent(antenna, trusted):
    (ship,) = targets(Heard(0, intention(2, straight((0, 0), NORTH))), at(10, antenna), now_s=10)
    assert (ship.intention is not None) is trusted


def echo(time_s=0.0, position=(0, 30), speed_mps=3.0, course=NORTH, target=7):
    return RadarReport(time_s, target, Point(*position), speed_mps, course)


def test_a_ship_seen_only_by_radar_has_a_cautious_hull_and_is_dropped_when_lost():
    (ship,) = targets(echo(), now_s=10)
    assert (ship.mmsi, ship.hull) == (-8, Hull(135, 15))
    assert ship.track.position(0) == pytest.approx((0, 60))
    assert TrafficPicture(1, canal()).name_of(ship.mmsi) == "radar target 7"
    assert not targets(echo(), now_s=31)


def test_an_echo_with_no_vector_gets_one_from_its_positions():
    (ship,) = targets(*(echo(t, (0, 3 * t), None, None) for t in (0, 2, 4)), now_s=10)
    assert ship.track.position(0) == pytest.approx((0, 30), abs=0.1)


def test_ais_radar_and_a_plan_make_one_ship():
    plan = Heard(0, intention(2, straight((3, 30), NORTH)))
    for known in ([at()], [plan], [at(), plan]):
        assert [ship.mmsi for ship in targets(StaticReport(0, 2, dimensions=AFT), *known, echo())] == [2]
    assert [ship.mmsi for ship in targets(echo(), at(), echo(2, (0, 36)), now_s=2)] == [2]


@pytest.mark.parametrize(
    "other", [[echo(course=SOUTH)], [echo(position=(39, 30))], [echo(target=1), echo(position=(20, 30))]]
)
def test_an_echo_that_moves_otherwise_lies_apart_or_is_a_second_one_alongside_is_another_ship(other):
    assert [ship.mmsi for ship in targets(StaticReport(0, 2, dimensions=AFT), at(), *other)] == [-8, 2]


def slowing_echoes():
    """From 3 m/s to 1 m/s at 20 s."""
    return [echo(t, (0, 30 + min(3 * t, 40 + t)), 3.0 if t < 20 else 1.0) for t in range(0, 101, 2)]


def test_radar_carries_a_ship_whose_ais_falls_silent():
    (ship,) = targets(StaticReport(0, 2, dimensions=AFT), at(), *slowing_echoes(), now_s=100)
    assert (ship.mmsi, ship.hull, ship.age_s) == (2, Hull(80, 10), 0)
    assert ship.track.position(0) == pytest.approx((3, 170), abs=1)


def test_a_peer_whose_echo_contradicts_its_plan_is_treated_as_silent():
    plan = Heard(0, intention(2, straight((0, 30), NORTH), expires_in_s=200))
    (ship,) = targets(plan, *slowing_echoes(), now_s=100)
    assert (ship.mmsi, ship.intention) == (2, None)
    assert ship.track.position(0) == pytest.approx((0, 170), abs=1)


def test_a_passing_boat_does_not_take_a_moored_ship_along():
    passing = (echo(t, (10, 3 * (t - 60)), None, None) for t in range(60, 80, 2))
    boat, moored = targets(at(speed_mps=0), *passing, now_s=80)
    assert (*boat.track.position(0), *moored.track.position(0)) == pytest.approx((10, 60, 0, 0), abs=0.1)


def test_an_ais_jump_is_believed_only_when_confirmed():
    events = at(), at(10, (0, 900))
    assert targets(*events, now_s=10)[0].track.position(0) == pytest.approx((0, 30))
    assert targets(*events, at(12, (0, 906)), now_s=12)[0].track.position(0) == pytest.approx((0, 906))


@pytest.mark.parametrize("flood_at", [(0, 20_000), (0, 10)])
def test_a_flood_is_bounded_and_does_not_push_out_a_near_ship(flood_at):
    picture = TrafficPicture(1, canal())
    picture.targets(TIMES, Point(0, 0), 1000)
    picture.hear_ais(at(antenna=(0, 500)))
    for mmsi in range(10, 10_010):
        picture.hear_ais(at(antenna=flood_at, mmsi=mmsi))
    assert picture.dropped["too many ships"] > 10_000 - MAX_CONTACTS
    assert picture.targets(TIMES, Point(0, 0), 1000)[0].mmsi == 2
