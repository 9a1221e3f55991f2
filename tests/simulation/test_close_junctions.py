import pytest

from vaarweg.simulation.benchmarks.close_junctions import CENTRALISED, sail


def test_at_the_junction_the_default_variant_costs_little_more_than_the_centralised_problem():
    central, distributed = sail("t-junction", CENTRALISED), sail("t-junction", "DMPC-RCA")
    assert 1.0 < distributed.cost / central.cost <= 1.15
    for each in (central, distributed):
        assert each.arrived
        assert each.fallback_cycles == 0
        assert 1.0 <= each.clearance_over_dmin < 4.0  # or they would not have been in each other's way


@pytest.mark.parametrize("variant", ["DMPC", "DMPC-RCA-C"])
def test_the_other_variants_keep_the_least_gap_at_the_junction(variant):
    sailed = sail("t-junction", variant)
    assert sailed.arrived
    assert sailed.fallback_cycles == 0
    assert sailed.clearance_over_dmin >= 1.0
