"""From `[[lidars]]` to scans, over real sockets and a real broker."""

import asyncio
import socket
import threading
import time
from contextlib import asynccontextmanager

import numpy as np
import pytest

from tests.broker import Broker
from tests.lidars import free_udp_port, laser_scan, obstacle_distance, send
from tests.wiring import until
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import MqttSettings, ShipConfig
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.session import stop
from vaarweg.interfaces.lidar import feeds
from vaarweg.interfaces.lidar.inlet import MAX_MESSAGE_BYTES
from vaarweg.interfaces.lidar.packed import pack
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.scans import Cloud, Scan
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.assembly.parts import passage_of
from vaarweg.onboard.service import lidars
from vaarweg.onboard.service.checkup import check_up
from vaarweg.onboard.service.sensors import Sensors
from vaarweg.simulation.desk.lidar_device import LidarDevice
from vaarweg.simulation.scenarios.objects import ObjectSettings, Uncharted
from vaarweg.simulation.world.lidar import Scenery, SimulatedLidarSettings


def config_with(*tables, **changes):
    document = {
        "origin": {"lat": 52.0, "lon": 4.4},
        "route": [[0, 0], [0, 500]],
        "fairways": [{"centreline": [[0, -100], [0, 600]], "width_m": 40}],
        "vessel": {"name": "Anna", "mmsi": 244_000_001, "length_m": 6, "beam_m": 2, "speed_mps": 1.0},
        "sources": [{"name": "gps", "url": f"udp://127.0.0.1:{free_udp_port()}"}],
        "lidars": list(tables),
    }
    return validate(document | changes, ShipConfig, "ship.toml")


@asynccontextmanager
async def sensing(config):
    scans = []
    sensors = Sensors(
        config,
        passage_of(config).waterway,
        time.monotonic,
        lambda news: scans.append(news) if isinstance(news, Scan) else None,
    )
    task = asyncio.create_task(sensors.run())
    try:
        await until(lambda: not (sensors.lidars[0].status().fault or "").startswith(("not", "no link")))
        yield sensors, scans
    finally:
        await stop(task)


def test_scans_and_clouds_over_udp_are_seen_from_the_centre_of_the_hull():
    port = free_udp_port()

    async def run():
        config = config_with({"url": f"udp://127.0.0.1:{port}", "ahead_m": 3, "yaw_deg": 90})
        async with sensing(config) as (_, scans):
            send(port, laser_scan([10.0]))
            await until(lambda: scans)
            send(port, *pack(Cloud(0.0, np.array([[0, 5, 0], [0, 20, 0]]), flat=False), 1, 1))
            await until(lambda: len(scans) == 2)
        return [sorted(scan.points.tolist()) for scan in scans]

    assert asyncio.run(run()) == [[[3, 10]], [[8, 0], [23, 0]]]


@pytest.mark.parametrize("layers_deg", [[], [-1, 0, 1]])
def test_the_desks_lidar_shows_a_post_where_it_stands(layers_deg):
    settings = SimulatedLidarSettings(yaw_deg=40, range_m=14, noise_m=0, layers_deg=layers_deg)
    post = Uncharted(ObjectSettings(name="post", position=(4, 10), radius_m=0.3))
    device = LidarDevice(settings, Scenery(passage_of(config_with()).waterway, [post]), [0])

    async def run():
        async with sensing(config_with(device.table)) as (_, scans):
            device.scan(Fix(0.0, Point(0, 0), 0.0, 0.0), 0.0, [])
            await until(lambda: scans)
        return scans[0].points

    assert asyncio.run(run()).mean(axis=0) == pytest.approx([10, 4], abs=0.3)


def test_the_loop_turns_while_a_cloud_is_thinned_and_only_the_newest_waits(monkeypatch):
    port, busy, done, thinned = free_udp_port(), threading.Event(), threading.Event(), lidars.thinned

    def slowly(*arguments):
        busy.set()
        assert done.wait(30)
        return thinned(*arguments)

    async def run():
        async with sensing(config_with({"url": f"udp://127.0.0.1:{port}"})) as (sensors, scans):
            send(port, laser_scan([10.0]))
            await until(busy.is_set)
            send(port, laser_scan([11.0]), laser_scan([12.0]), b"the end")
            await until(lambda: sensors.lidars[0].status().refused)
            done.set()
            await until(lambda: len(scans) == 2)
        return [scan.points[0, 0] for scan in scans]

    monkeypatch.setattr(lidars, "thinned", slowly)
    assert asyncio.run(run()) == [10, 12]


def test_a_broker_gives_no_retained_scan_and_is_heard_again_after_a_flood(tmp_path, monkeypatch):
    async def run(url):
        async with Endpoint(MqttSettings(url=url)).session("lidar", lambda *_: None) as lidar:
            await lidar.publish("bow/scan", laser_scan([40.0]), qos=1, retain=True)
            async with sensing(config_with({"url": url, "topic": "bow/scan"})) as (sensors, scans):
                status = sensors.lidars[0].status
                await lidar.publish("bow/scan", b"{" + bytes(MAX_MESSAGE_BYTES))
                await until(lambda: status().refused == {"too large": 1})
                async with asyncio.timeout(30):
                    while "flood" not in status().refused:
                        await asyncio.gather(*(lidar.publish("bow/scan", b"noise") for _ in range(8)))
                    while not scans:
                        await lidar.publish("bow/scan", laser_scan([10.0]))
                        await asyncio.sleep(0.1)
        return scans[0].points.tolist()

    monkeypatch.setattr(feeds, "MAX_MQTT_PER_S", 20)  # which a loaded machine exceeds too
    with Broker(tmp_path) as broker:
        assert asyncio.run(run(broker.url)) == [[10, 0]]


def test_a_lidar_shares_a_mavlink_link_with_a_source_and_hears_only_its_own_component():
    port = free_udp_port()
    link = {"kind": "mavlink", "url": f"udp://127.0.0.1:{port}"}

    async def run():
        config = config_with(link | {"component": 196}, sources=[link | {"name": "rover"}])
        async with sensing(config) as (sensors, scans):
            strangers = obstacle_distance([700], system=2), obstacle_distance([800], component=197)
            sectors = obstacle_distance([1000], time_usec=1), obstacle_distance([500], angle_offset=90.0)
            heartbeat = Codec(1, 1).pack("HEARTBEAT", autopilot=3)
            send(port, b"".join((heartbeat, *strangers, *sectors, sectors[0])))
            await until(lambda: scans and len(scans[-1].points) == 2 and sensors.lidars[0].status().refused)
            assert sensors.sources[0].fault is None
            assert sensors.lidars[0].status().refused == {"repeated scan": 1}
        return sorted(scans[-1].points.tolist())

    assert asyncio.run(run()) == [[0, 5], [10, 0]]


def test_a_check_tells_a_live_lidar_from_a_blind_a_silent_and_a_blocked_one(tmp_path):
    async def run(ports):
        tables = [{"name": name, "url": f"udp://127.0.0.1:{port}"} for name, port in ports.items()]
        check = asyncio.create_task(check_up(config_with(*tables, recorder={"folder": tmp_path}), 1.5))
        while not check.done():
            send(ports["live"], laser_scan([10.0]))
            send(ports["blind"], laser_scan([None]))
            await asyncio.sleep(0.05)
        return {each.part: each for each in check.result()}

    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        ports = {name: free_udp_port() for name in ("live", "blind", "silent")}
        found = asyncio.run(run(ports | {"blocked": other.getsockname()[1]}))
    assert [each.ok for part, each in found.items() if "lidar" in part] == [True, False, False, False]
    assert found["lidar blind"].text.startswith("no usable scan. Refused: no valid range")
    assert found["lidar silent"].text == "open, but silent"
    assert found["lidar blocked"].text.startswith("another program listens there")


UDP = {"url": "udp://127.0.0.1:10120"}


@pytest.mark.parametrize(
    ("tables", "complaint"),
    [
        ([{}], r"lidars\[0\].url: is missing"),
        ([{"url": "mqtt://127.0.0.1"}], "topic and a url"),
        ([UDP | {"topic": "scan"}], "topic and a url"),
        ([{"url": "mqtt://127.0.0.1", "topic": "lidar/#"}], "no \\+ or #"),
        ([{"url": "tcp://127.0.0.1:5760"}], 'kind should be "mavlink"'),
        ([UDP | {"kind": "mavlink", "yaw_deg": 10}], "should be 0"),
        ([UDP, {"url": "udp://127.0.0.1:10121"}], "a name of its own"),
        ([UDP, UDP | {"name": "stern"}], "a port, topic or component of its own"),
        ([{"url": "udp://127.0.0.1:10110"}], "is another device's"),
        ([{"url": "udp://127.0.0.1:10110", "kind": "mavlink"}], r"sources\[0\].kind"),
    ],
)
def test_a_lidar_that_could_not_work_is_refused_with_a_remedy(tables, complaint):
    with pytest.raises(InputError, match=complaint):
        config_with(*tables, sources=[{"name": "gps", "url": "udp://127.0.0.1:10110"}])
