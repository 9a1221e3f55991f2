from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, NORTH, SOUTH, canal, duty, fallback, passage, situation, straight
from vaarweg.guidance.planners.mpc.prediction import Prediction
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.guidance.risk import spending
from vaarweg.guidance.risk_allocation import allocate, sigmas_for, tail
from vaarweg.nautical.duties import Approach
from vaarweg.nautical.uncertainty import Accuracy, spread_of
from vaarweg.simulation.benchmarks.sampled_contacts import contact_rate

POOR = Accuracy(position_m=8.0)


def meeting(budget, accuracy=POOR, east_m=-10, age_s=0.0):
    voyage = passage(waterway=canal(200), vessel=replace(BARGE, risk_budget=budget, accuracy=accuracy))
    met = situation(voyage, ((east_m, 0), SOUTH, 3.0, duty(approach=Approach.HEAD_ON)), cooperating=False)
    return replace(met, neighbours=(replace(met.neighbours[0], age_s=age_s),))


def margin_m(met):
    prediction = Prediction(met)
    near = prediction.domains.near(prediction.undisturbed)
    return np.atleast_2d(near.margin_m)[:, near.apart.gap_m.argmin()].min()


def test_spread_grows_with_look_ahead_and_age_and_is_least_for_a_plan():
    track = straight((0, 0), NORTH)
    plan, fresh, stale = (
        np.array(spread_of(track, BARGE.hull, Accuracy(), age_s, steered=steered))
        for age_s, steered in ((0, True), (0, False), (60, False))
    )
    assert (plan < fresh).all()
    assert (fresh < stale).all()
    assert (np.diff([plan, fresh, stale]) > 0).all()


def test_the_tail_is_the_gaussian_one():
    assert tail(np.array([0.0, 1.959964, 3.090232])) == pytest.approx([0.5, 0.025, 0.001], rel=1e-4)
    assert sigmas_for(np.array([0.001])) == pytest.approx(3.090232, rel=1e-4)


def test_risk_moves_to_the_active_constraint_and_still_adds_up_to_the_budget():
    shares = allocate(0.01, np.append(0.2, np.zeros(99)))
    assert shares.sum() == pytest.approx(0.01)
    assert shares[0] > 0.008
    assert shares.min() > 0


def test_margins_widen_with_age_and_a_smaller_budget():
    cases = meeting(None), meeting(0.01), meeting(1e-4), meeting(1e-4, age_s=90)
    assert (np.diff([margin_m(met) for met in cases]) > 0).all()


def test_good_sensors_never_narrow_a_margin():
    assert margin_m(meeting(0.4, Accuracy(0.01, 0.01, 0.0, 0.0))) == margin_m(meeting(None))


def test_the_bound_is_above_the_sampled_rate_of_contact():
    met = meeting(0.001, east_m=-6)
    plan = undisturbed(met).plan
    assert 0.001 < contact_rate(met, plan, 20_000, seed=0) < spending(met, plan).total


def test_a_route_that_would_do_is_refused_when_it_overspends():
    poor = Accuracy(position_m=25.0)
    assert undisturbed(meeting(None, poor, east_m=-45)).will_do
    assert not undisturbed(meeting(0.001, poor, east_m=-45)).will_do


def test_the_fallback_keeps_within_the_budget():
    met = meeting(0.001)
    assert spending(met, fallback(meeting(None))[0]).over
    plan, verdict = fallback(met)
    assert verdict.passed
    assert contact_rate(met, plan, 20_000, seed=0) <= spending(met, plan).total <= 0.001


def test_a_poor_fix_spends_risk_on_the_bank():
    alone = situation(
        passage(vessel=replace(BARGE, risk_budget=0.001, accuracy=Accuracy(own_position_m=4.0)))
    )
    assert spending(alone, undisturbed(alone).plan).banks > 0.001
    assert not spending(alone, fallback(alone)[0]).over
