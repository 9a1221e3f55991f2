from vaarweg.simulation.benchmarks.soak import bench_soak

QUOTA_MB = 1.0
BEATS = 2 * 240 * 5  # after the first sample


def test_in_a_short_soak_nothing_is_kept_of_a_beat_and_the_recording_keeps_its_quota():
    result = bench_soak(3, every_s=240, quota_mb=QUOTA_MB)
    first, *_, last = result.samples
    assert (list(result.modes), result.workers, result.ships) == (["engaged"], 1, 6)
    assert result.plans["optimiser"] > 0
    assert result.shore_reports >= 3 * 240
    assert result.least_clearance_m > 5
    assert "recorder" not in result.alarms
    assert QUOTA_MB / 2 < last.recording_mb <= result.most_recording_mb <= QUOTA_MB
    assert last.python_blocks - first.python_blocks < 4 * BEATS  # less than keeping each fix would take
    assert len(result.lines()) > len(result.samples)
