import math
from dataclasses import replace

import numpy as np
import pytest

from tests.trials import (
    BARGE,
    DRIVES,
    FLEET,
    LAUNCH,
    MODEL,
    STILL_WATER,
    off_by,
    sail,
    turn_leg,
    zig_zag_and_stop,
)
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix, Order
from vaarweg.simulation.fitting.fit import LESS_IS_BETTER, fit_profile
from vaarweg.simulation.fitting.responses import heading_misses, speed_misses
from vaarweg.simulation.fitting.trial import Sample, trial_of
from vaarweg.simulation.world.dynamics import Ship
from vaarweg.simulation.world.mmg.ship import MmgShip

LAGS_AND_LIMITS = ("response_s", "min_turn_radius_m", "max_decel_mps2", "max_accel_mps2")


def measured(run, noise=1.0, seed=0, orders=True, every=1):
    random, top_mps = np.random.default_rng(seed), run.speed_mps.max()
    headings = (run.heading + noise * math.radians(0.5) * random.normal(size=run.time_s.shape)) % math.tau
    speeds_mps = run.speed_mps + noise * 0.02 * top_mps * random.normal(size=run.time_s.shape)
    given = (run.ordered_heading, run.ordered_speed_mps) if orders else ()
    return list(map(Sample, run.time_s, headings, speeds_mps, *given))[::every]


def fitted(samples):
    return fit_profile(trial_of(samples, "trial"))


def verdicts(fit):
    return [figure.verdict for name, figure in fit.figures.items() if name in (*LAGS_AND_LIMITS, "speed_mps")]


def assert_true_of(fit, vessel):
    """A range holds the truth, and a bound errs on the safe side."""
    for name, figure in fit.figures.items():
        truth = getattr(vessel.handling if name == "pivot_m" else vessel, name)
        if figure.verdict == "measured":
            assert figure.low <= truth <= figure.high, name
        elif figure.verdict == "bound":
            assert (truth / figure.value if name in LESS_IS_BETTER else figure.value / truth) < 1.02, name


def test_the_fitted_model_is_the_planners():
    trial = trial_of(measured(sail(LAUNCH, zig_zag_and_stop(LAUNCH)), noise=0), "trial")
    response_s, radius_m, decel, accel = (np.array([getattr(LAUNCH, name)]) for name in LAGS_AND_LIMITS)
    assert np.abs(list(heading_misses(trial, 3.5, response_s, radius_m, np.array([2.0])))).max() < 1e-4
    assert np.abs(list(speed_misses(trial, response_s, accel, decel, np.array([3.5])))).max() < 1e-9


@pytest.mark.parametrize("vessel", FLEET, ids=lambda vessel: vessel.name)
def test_a_full_trial_finds_the_truth_through_noise(vessel):
    fit = fitted(measured(sail(vessel, zig_zag_and_stop(vessel))))
    assert verdicts(fit) == ["measured"] * 4 + ["bound"]
    assert_true_of(fit, vessel)
    for name in *LAGS_AND_LIMITS, "speed_mps":
        assert fit.figures[name].value == pytest.approx(getattr(vessel, name), rel=0.05)
    assert fit.heading_deg.rms == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize("drive", DRIVES)
def test_a_profile_fitted_to_a_driven_boat_predicts_another_passage_better(drive):
    weak = off_by(LAUNCH, 0.6)
    fit = fitted(measured(sail(LAUNCH, zig_zag_and_stop(weak), drive, weak, noise=1)))
    values = {name: figure.value for name, figure in fit.figures.items() if figure.value}
    values["throttle_lag_s"] = values.pop("throttle_s", values["response_s"])
    profile = replace(LAUNCH, response_lag_s=values.pop("response_s"), **values)
    legs = [turn_leg(weak, 100, 100), turn_leg(weak, 20, 80), (30, 20, 1.0), (30, 20, 3.5)]
    truth, before, after = sail(LAUNCH, legs, drive, weak), sail(LAUNCH, legs), sail(profile, legs)
    assert np.std(after.heading - truth.heading) < 0.7 * np.std(before.heading - truth.heading)
    assert np.std(after.speed_mps - truth.speed_mps) < np.std(before.speed_mps - truth.speed_mps)


@pytest.mark.parametrize("vessel", FLEET, ids=lambda vessel: vessel.name)
def test_with_no_orders_there_are_only_safe_bounds(vessel):
    fit = fitted(measured(sail(vessel, zig_zag_and_stop(vessel)), orders=False))
    assert verdicts(fit) == ["not shown"] + ["bound"] * 4
    assert_true_of(fit, vessel)
    assert fit.figures["min_turn_radius_m"].value < 1.15 * vessel.min_turn_radius_m
    assert fit.figures["max_decel_mps2"].value > 0.8 * vessel.max_decel_mps2


@pytest.mark.parametrize("drive", [None, *DRIVES])
def test_a_gentle_trial_measures_no_limit(drive):
    legs = [(25, heading, speed) for heading, speed in [(0, 3.5), (8, 3.5), (352, 3.2), (8, 3.5)]]
    fit = fitted(measured(sail(LAUNCH, legs, drive)))
    assert verdicts(fit)[1:] == ["not shown"] * 3 + ["bound"]
    assert fit.figures["response_s"].value == pytest.approx(LAUNCH.response_s, rel=0.35)


def test_a_moored_boat_shows_nothing():
    random = np.random.default_rng(0)
    samples = [Sample(second, random.normal(0, 0.01), abs(random.normal(0, 0.05))) for second in range(300)]
    assert set(verdicts(fitted(samples))) == {"not shown"}


def test_orders_that_were_not_followed_are_not_used():
    run = sail(LAUNCH, zig_zag_and_stop(LAUNCH))
    other = run._replace(ordered_heading=-run.ordered_heading, ordered_speed_mps=run.ordered_speed_mps[::-1])
    fit = fitted(measured(other))
    assert not (fit.heading_deg.followed or fit.speed_mps.followed)
    assert "measured" not in verdicts(fit)


def test_the_speed_is_measured_when_more_is_ordered_than_the_ship_can_make():
    slower = replace(LAUNCH, speed_mps=2.8)
    run = sail(slower, [(20, 0, 3.5), (40, 0, 0.0), (60, 0, 3.5)])
    fit = fitted(measured(run))
    assert verdicts(fit) == ["not shown"] * 2 + ["measured"] * 3
    assert_true_of(fit, slower)


def test_a_log_that_is_too_slow_does_not_measure_the_response():
    fit = fitted(measured(sail(MODEL, zig_zag_and_stop(MODEL)), every=5))
    assert fit.figures["response_s"].verdict == "bound"
    assert_true_of(fit, MODEL)


def test_a_gap_a_spike_and_a_compass_offset_do_not_mislead():
    samples = measured(sail(LAUNCH, zig_zag_and_stop(LAUNCH)))
    samples = [each._replace(heading=each.heading + 0.05) for each in samples[:370] + samples[400:]]
    samples[50] = samples[50]._replace(speed_mps=0.0)
    fit = fitted(samples)
    assert verdicts(fit)[:4] == ["measured"] * 4
    assert_true_of(fit, LAUNCH)


def at_two_speeds(kind, vessel):
    ship, random = kind(vessel, STILL_WATER, Fix(0.0, Point(0, 0), 0.0, 3.0)), np.random.default_rng(0)
    legs = [
        (3.0, 0),
        (3.0, 12),
        (3.0, -12),
        (3.0, 12),
        (1.5, 12),
        (1.5, 0),
        (1.5, 12),
        (1.5, -12),
        (0, -12),
        (3.0, -12),
    ]
    for speed_mps, heading_deg in *legs, *[(2.8, -12), (3.0, -12)] * 2:
        for _ in range(160):
            now, order = ship.state, Order(0.0, math.radians(heading_deg), speed_mps)
            heading, made_mps, sway_mps = random.normal(
                (now.heading, now.speed_mps, now.sway_mps), (0.004, 0.01, 0.03)
            )
            yield Sample(now.time_s, heading % math.tau, made_mps, order.heading, speed_mps, sway_mps)
            for _ in range(4):
                ship.advance(order, ship.state.time_s + 0.25)


@pytest.mark.parametrize(("fade", "pivot_m"), [(1.0, 24.0), (0.3, 12.0)])
def test_turns_at_two_speeds_show_how_the_helm_fades_and_where_the_ship_pivots(fade, pivot_m):
    truth = replace(BARGE, response_lag_s=15.0, throttle_lag_s=6.0, helm_fade=fade, pivot_m=pivot_m)
    values = {name: figure.value for name, figure in fitted(at_two_speeds(Ship, truth)).figures.items()}
    assert values["helm_fade"] == pytest.approx(fade, abs=0.1)
    assert [values[name] for name in ("response_s", "throttle_s", "pivot_m")] == pytest.approx(
        [15, 6, pivot_m], rel=0.15
    )


def test_an_mmg_hull_is_found_to_lose_its_helm_and_to_pivot_well_ahead():
    values = {name: figure.value for name, figure in fitted(at_two_speeds(MmgShip, BARGE)).figures.items()}
    assert values["helm_fade"] > 0.6
    assert (
        1 <= values["response_s"] / BARGE.response_s < 1.35
    )  # in turns this large its rudder is at its limit
    assert 0.2 < values["pivot_m"] / 67 < 0.45
