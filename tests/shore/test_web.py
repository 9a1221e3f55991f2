"""Bad requests, the pages and the WebSocket."""

import asyncio
import socket
from urllib.parse import urlsplit

import aiohttp
import pytest

from tests.reports import MMSI, alarm, encounter, report
from tests.station import shore_in
from tests.wiring import until
from vaarweg.shore import feed
from vaarweg.shore.web import live

BAD_BODIES = [
    "",
    "{",
    "[]",
    "[" * 4000,
    b"\xff\xfe",
    '{"command": "scuttle"}',
    '{"command": "stop", "speed_mps": 1}',
    '{"command": "stop", "name": "\\ud800"}',
    '{"command": "limit_speed"}',
    '{"command": "limit_speed", "speed": 1}',
    *(f'{{"command": "limit_speed", "speed_mps": {n}}}' for n in ("NaN", "1e999", "9" * 900, "0", "true")),
]
BAD_ADDRESSES = {
    "/api/history?at=nan": 400,
    "/api/history?at=1e999": 400,
    "/api/alarms?from=2&to=1": 400,
    "/api/commands?limit=" + "9" * 5000: 400,
    "/api/export?format=xls": 400,
    "/api/export?mmsi=1%20OR%201": 400,
    "/api/live": 400,
    "/api/ships/7": 404,
    "/api/ships/" + "9" * 5000: 404,
    f"/api/ships/{MMSI}/passages/none": 404,
    f"/api/ships/{MMSI}/commands": 405,
    "/static/..%2Fservice.py": 404,
    "/static/none.js": 404,
}


def test_a_malformed_request_gets_a_sentence_and_is_counted(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report())
            for body in BAD_BODIES:
                assert (await shore.post(f"/api/ships/{MMSI}/commands", 400, data=body))["error"]
            assert (await shore.post("/api/alarms/1/acknowledge", 413, data=" " * 5000))["error"]
            assert (await shore.post(f"/api/alarms/{'9' * 18}/acknowledge", 404))["error"]
            for address, status in BAD_ADDRESSES.items():
                assert (await shore.get(address, status))["error"]
            expected = {"malformed": len(BAD_BODIES) + 7, "not_found": 6, "oversized": 1, "wrong_method": 1}
            assert {r: await shore.metric("refused_requests_total", reason=r) for r in expected} == expected
            assert shore.commands == []

    asyncio.run(story())


def test_broken_http_is_counted_without_a_traceback(tmp_path, caplog):
    async def story():
        async with shore_in(tmp_path) as shore:
            reader, writer = await asyncio.open_connection("127.0.0.1", urlsplit(shore.station.url).port)
            writer.write(b"GET / HTTP/1.1\r\nnot a header\r\n\r\n")
            assert b" 400 " in await reader.read()
            writer.close()
            assert await shore.metric("refused_requests_total", reason="bad_http") == 1

    asyncio.run(story())
    assert "Traceback" not in caplog.text


def test_the_console_and_leaflet_are_served(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            for address, kind in (
                ("/", "text/html"),
                ("/static/index.html", "text/html"),
                ("/leaflet/leaflet.js", "text/javascript"),
                ("/leaflet/images/layers.png", "image/png"),
            ):
                async with shore.http.get(address) as response:
                    assert (response.status, response.content_type) == (200, kind)

    asyncio.run(story())


def test_a_client_gets_a_snapshot_then_every_report_once_and_a_heartbeat(tmp_path):
    async def story():
        async with shore_in(tmp_path) as shore:
            await shore.hear(report(alarms=[alarm()]))
            async with shore.http.ws_connect("/api/live") as client:
                first = await client.receive_json()
                assert (first["type"], len(first["ships"]), len(first["alarms"])) == ("snapshot", 1, 1)
                await shore.hear(*(report(sequence=k) for k in range(1, 6)))
                update = await client.receive_json()
                assert [ship["sequence"] for ship in update["ships"]] == [1, 2, 3, 4, 5]
                assert [each["cleared_s"] for each in update["alarms"]] == [shore.clock()]
                await shore.hear(after_s=1)
                beat = await client.receive_json()
                assert (beat["now_s"], beat["broker_connected"], beat["ships"]) == (shore.clock(), True, [])

    asyncio.run(story())


def test_a_client_that_does_not_read_is_dropped_and_the_others_miss_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(feed, "MAX_BACKLOG_BYTES", 3_000_000)
    meetings = [encounter(text="x" * 500)] * 64

    async def story():
        async with shore_in(tmp_path) as shore, shore.http.ws_connect("/api/live") as client:
            address = urlsplit(shore.station.url)
            with socket.create_connection((address.hostname, address.port)) as stuck:
                stuck.sendall(
                    f"GET /api/live HTTP/1.1\r\nHost: {address.netloc}\r\nUpgrade: websocket\r\n"
                    "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
                    f"Sec-WebSocket-Key: {'A' * 22}==\r\n\r\n".encode()
                )
                await until(lambda: len(shore.watch.feed.clients) == 2)
                for k in range(50):
                    await shore.hear(
                        *(report(mmsi=m, sequence=k, encounters=meetings) for m in range(1, 21)), after_s=1
                    )
                    while not (ships := (await client.receive_json())["ships"]):
                        pass
                    assert [ship["sequence"] for ship in ships] == [k] * 20
                    if shore.watch.feed.dropped:
                        break
                assert (await shore.metric("dropped_clients_total"), await shore.metric("clients")) == (1, 1)

    asyncio.run(story())


def test_clients_are_limited_and_one_no_longer_allowed_is_closed(tmp_path, monkeypatch):
    monkeypatch.setattr(live, "MAX_CLIENTS", 1)

    async def story():
        async with shore_in(tmp_path) as shore, shore.http.ws_connect("/api/live") as client:
            await client.receive_json()
            with pytest.raises(aiohttp.WSServerHandshakeError, match="429"):
                await shore.http.ws_connect("/api/live")
            monkeypatch.setattr(live, "is_still_allowed", lambda _: False)
            await shore.hear(report())
            assert not any([message.json()["ships"] async for message in client])
            assert client.close_code == 1008
            await until(lambda: not shore.watch.feed.clients)

    asyncio.run(story())
