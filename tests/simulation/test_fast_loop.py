import asyncio
import time
from itertools import pairwise

import pytest

from vaarweg.simulation.demo import fast_loop
from vaarweg.simulation.demo.fast_loop import CATCH_UP, FORGIVEN_AFTER_S, HELD_RATE, MOST_PER_TURN_S, FastLoop


class Wall:
    """A wall clock that moves only when the loop waits, or when a test says so."""

    now_s = 0.0

    def monotonic(self):
        return self.now_s

    def time(self):
        return 1_800_000_000 + self.now_s


@pytest.fixture
def wall(monkeypatch):
    wall = Wall()

    def wait(_selector, timeout):
        wall.now_s += timeout + 1e-6
        return []

    monkeypatch.setattr(fast_loop, "time", wall)
    monkeypatch.setattr(fast_loop.selectors.DefaultSelector, "select", wait)
    return wall


def run(work, speed):
    loop = FastLoop()
    loop.speed = speed
    try:
        return loop.run_until_complete(work(loop))
    finally:
        loop.close()


@pytest.mark.parametrize("speed", [1, 4, 10])
def test_an_idle_loop_runs_at_its_speed(wall, speed):
    async def work(loop):
        await asyncio.sleep(60)
        return loop.unix_time()

    assert run(work, speed) == pytest.approx(1_800_000_060, abs=0.01)
    assert wall.now_s == pytest.approx(60 / speed, rel=0.01)


def test_on_a_machine_that_cannot_keep_up_no_beat_is_late(wall):
    async def work(loop):
        beats_s = []
        for _ in range(50):
            await asyncio.sleep(0.2)
            beats_s.append(loop.time())
            wall.now_s += 3
        return beats_s

    assert max(b - a for a, b in pairwise(run(work, 10))) < 0.2 + 3 * MOST_PER_TURN_S


@pytest.mark.parametrize(("stall_s", "lost_s"), [(0.5, 0), (600, 600 - FORGIVEN_AFTER_S)])
def test_a_short_stall_is_made_up_for_and_a_long_one_is_not(wall, stall_s, lost_s):
    async def work(_):
        wall.now_s += stall_s
        await asyncio.sleep(100)

    run(work, 5)
    assert wall.now_s == pytest.approx(20 + lost_s, abs=0.1)


def test_while_held_the_clock_crawls_and_time_outs_still_come(wall):
    async def work(loop):
        loop.held = lambda: True
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(asyncio.Event().wait(), 2)

    run(work, 10)
    assert wall.now_s == pytest.approx(2 / HELD_RATE, rel=0.02)


def test_on_the_real_clock_a_thread_wakes_the_loop_and_time_never_goes_back():
    async def work(loop):
        times_s = [loop.time()]
        for _ in range(20):
            await asyncio.to_thread(time.sleep, 0.002)
            times_s.append(loop.time())
        return times_s

    began_s = time.monotonic()
    times_s = run(work, 10)
    assert times_s == sorted(times_s)
    assert 0 < times_s[-1] <= 10 * CATCH_UP * (time.monotonic() - began_s)
