from vaarweg.simulation.benchmarks import close_crossing
from vaarweg.simulation.benchmarks.close_crossing import bench_crossing


def test_the_three_boats_cross_clear_and_both_ways_of_planning_are_timed(monkeypatch):
    # Two of the central solves are enough here, and the boats still sail the whole crossing.
    every_solve = close_crossing._central_times_s
    monkeypatch.setattr(
        close_crossing, "_central_times_s", lambda cycles, tell: every_solve(cycles[-2:], tell)
    )
    shares = []
    result = bench_crossing(shares.append)
    assert (result.arrived, result.contacts, result.horizon, result.rounds) == (True, 0, 50, 4)
    assert result.least_clearance_m >= 0.2
    assert list(result.vessels) == ["Blue", "Black", "Red"]
    assert result.cycles > 40
    assert all(0 < each.mean_s <= each.worst_s for each in (*result.vessels.values(), result.central))
    assert shares[-1] == 1
