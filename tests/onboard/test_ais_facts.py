from dataclasses import replace

import pytest

from vaarweg.interfaces.ais.codes import ERI_TYPES, SHIP_TYPES
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.onboard.tracking.sizes import CAUTIOUS, StatedSize


def typed(code):
    return StaticReport(0.0, 2, "FUUT", Dimensions(10, 2, 2, 2), particulars=SHIP_TYPES.get(code))


def inland(code):
    return StaticReport(0.0, 2, inland_hull=Hull(12, 4), particulars=ERI_TYPES.get(code))


def at(time_s=0.0, speed_mps=3.0, north_m=0.0, **more):
    return PositionReport(time_s, 2, Point(0, north_m), speed_mps, 0.0, 0.0, **more)


def after(*reports):
    contact = AisContact(0.0)
    for report in reports:
        (contact.hear_static if isinstance(report, StaticReport) else contact.hear_position)(report)
    return contact


def test_what_nothing_has_said_is_not_known():
    assert after(typed(37), at()).particulars == Particulars()


def test_the_status_outranks_the_type():
    assert after(typed(36), at()).particulars.propulsion is Propulsion.SAIL
    assert after(typed(36), at(under_sail=False)).particulars == MOTOR_SHIP
    assert after(typed(69), at(under_sail=True)).particulars == Particulars(Propulsion.SAIL, passengers=True)
    assert after(typed(30), at()).particulars.hampered is Hampered.FISHING
    assert after(typed(30), at(under_sail=False)).particulars == MOTOR_SHIP
    assert after(typed(79), at(hampered=Hampered.DRAUGHT)).particulars.hampered is Hampered.DRAUGHT
    assert after(typed(79), at(hampered=Hampered.DRAUGHT), at(10)).particulars == MOTOR_SHIP


def test_the_two_types_add_up_and_each_can_change():
    assert after(inland(8441), typed(40)).particulars == replace(
        MOTOR_SHIP, ferry=True, passengers=True, fast=True
    )
    assert after(inland(8210), typed(79), StaticReport(0.0, 2, "FUUT")).particulars.convoy
    assert not after(inland(8210), typed(79), inland(8430)).particulars.convoy


@pytest.mark.parametrize(
    ("speeds_mps", "fast"), [((12, 12, 12, 3), True), ((40, 3, 12, 12), False), ((11,) * 4, False)]
)
def test_a_ship_seen_making_over_40_kmh_is_fast_but_not_by_one_glitch(speeds_mps, fast):
    assert after(*(at(2.0 * k, speed) for k, speed in enumerate(speeds_mps))).particulars.fast is fast


def test_the_blue_sign_is_that_of_the_last_report():
    assert after(at(blue_sign=True)).blue_sign
    assert not after(at(blue_sign=True), at(10)).blue_sign


def test_the_size_is_known_only_when_the_hull_is_not_the_cautious_one():
    assert after(typed(79)).size_known
    assert not after(inland(8010)).size_known and not AisContact(0.0, size=StatedSize(CAUTIOUS)).size_known


def test_the_ship_departs_for_two_minutes_after_a_stop_for_three():
    left = after(at(0, 0), at(180, 0), at(200, 1))
    assert left.departing(200) and left.departing(320) and not left.departing(321)
    assert not after(at(0, 0), at(600, 0)).departing(600)
    assert not after(at(0, 3), at(200, 0), at(260, 1)).departing(260)
    assert not after(at(0, None), at(200, 3)).departing(200)


def test_a_small_move_at_the_mooring_does_not_hide_the_departure_but_a_voyage_ends_it():
    assert after(at(0, 0), at(400, 0.3), at(410, 0, 5), at(450, 1, 10)).departing(450)
    assert not after(at(0, 0), at(400, 2), at(450, 0, 100), at(460, 1, 100)).departing(460)
    assert not after(at(0, 0), at(400, 2), at(600, 2, 400), at(800, 0), at(810, 1)).departing(810)
