import random
from dataclasses import replace

import pytest

from tests.builders import BARGE, canal
from vaarweg.interfaces.ais.decoder import AisDecoder
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import StaticReport
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.simulation.desk.aivdm import aivdm
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.transponder import Transponder

FRAME = LocalFrame(52.0, 5.0)


def heard(particulars, on_the_wire, blue_sign=False):
    ship = Ship(replace(BARGE, particulars=particulars), canal(), Fix(0.0, Point(0, 100), 0.0, 3.0))
    transponder, decoder, contact = Transponder(ship, random.Random(1)), AisDecoder(FRAME), AisContact(0.0)
    transponder.blue_sign = blue_sign
    reports = transponder.already_heard()
    if on_the_wire:
        reports = [
            got for sent in reports for line in aivdm(sent, FRAME) for got in decoder.decode(0.0, line)
        ]
    for report in reports:
        (contact.hear_static if isinstance(report, StaticReport) else contact.hear_position)(report)
    return contact


@pytest.mark.parametrize("on_the_wire", [False, True])
class TestWhatOthersHear:
    @pytest.mark.parametrize(
        "particulars",
        [
            MOTOR_SHIP,
            Particulars(Propulsion.SAIL),
            Particulars(Propulsion.SAIL, passengers=True),
            replace(MOTOR_SHIP, ferry=True, passengers=True),
            replace(MOTOR_SHIP, fast=True, passengers=True),
            replace(MOTOR_SHIP, tug=True),
            replace(MOTOR_SHIP, tug=True, convoy=True),
            *(replace(MOTOR_SHIP, hampered=each) for each in Hampered),
        ],
    )
    def test_the_particulars_arrive(self, particulars, on_the_wire):
        assert heard(particulars, on_the_wire).particulars == particulars

    def test_what_ais_cannot_say_is_lost(self, on_the_wire):
        assert heard(Particulars(Propulsion.MUSCLE), on_the_wire).particulars == Particulars()
        assert heard(replace(MOTOR_SHIP, oversize=True), on_the_wire).particulars == MOTOR_SHIP

    @pytest.mark.parametrize("shown", [False, True])
    def test_the_blue_sign_arrives(self, on_the_wire, shown):
        assert heard(MOTOR_SHIP, on_the_wire, shown).report.blue_sign is shown
