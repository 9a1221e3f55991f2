"""The ship corrects its figures from its own turns."""

import math
from dataclasses import replace

import pytest

from tests.builders import BARGE, canal
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.onboard.navigation.handling import HandlingEstimate
from vaarweg.simulation.world.dynamics import Ship

STATED = replace(BARGE, response_lag_s=12.0, pivot_m=20.0)


def learned(turn_deg=12, **truth):
    ship, estimate = (
        Ship(replace(STATED, **truth), canal(), Fix(0.0, Point(0, 0), 0.0, 3.0)),
        HandlingEstimate(STATED),
    )
    for step in range(6000):
        order = Order(step / 4, math.radians(turn_deg) * (step // 500 % 2), 3.0)
        ship.advance(order, (step + 1) / 4)
        fix = estimate.corrected(ship.state, order)
    return fix.handling.response_s, fix.handling.pivot_m


def test_it_finds_a_slower_response_and_another_pivot():
    assert learned(response_lag_s=16.0, pivot_m=26.0) == pytest.approx((16.0, 26.0), rel=0.07)


def test_it_stays_within_its_bounds():
    assert learned(response_lag_s=28.0, pivot_m=0.0) == pytest.approx((1.6 * 12, 20 - 0.15 * 67))


def test_on_a_straight_course_it_keeps_the_stated_figures():
    assert learned(turn_deg=0, response_lag_s=20.0) == (12.0, 20.0)
