import asyncio
import json
import math
import os
import shutil
import subprocess

import pytest
from pynmeagps import NMEAReader

from tests.builders import scenario_of
from tests.wiring import Device, running, until
from vaarweg.commands.vessels import vessels
from vaarweg.config.errors import InputError
from vaarweg.interfaces.autopilots.nmea import NmeaAutopilot
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import KNOT_MPS, Point
from vaarweg.nautical.messages import Dimensions, PositionReport, StaticReport
from vaarweg.nautical.vessel import Order
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.aivdm import aivdm
from vaarweg.simulation.desk.gear import MOST_KEPT, Gear, keep
from vaarweg.simulation.scenarios.scenario import load_scenario

BOAT = {"length_m": 2, "beam_m": 0.5, "speed_mps": 0.6}
POND = {
    "duration_s": 1,
    "fairways": [{"centreline": [[0, -50], [0, 50]], "width_m": 20}],
    "ships": [
        {"name": "A/1", "route": [[3, -20], [3, 20]], **BOAT},
        {"name": "B", "route": [[-3, 20], [-3, -20]], "control": "scripted", **BOAT},
    ],
}


def on_the_desk(check, folder):
    async def rehearse():
        async with Desk(scenario_of(POND)) as desk:
            config, heard = load_ship(ship_config(desk, "A/1", folder)), []
            pilot = NmeaAutopilot(config)
            async with running(pilot, Connection(config.sources[0].url, heard.append)):
                await until(lambda: any("HTD" in line for line in heard))
                await check(desk, pilot, heard)

    asyncio.run(rehearse())


def test_a_ship_before_the_start_reports_its_position_to_the_centimetre(tmp_path):
    async def check(desk, _, heard):
        await until(lambda: len(desk.states["B"]) > 3)
        assert [line[3:6] for line in heard[:3]] == ["VDM"] * 3
        fix = NMEAReader.parse(next(line for line in heard if "RMC" in line).encode() + b"\r\n")
        assert desk.origin.frame().to_local(fix.lat, fix.lon) == pytest.approx((3, -20), abs=0.005)
        assert fix.spd == pytest.approx(0.6 / KNOT_MPS, abs=0.005)
        assert {state.position for state in desk.states["B"]} == {(-3, 20)}
        assert list(desk.ports) == ["A/1"]

    on_the_desk(check, tmp_path)


def test_once_started_one_ship_obeys_and_the_other_follows_its_script(tmp_path):
    async def check(desk, pilot, _):
        desk.start()
        ship = desk.ships["A/1"]
        await until(lambda: pilot.steer(Order(0, 0.5, 0.2)) or ship.state.speed_mps < 0.4)
        order, other = desk.orders["A/1"][0], desk.ships["B"].state
        assert (order.heading, order.speed_mps) == pytest.approx((0.5, 0.2), abs=1e-3)
        assert 0.05 < ship.state.heading < 0.55
        assert other.position == pytest.approx((-3, 20 - 0.6 * (other.time_s - desk.started_s)))

    on_the_desk(check, tmp_path)


def test_faults_can_be_staged(tmp_path):
    async def check(desk, pilot, heard):
        desk.mute("A/1", "RMC", "VDM")
        desk.take_over("A/1")
        await until(lambda: pilot.overridden and heard[-1].startswith("$AGHTD,A"))
        heard.clear()
        await until(lambda: len(heard) >= 6)
        assert {line[3:6] for line in heard} == {"HDT", "ROT", "HTD"}
        desk.unmute("A/1")
        desk.hand_back("A/1")
        await until(lambda: not pilot.overridden and any("RMC" in line for line in heard))

    on_the_desk(check, tmp_path)


@pytest.mark.parametrize("write", [sentences.htc, sentences.hsc, sentences.apb])
def test_a_ship_stops_when_orders_expire_but_not_when_released_or_taken_over(write):
    lapsed, released, taken = gears = [Gear(3.0) for _ in range(3)]
    for gear in gears:
        assert gear.order_at(9.0) == Order(9.0, None, 3.0)
        for line in write(math.pi), sentences.speed_order(2.0), sentences.speed_order(math.inf), "noise":
            gear.hear(10.0, line)
        assert gear.received == [Order(10.0, math.pi, 2.0)]
        assert gear.order_at(11.9) == Order(11.9, math.pi, 2.0)
    for line in write(None), sentences.speed_order(None):
        released.hear(11.0, line)
    taken.take_over(11.0)
    for line in write(1.0), sentences.speed_order(1.0):
        taken.hear(11.1, line)
    assert lapsed.order_at(12.1) == Order(12.1, None, 0.0)
    for now_s in 11.2, 99.0:
        assert released.order_at(now_s) == taken.order_at(now_s) == Order(now_s, None, 2.0)


def test_a_history_keeps_only_its_latest_entries():
    history = []
    for number in range(3 * MOST_KEPT):
        keep(history, number)
    assert history == list(range(2 * MOST_KEPT, 3 * MOST_KEPT))


def test_gpsdecode_reads_the_ais():
    if not shutil.which("gpsdecode"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gpsdecode is not installed")
    reports = [
        PositionReport(0, 244000001, Point(0, 0), 2.3 * KNOT_MPS, math.radians(-10.1), math.radians(359.8)),
        StaticReport(0, 244000001, "Zeeëgel 2", Dimensions(1.8, 0.2, 0.25, 3.0)),
    ]
    lines = "".join(f"{line}\r\n" for report in reports for line in aivdm(report, LocalFrame(-33.5, -70.25)))
    decoded = subprocess.run(["gpsdecode"], input=lines, capture_output=True, text=True, check=True).stdout
    position, static = map(json.loads, decoded.splitlines())
    moving = {"mmsi": 244000001, "lat": -33.5, "lon": -70.25, "speed": 2.3, "course": 349.9, "heading": 0}
    size = {"shipname": "ZEE?GEL 2", "to_bow": 2, "to_stern": 1, "to_port": 1, "to_starboard": 3}
    assert position.items() >= moving.items()
    assert static.items() >= size.items()


def test_the_command_writes_the_configurations_and_runs_to_the_end(tmp_path, capsys):
    (tmp_path / "pond.json").write_text(json.dumps(POND))
    vessels(str(tmp_path / "pond.json"), tmp_path / "desk", "mqtt://127.0.0.1:1883", start_after=0)
    path = tmp_path / "desk/244999001.toml"
    config, printed = load_ship(path), capsys.readouterr().out
    assert f"  vaarweg onboard --config {path}\n  vaarweg engage --config {path}\n" in printed
    assert (config.vessel.name, config.mqtt.url) == ("A/1", "mqtt://127.0.0.1:1883")
    assert config.control_socket.parent == config.recorder.folder.parent == path.parent


def test_a_daemon_on_the_desk_gets_the_scenarios_regions(tmp_path):
    async def written(scenario):
        async with Desk(scenario) as desk:
            return load_ship(ship_config(desk, scenario.settings.ships[0].name, tmp_path))

    scenario = load_scenario("across-a-boundary")
    assert asyncio.run(written(scenario)).regions == scenario.settings.regions != ()


def test_the_command_refuses_a_taken_port_and_a_wrong_broker(tmp_path):
    with Device() as device, pytest.raises(InputError, match="address already in use"):
        vessels("head-on", tmp_path, port=device.server.getsockname()[1])
    with pytest.raises(InputError, match=r"mqtt\.url: should start with"):
        vessels("head-on", tmp_path, broker="nowhere")


def test_an_order_by_hand_is_followed_and_expires_like_any_other():
    gear = Gear(3.0)
    gear.set_by_hand(10.0, 1.0, 2.0)

    assert gear.order_at(11.0) == Order(11.0, 1.0, 2.0)
    assert gear.order_at(13.0) == Order(13.0, None, 0.0)
