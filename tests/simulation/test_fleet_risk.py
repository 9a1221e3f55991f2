import pytest

from vaarweg.simulation.benchmarks.fleet_risk import FleetTrial, Scope, measure, summarise


def trial(vessels, **changes):
    sound = {"time_s": 1, "cost": 10, "risk_budget": 0.05, "risk_bound": 0.04, "contact_rate": 0.01}
    return FleetTrial(vessels=vessels, seed=0, largest_group=1, **sound | changes)


def test_a_reference_out_of_time_makes_the_speedup_a_lower_bound():
    progress = []
    result = measure(Scope(1, 0.0, 0.0, sizes=range(2, 3), large=3), progress.append)
    assert progress == [0.5, 1.0]
    assert (result.bound_violations, result.dearer_than_uniform) == (0, 0)
    assert result.speedup_is_lower_bound
    assert result.cost_over_central is None
    assert "at least" in "".join(result.lines())


def test_broken_bounds_and_dearer_plans_are_counted():
    trials = [
        trial(8, contact_rate=0.06, uniform_cost=9, central_time_s=30, central_cost=8),
        trial(8, risk_bound=0.051, uniform_cost=11, best_uniform_cost=9, central_time_s=50),
        trial(30, time_s=7),
    ]
    result = summarise(trials, 8, 30)
    assert (result.bound_violations, result.dearer_than_uniform, result.dearer_than_best_uniform) == (
        2,
        1,
        1,
    )
    assert (result.speedup, result.cost_over_central, result.growth) == pytest.approx((40, 1.25, 7))
    assert "at least" not in "".join(result.lines())
