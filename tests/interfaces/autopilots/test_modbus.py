import asyncio
import math
import re
from urllib.parse import urlsplit

import pytest
from pymodbus.constants import ExcCodes

from tests.adapters import POND, rig
from tests.builders import scenario_of
from tests.wiring import until
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.vessel import Order, Thrust
from vaarweg.onboard.service.checkup import check_up
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.plc import ENGAGED, HEADING_VALID, HEARTBEAT


@pytest.fixture
def aboard(tmp_path):
    def run(trial, autopilot="modbus", **options):
        async def sail():
            async with rig(tmp_path, autopilot, **options) as boat:
                await trial(boat, boat.device)

        asyncio.run(sail())

    return run


async def mbpoll(boat, table, address, count=1):
    port = urlsplit(boat.desk.tables["boat"]["autopilot"]["url"]).port
    options = f"-1 -0 -o 10 -p {port} -t {table} -r {address} -c {count} 127.0.0.1"
    process = await asyncio.create_subprocess_exec("mbpoll", *options.split(), stdout=asyncio.subprocess.PIPE)
    output, _ = await process.communicate()
    return [float(value) for value in re.findall(r"(?m)^\[\d+\]:\s+(\S+)", output.decode())]


def test_mbpoll_reads_what_was_ordered_and_accepted(aboard):
    async def trial(boat, plc):
        async def read():
            await until(lambda: plc.following and plc.signals[0])
            places = (4, 1), ("4:float", 2), (3, 1), ("3:float", 2), (0, 0, 4), (1, 0, 2)
            return [await mbpoll(boat, *place) for place in places]

        def done():
            boat.adapter.relay.switch(blue_sign=True, horn=False)
            return reading.done()

        reading = asyncio.create_task(read())
        await boat.beat_until(done, math.radians(-12.5), 0.75)
        assert reading.result() == [[34_750], [0.75], [34_750], [0.75], [1, 1, 1, 0], [0, 1]]

    aboard(trial)


def test_thrust_goes_straight_to_the_levers_and_a_release_centres_them(aboard):
    async def trial(boat, plc):
        assert boat.adapter.takes_thrust
        boat.adapter.observe(boat.state)
        boat.adapter.steer(Order(boat.state.time_s, None, 0.0, Thrust(0.25, -0.5)))
        await until(lambda: plc.holding[4:6] == [250, 65_536 - 500])
        boat.adapter.release()
        await until(lambda: plc.holding[4:6] == [0, 0])
        assert not plc.coils[ENGAGED]

    aboard(trial, drive="twin_thrusters")


def test_with_no_heading_the_last_one_is_withdrawn(aboard):
    async def trial(boat, plc):
        await boat.engage()
        await boat.beat_until(lambda: not plc.coils[HEADING_VALID], None, 0.5)
        assert plc.following

    aboard(trial)


def test_the_heartbeat_stops_with_the_daemons_loop(aboard):
    async def trial(boat, plc):
        await boat.beat_until(lambda: plc.holding[HEARTBEAT] >= 3)
        await until(boat.after(1.2))
        last = plc.holding[HEARTBEAT]
        await until(boat.after(0.6))
        assert (plc.holding[HEARTBEAT], boat.adapter.fault) == (last, None)

    aboard(trial)


def test_a_new_heartbeat_does_not_revive_what_a_crash_left(aboard):
    async def trial(boat, plc):
        plc.coils[:] = [1, 1, 1, 1]
        boat.adapter.observe(boat.state)
        while not plc.holding[HEARTBEAT]:
            await asyncio.sleep(0)
        assert (plc.following, plc.signals) == (False, (False, False))

    aboard(trial)


@pytest.mark.parametrize("autopilot", ["modbus", "modbus-rtu"])
def test_being_cancelled_lets_go_of_the_helm_and_the_horn(aboard, autopilot):
    async def trial(boat, plc):
        await boat.engage()
        boat.adapter.relay.switch(blue_sign=True, horn=True)
        await until(lambda: plc.coils[2:] == [1, 1])
        boat.running.cancel()
        await asyncio.wait([boat.running])
        assert plc.coils == [0, 0, 0, 0]

    aboard(trial, autopilot)


@pytest.mark.parametrize("autopilot", ["modbus", "modbus-rtu"])
def test_an_exception_reply_is_a_fault(aboard, autopilot):
    async def trial(boat, plc):
        await boat.engage()
        plc.refusal = ExcCodes.DEVICE_FAILURE
        await boat.beat_until(lambda: boat.adapter.fault, 0.0, 1.0)
        assert re.search("refuses to write .*: device failure", boat.adapter.fault)

    aboard(trial, autopilot)


def test_an_order_that_is_acknowledged_but_not_taken_is_a_fault(aboard):
    async def trial(boat, plc):
        await boat.engage()
        plc.deaf = True
        await boat.beat_until(lambda: boat.adapter.fault, math.radians(30), 1.0)
        assert boat.adapter.fault.endswith("heading reads back as 0, not 30")
        await boat.beat_until(lambda: not plc.coils[ENGAGED], math.radians(30), 1.0)

    aboard(trial)


def test_an_order_that_is_not_a_number_is_a_fault(aboard):
    async def trial(boat, plc):
        await boat.beat_until(lambda: boat.adapter.fault, 0.0, math.nan)
        assert "speed is not a number" in boat.adapter.fault
        assert not plc.coils[ENGAGED]

    aboard(trial)


def test_one_lost_frame_is_no_fault(aboard):
    async def trial(boat, plc):
        await plc.unplug()
        await until(boat.after(0.4))
        await plc.plug_in()
        waited = boat.after(1.2)
        await until(lambda: waited() or boat.adapter.fault)
        assert boat.adapter.fault is None

    aboard(trial, "modbus-rtu")


@pytest.mark.parametrize(("address", "text"), [(1, "reachable"), (40_002, "Addresses count from 0")])
def test_a_check_finds_a_wrong_address_and_writes_nothing(tmp_path, address, text):
    async def check():
        async with Desk(scenario_of(POND), autopilot="modbus") as desk:
            desk.tables["boat"]["autopilot"]["modbus"]["heading"]["address"] = address
            findings = await check_up(load_ship(ship_config(desk, "boat", tmp_path)), 1.5)
            return {each.part: each for each in findings}, desk.devices["boat"].writes

    findings, writes = asyncio.run(check())
    assert text in findings["autopilot"].text
    assert (findings["autopilot"].ok, findings["signals"].ok, writes) == (address == 1, address == 1, 0)
