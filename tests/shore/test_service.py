"""Starting, stopping, and the benchmark."""

import asyncio
import os
import signal
import socket
import sqlite3
import sys
from contextlib import closing

import aiohttp
import pytest

from tests.station import shore_in
from vaarweg.config.errors import InputError
from vaarweg.config.shore import ShoreConfig
from vaarweg.interfaces.fleet.bus import Bus
from vaarweg.shore.service import HISTORY_FILE, ShoreStation
from vaarweg.simulation.benchmarks.shore import bench_shore
from vaarweg.simulation.desk.broker import free_port


async def start(folder, port=0):
    async with ShoreStation(ShoreConfig(port=port, folder=folder), Bus()) as station:
        return station.public_key


def test_a_port_in_use_is_one_error_and_leaves_the_folder_free(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="already in use"):
        asyncio.run(start(tmp_path, taken.getsockname()[1]))
    assert asyncio.run(start(tmp_path)) == asyncio.run(start(tmp_path))


def test_a_folder_that_is_a_file_or_another_stations_is_refused(tmp_path):
    async def story():
        async with shore_in(tmp_path):
            with pytest.raises(InputError, match="another station"):
                await start(tmp_path)
            with pytest.raises(InputError, match="cannot be the station's folder"):
                await start(tmp_path / HISTORY_FILE)

    asyncio.run(story())


@pytest.mark.parametrize(
    ("script", "words"),
    [("PRAGMA user_version = 2", "version 2"), ("CREATE TABLE t (x)", "not a shore"), ("", "cannot be used")],
)
def test_a_history_that_is_not_ours_to_read_is_left_untouched(tmp_path, script, words):
    path = tmp_path / HISTORY_FILE
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    path.write_bytes(before := path.read_bytes() or b"not a database" * 100)
    with pytest.raises(InputError, match=words):
        asyncio.run(start(tmp_path))
    assert path.read_bytes() == before


def test_the_service_serves_without_a_broker_tells_systemd_and_ends_on_sigterm(tmp_path):
    config = tmp_path / "shore.toml"
    config.write_text(
        f'version = 1\nport = 0\nfolder = "kept"\n[mqtt]\nurl = "mqtt://127.0.0.1:{free_port()}"\n'
    )

    async def story(systemd, name):
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "vaarweg", "shore", "--config", config),
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"NOTIFY_SOCKET": f"@{name}"},
        )
        try:
            url, key = [(await process.stdout.readline()).split()[-1].decode() for _ in range(2)]
            async with aiohttp.ClientSession(url) as http, http.ws_connect("/api/live") as client:
                assert (await (await http.get("/api/station")).json())["public_key"] == key
                assert (await http.get("/healthz")).status == 503
                assert [systemd.recv(99), systemd.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
                process.send_signal(signal.SIGTERM)
                assert not any([message.json()["broker_connected"] async for message in client])
                assert client.close_code == 1001
            assert await process.wait() == 0
            assert b"STOPPING=1" in iter(lambda: systemd.recv(99), None)
        finally:
            if process.returncode is None:
                process.kill()
            await process.communicate()

    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("")
        systemd.settimeout(30)
        asyncio.run(story(systemd, systemd.getsockname()[1:].decode()))


def test_the_benchmark_follows_every_report_to_the_websocket():
    result = bench_shore(ships=40, seconds=2)
    assert (result.ships, result.sent, result.lost) == (40, 80, 0)
    assert min(result.p99_latency_s, result.memory_mb, result.history_bytes_per_ship_hour) > 0
