import pytest

from vaarweg.simulation.campaign.bounds import median, rate


@pytest.mark.parametrize(
    ("count", "of", "low", "high"),
    [
        (0, 100, 0.0, 1 - 0.025 ** (1 / 100)),
        (50_000, 50_000, 0.025 ** (1 / 50_000), 1.0),
        (5, 10, 0.187086, 0.812914),
        (1, 10, 1 - 0.975 ** (1 / 10), 0.445016),
        (0, 0, 0.0, 1.0),
    ],
)
def test_a_rate_has_clopper_and_pearsons_bounds(count, of, low, high):
    found = rate(count, of)
    assert (found.low, found.high) == pytest.approx((low, high), abs=1e-6)


@pytest.mark.parametrize(("count", "bounds"), [(5, (None, None)), (6, (1, 6)), (10, (2, 9)), (100, (40, 61))])
def test_a_median_lies_between_order_statistics(count, bounds):
    found = median(range(count, 0, -1))
    assert (found.value, found.low, found.high) == ((count + 1) / 2, *bounds)
