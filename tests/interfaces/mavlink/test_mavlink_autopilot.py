"""What the contract for every adapter does not cover. Cases run side by side, since they mostly wait."""

import asyncio
import math
import socket
from dataclasses import astuple

import pytest

from tests.adapters import POND, rig
from tests.builders import scenario_of
from tests.wiring import running, until
from vaarweg.config.autopilots.mavlink import MavlinkSettings
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.mavlink.link import MavlinkLink
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.geometry import wrap
from vaarweg.nautical.vessel import Order, Thrust
from vaarweg.onboard.service.checkup import check_up
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.ardupilot import ACRO, GUIDED, HOLD, MANUAL
from vaarweg.simulation.desk.ardupilot_guided import GuidedTarget

SET_MODE, SET_INTERVAL = 176, 511
TWIN, RUDDER = "twin_thrusters", "rudder_and_throttle"


@pytest.fixture
def aboard(tmp_path):
    """Each case is the boat's drive, and the trial's further arguments."""

    def run(trial, *cases, device="mavlink"):
        async def sail(number, drive, *arguments):
            async with rig(tmp_path / str(number), device, drive) as boat:
                await trial(boat, boat.device, *arguments)

        async def sail_all():
            await asyncio.gather(*(sail(number, *case) for number, case in enumerate(cases or [[None]])))

        asyncio.run(sail_all())

    return run


def test_a_southerly_heading_is_not_sailed_astern_and_a_release_stops_the_boat(aboard):
    async def trial(boat, rover):
        await boat.engage(math.radians(200), 0.8)
        assert (rover.target.heading, rover.target.speed_mps) == pytest.approx((math.radians(-160), 0.8))
        boat.adapter.release()
        await until(lambda: not rover.following)
        assert (rover.mode, rover.target.heading, rover.target.speed_mps) == (GUIDED, None, 0)
        assert {key for key in rover.received if isinstance(key, int)} == {SET_MODE, SET_INTERVAL}
        assert rover.received[SET_MODE] == 1

    aboard(trial)


def test_a_current_is_added_because_ardupilot_counts_over_the_ground(tmp_path, monkeypatch):
    monkeypatch.setitem(POND, "fairways", [POND["fairways"][0] | {"current_mps": 0.3}])

    async def trial():
        async with rig(tmp_path, "mavlink") as boat:
            await boat.engage(0.0, 0.8)
            await boat.beat_until(lambda: abs(boat.device.target.speed_mps - 1.1) < 0.03, 0.0, 0.8)
            await boat.beat_until(lambda: abs(boat.state.speed_mps - 0.8) < 0.05, 0.0, 0.8)

    asyncio.run(trial())


def test_far_from_the_origins_meridian_the_boat_reports_and_steers_by_true_north():
    line = [[150_000, 0], [150_000, 150]]
    other = POND["ships"][0] | {"name": "other", "route": [[150_020, 50], [150_020, 150]]}
    ships = [POND["ships"][0] | {"route": line}, other | {"control": "scripted"}]
    desk = Desk(
        scenario_of({"fairways": [{"centreline": line, "width_m": 200}], "ships": ships}), autopilot="mavlink"
    )

    async def trial():
        async with desk:
            rover, true = desk.devices["boat"], -desk.frame.north_at(desk.ships["boat"].state.position)
            own, (target,) = (
                rover.instruments.readings()["GLOBAL_POSITION_INT"],
                rover.instruments.ships_due(),
            )
            assert math.degrees(true) == pytest.approx(1.76, abs=0.01)
            assert (own["hdg"], target["COG"], target["heading"]) == pytest.approx([176] * 3, abs=1)
            assert (own["vx"], own["vy"]) == (100, 3)
            rover.mode, rover.target = GUIDED, GuidedTarget(math.inf, true, 1.0)
            desk.start()
            await until(lambda: desk.ships["boat"].state.position.north_m > 0.5)
            assert wrap(desk.ships["boat"].state.heading) == pytest.approx(0, abs=1e-3)

    asyncio.run(trial())


def test_what_keeps_orders_from_working_is_a_fault_and_the_mode_is_never_asked_for_again(aboard):
    async def trial(boat, rover, engaged, name, value, text):
        if engaged:
            await boat.engage()
        setattr(rover, name, value)
        await boat.beat_until(lambda: boat.adapter.fault, 0.3, 0.8)
        assert text in boat.adapter.fault
        waited = boat.after(0.5)
        await boat.beat_until(lambda: waited() and not rover.following, 0.3, 0.8)
        assert (rover.received[SET_MODE], boat.adapter.overridden) == (1, False)

    aboard(
        trial,
        (None, False, "refuses_modes", True, "it refuses GUIDED"),
        (None, False, "deaf", True, "it ignores heading and speed orders"),
        (None, True, "deaf", True, "it ignores heading and speed orders"),
        (None, True, "armed", False, "it is disarmed"),
        (None, True, "transmit", lambda frame: None, "no heartbeat from system 1"),
        (TWIN, True, "override_switch", False, "it ignores lever orders"),
    )


def test_a_mode_that_is_not_acknowledged_is_a_fault_after_which_the_boat_can_be_engaged(aboard):
    async def trial(boat, rover):
        send = rover.send
        rover.send = lambda kind, **fields: kind == "COMMAND_ACK" or send(kind, **fields)
        await boat.beat_until(lambda: boat.adapter.fault, 0.0, 1.0)
        assert "does not confirm GUIDED" in boat.adapter.fault
        rover.send = send
        boat.adapter.release()
        await until(lambda: boat.adapter.fault is None)
        await boat.engage()

    aboard(trial)


def test_a_take_over_is_seen_even_if_no_heartbeat_ever_showed_our_mode(aboard):
    async def trial(boat, rover):
        hear = rover.hear

        def hear_and_switch_back(message):
            hear(message)
            rover.mode = MANUAL

        rover.hear = hear_and_switch_back
        await boat.beat_until(lambda: boat.adapter.overridden or boat.adapter.fault, 0.0, 1.0)
        assert (boat.adapter.overridden, boat.adapter.fault, rover.received[SET_MODE]) == (True, None, 1)

    aboard(trial)


def test_a_boat_that_is_set_up_unsafely_gets_no_order(aboard):
    async def trial(boat, rover, name, value, text):
        rover.parameters[name] = value
        await until(lambda: boat.adapter.fault)
        await boat.beat_until(boat.after(0.4), 0.0, 1.0)
        assert text in boat.adapter.fault
        assert not (rover.received[SET_MODE] or rover.following)

    aboard(
        trial,
        (None, "GCS_PID_MASK", 1, "set GCS_PID_MASK to 3"),
        (None, "WP_SPEED", 0.5, "set WP_SPEED to 1 or more"),
        (TWIN, "RC_OVERRIDE_TIME", -1, "set RC_OVERRIDE_TIME"),
        (TWIN, "SYSID_MYGCS", 250, "set own_system = 250"),
        (TWIN, "PILOT_STEER_TYPE", 0, "set PILOT_STEER_TYPE to 3"),
        (RUDDER, "PILOT_STEER_TYPE", 3, "set PILOT_STEER_TYPE to 0"),
        (TWIN, "RC7_OPTION", 0, "RCn_OPTION 46"),
        (TWIN, "RC3_TRIM", 1000, "set RC3_TRIM"),
    )


def test_thrust_comes_out_of_ardupilots_mixer_as_it_was_ordered(aboard):
    async def trial(boat, rover, port, starboard):
        boat.adapter.observe(boat.state)
        boat.adapter.steer(Order(boat.state.time_s, None, 0.0, Thrust(port, starboard)))
        await until(lambda: rover.following)
        assert astuple(rover.demand_at(0)) == pytest.approx((port, starboard, 0, 0), abs=0.005)
        assert rover.mode == MANUAL

    aboard(trial, (TWIN, 1, 0.2), (TWIN, -0.9, -0.1), (TWIN, -1, 1), (TWIN, 0.03, 0.01), (TWIN, 0, 0))


def test_the_sticks_are_given_back_without_waiting_for_them_to_lapse(aboard):
    async def trial(boat, rover, mode):
        await boat.engage()
        await boat.beat_until(boat.after(0.5), 0.3, 1.0)
        rover.parameters["RC_OVERRIDE_TIME"], rover.mode = 3, mode
        if mode == MANUAL:
            boat.adapter.release()
        await until(lambda: [pulse for _, pulse in rover.overrides.values()] == [0, 0])
        assert (boat.adapter.overridden, rover.mode) == (mode == ACRO, mode)

    aboard(trial, (TWIN, ACRO), (RUDDER, MANUAL))


def test_other_systems_noise_and_floods_on_the_link_change_nothing(aboard):
    async def trial(boat, rover):
        await boat.engage()
        for sender in (2, 1), (1, 154), (255, 190):
            rover.transmit(Codec(*sender).pack("HEARTBEAT", type=11, autopilot=3, custom_mode=HOLD))
        rover.transmit(b"$GPRMC,,V\r\n" * 5000)
        await boat.beat_until(boat.after(1), 0.0, 1.0)
        assert (boat.adapter.fault, boat.adapter.overridden, rover.following) == (None, False, True)

    aboard(trial)


def test_a_closed_connection_is_opened_again(aboard):
    async def trial(boat, rover):
        rover.hang_up()
        await until(lambda: boat.adapter.fault)
        await until(lambda: boat.adapter.fault is None)
        await boat.engage()

    aboard(trial, device="mavlink-tcp")


def test_a_listening_link_answers_the_boat_and_names_one_with_another_number():
    async def trial():
        with socket.socket(type=socket.SOCK_DGRAM) as spare:
            spare.bind(("127.0.0.1", 0))
            address = spare.getsockname()
        async with Desk(scenario_of(POND), autopilot="mavlink") as desk:
            rover, heard = desk.devices["boat"], []
            url, rover.peer = f"udp://127.0.0.1:{address[1]}", address
            wrong = MavlinkLink(url, MavlinkSettings(system=2), {}, heard.append)
            task = asyncio.create_task(wrong.run())
            await until(lambda: wrong.fault == "no heartbeat from system 2, but system 1 is there")
            task.cancel()
            await asyncio.wait([task])
            assert not rover.received
            async with running(MavlinkLink(url, MavlinkSettings(), {"ATTITUDE": 5}, heard.append)):
                await until(lambda: heard and rover.received["HEARTBEAT"])
            assert {each.get_type() for each in heard} == {"ATTITUDE"}
            async with running(link := MavlinkLink(url, MavlinkSettings(), {}, heard.append)):
                await until(lambda: link.unused)
            assert set(link.unused) == {"ATTITUDE"}

    asyncio.run(trial())


def test_one_serial_port_passes_a_check_that_changes_nothing(tmp_path):
    async def check(name, drive, fix_type=3):
        async with Desk(scenario_of(POND), autopilot="mavlink-serial", drive=drive) as desk:
            rover = desk.devices["boat"]
            rover.instruments.fix_type, rover.mode = fix_type, HOLD
            config = load_ship(ship_config(desk, "boat", tmp_path / name))
            if name == "advisory":
                config = config.model_copy(update={"autopilot": None})
            findings = await check_up(config, 5)
        assert set(rover.received) <= {"HEARTBEAT", "PARAM_REQUEST_READ", "COMMAND_LONG", SET_INTERVAL}
        return [each.part for each in findings if not each.ok]

    async def check_all():
        cases = ("guided", None), ("levers", TWIN), ("advisory", None), ("no fix", None, 1)
        return await asyncio.gather(*(check(*case) for case in cases))

    assert asyncio.run(check_all()) == [[], [], [], ["position", "heading"]]


@pytest.mark.parametrize(("astern_mps", "sent_mps"), [(0.0, 0.0), (0.3, -0.3)])
def test_only_a_boat_that_states_a_speed_astern_is_ordered_astern(
    tmp_path, monkeypatch, astern_mps, sent_mps
):
    monkeypatch.setitem(POND, "ships", [POND["ships"][0] | {"max_astern_mps": astern_mps}])

    async def trial():
        async with rig(tmp_path, "mavlink") as boat:
            await boat.engage(0.0, 0.8)
            await boat.beat_until(lambda: abs(boat.device.target.speed_mps - sent_mps) < 0.01, 0.0, -0.6)

    asyncio.run(trial())


def test_the_simulated_boat_passes_on_only_class_a_ships():
    others = [
        POND["ships"][0]
        | {"name": name, "route": [[x, 0], [x, 99]], "control": "scripted", "ais_class": name}
        for name, x in (("A", 20), ("B", 40))
    ]

    async def trial():
        async with Desk(scenario_of(POND | {"ships": POND["ships"] + others}), autopilot="mavlink") as desk:
            listed = [fields["MMSI"] for fields in desk.devices["boat"].instruments.ships_due()]
            assert listed == [desk.ships["A"].vessel.mmsi]

    asyncio.run(trial())
