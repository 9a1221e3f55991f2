"""What every adapter must do, over real sockets and terminals, with a simulated boat in the loop."""

import asyncio
import math

import pytest

from tests.adapters import rig, side_by_side
from tests.wiring import until
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Order

STARBOARD, PORT = math.radians(25), math.radians(-40)


@pytest.fixture
def every_adapter(tmp_path):
    def run(clause):
        async def trial(autopilot, drive):
            async with rig(tmp_path, autopilot, drive) as boat:
                await clause(boat)

        side_by_side(trial)

    return run


def test_it_steers_only_from_the_first_order_until_the_release(every_adapter):
    async def clause(boat):
        waited = boat.after(1)
        await boat.beat_until(lambda: waited() or boat.device.following)
        assert not boat.device.following
        await boat.engage()
        boat.adapter.release()
        await boat.beat_until(lambda: not boat.device.following)
        await boat.beat_until(boat.after(1))
        assert (boat.device.following, boat.adapter.fault, boat.adapter.overridden) == (False, None, False)

    every_adapter(clause)


def test_the_boat_comes_to_the_ordered_heading_and_speed_on_either_side_of_north(every_adapter):
    async def clause(boat):
        for heading, speed_mps in (STARBOARD, 0.7), (-STARBOARD, 0.9):

            def settled(heading=heading, speed_mps=speed_mps):
                state = boat.state
                return abs(wrap(state.heading - heading)) < 0.07 and abs(state.speed_mps - speed_mps) < 0.07

            await boat.beat_until(settled, heading, speed_mps)
        assert boat.adapter.fault is None

    every_adapter(clause)


def test_whoever_takes_the_helm_is_seen_and_keeps_it(every_adapter):
    async def clause(boat):
        await boat.engage()
        boat.device.take_over()
        await boat.beat_until(lambda: boat.adapter.overridden, 0.0, 1.0)
        await boat.beat_until(boat.after(1), PORT, 1.0)
        assert not boat.device.following
        assert abs(wrap(boat.state.heading)) < 0.1
        boat.adapter.release()
        boat.device.hand_back()
        await boat.beat_until(lambda: not boat.adapter.overridden)
        assert not boat.device.following
        await boat.engage()

    every_adapter(clause)


def test_a_lost_link_is_a_fault_and_no_order_outlives_it(every_adapter):
    async def clause(boat):
        await boat.engage()
        await boat.device.unplug()
        await boat.beat_until(lambda: boat.adapter.fault, 0.0, 1.0)
        boat.adapter.steer(Order(boat.state.time_s, PORT, 1.0))
        await boat.beat_until(lambda: not boat.device.following)
        await boat.device.plug_in()
        await boat.beat_until(lambda: boat.adapter.fault is None or boat.device.following)
        waited = boat.after(1)
        await boat.beat_until(lambda: waited() or boat.device.following)
        assert not boat.device.following
        assert abs(wrap(boat.state.heading)) < 0.1
        await boat.engage()

    every_adapter(clause)


def test_when_orders_stop_coming_the_last_is_not_kept_alive(every_adapter):
    async def clause(boat):
        await boat.engage()
        await until(lambda: not boat.device.following)
        assert not boat.running.done()

    every_adapter(clause)


def test_a_release_leaves_before_the_adapter_shuts_down(every_adapter):
    async def clause(boat):
        await boat.engage()
        boat.adapter.release()
        await boat.pause(0.3)  # the daemon's last messages
        boat.running.cancel()
        await asyncio.wait([boat.running])
        await boat.pause(0.3)  # well inside every watchdog
        assert not boat.device.following
        assert boat.adapter.fault

    every_adapter(clause)
