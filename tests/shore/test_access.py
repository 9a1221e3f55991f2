"""A guarded application on loopback, used as a browser and a script would."""

import asyncio
import base64
import functools
import inspect
import ssl
from collections import Counter
from contextlib import asynccontextmanager

import pytest
from aiohttp import DummyCookieJar, WSServerHandshakeError, web
from aiohttp.test_utils import TestClient, TestServer

from vaarweg.config.certificates import set_up_fleet
from vaarweg.config.errors import InputError
from vaarweg.config.shore import ShoreConfig
from vaarweg.shore.access import attempts, guard, passwords
from vaarweg.shore.access.accounts import Account, changing
from vaarweg.shore.access.guard import is_still_allowed, operator_of, protect
from vaarweg.shore.access.passwords import PasswordHash
from vaarweg.shore.access.transport import tls_context

PASSWORD = "bakboord-één"
PROXY = "https://shore.example"


def run(test):
    assert inspect.iscoroutinefunction(test)
    return functools.wraps(test)(lambda **fixtures: asyncio.run(test(**fixtures)))


@functools.cache
def hashed(password=PASSWORD):
    return PasswordHash.of(password)


def enrol(folder):
    with changing(folder / "accounts.json") as known:
        for name, role in (("watch", "operator"), ("guest", "viewer")):
            known[name] = Account(name=name, role=role, password=hashed())


@pytest.fixture
def folder(tmp_path):
    enrol(tmp_path)
    return tmp_path


@pytest.fixture
def clock(monkeypatch):
    now = Counter(s=0)
    monkeypatch.setattr(guard, "monotonic", lambda: now["s"])
    return now


@pytest.fixture
def hashes(monkeypatch, folder):
    done, scrypt = [], passwords._scrypt
    monkeypatch.setattr(passwords, "_scrypt", lambda *given: done.append(1) or scrypt(*given))
    return done


async def who(request):
    return web.json_response({"by": operator_of(request)})


async def live(request):
    socket = web.WebSocketResponse()
    await socket.prepare(request)
    async for _ in socket:
        await socket.send_json(is_still_allowed(request))
    return socket


async def page(_):
    return web.Response(text="open")


@asynccontextmanager
async def station(folder, **settings):
    app, refused, config = web.Application(), Counter(), ShoreConfig(folder=folder, **settings)
    protect(app, config, refused)
    app.add_routes([web.get(path, page) for path in ("/", "/healthz", "/static/a.js", "/leaflet/a.js")])
    app.add_routes([web.get("/metrics", who), web.post("/api/act", who), web.get("/api/live", live)])
    server = TestServer(app)
    await server.start_server(ssl=tls_context(config))
    async with TestClient(server, cookie_jar=DummyCookieJar()) as client:
        yield client, refused


def attempt(client, name="watch", password=PASSWORD, **options):
    return client.post("/api/login", json={"name": name, "password": password}, **options)


async def log_in(client, name="watch"):
    response = await attempt(client, name)
    cookie = response.headers["Set-Cookie"].partition(";")[0]
    return {"Cookie": cookie, "X-CSRF-Token": (await response.json())["csrf_token"]}


def basic(password=PASSWORD, name="watch"):
    return {"Authorization": "Basic " + base64.b64encode(f"{name}:{password}".encode()).decode()}


async def allowed(socket):
    await socket.send_str("?")
    return await socket.receive_json()


@pytest.mark.parametrize(
    ("accounts", "settings", "complaint"),
    [
        (False, {"host": "0.0.0.0"}, "needs accounts"),
        (False, {"host": "::"}, "needs accounts"),
        (False, {"host": "localhost.example", "public_url": PROXY}, "needs accounts"),
        (False, {"public_url": PROXY}, "public_url: needs accounts"),
        (False, {"accounts_file": "no-such-accounts.json"}, "holds no account"),
        (True, {"host": "0.0.0.0"}, "unencrypted"),
    ],
)
def test_an_exposed_station_does_not_start(tmp_path, accounts, settings, complaint):
    if accounts:
        enrol(tmp_path)
    with pytest.raises(InputError, match=complaint):
        protect(web.Application(), ShoreConfig(folder=tmp_path, **settings), Counter())


@run
async def test_without_accounts_a_local_operator_still_needs_the_token(tmp_path):
    async with station(tmp_path) as (client, refused):
        session = await (await client.get("/api/session")).json()
        token = {"X-CSRF-Token": session.pop("csrf_token")}
        assert session == {"name": None, "role": "operator", "accounts": False}
        assert await (await client.post("/api/act", headers=token)).json() == {"by": None}
        for headers in (
            {},
            {"X-CSRF-Token": "é"},
            token | {"Host": "rebound.example"},
            token | {"Host": "127.0.0.1.rebound.example"},
            token | {"X-Forwarded-For": "192.0.2.1"},
            token | {"Origin": "null"},
            token | {"Origin": "http://127.0.0.1:1"},
            token | {"Sec-Fetch-Site": "same-site"},
        ):
            assert (await client.post("/api/act", headers=headers)).status == 403
        assert refused == {"csrf_token": 2, "host": 2, "proxy": 1, "cross_site": 3}


@run
async def test_without_a_login_one_gets_the_page_and_nothing_else(folder):
    async with station(folder) as (client, refused):
        for path in ("/", "/healthz", "/static/a.js", "/leaflet/a.js"):
            assert (await client.get(path, headers={"Sec-Fetch-Site": "cross-site"})).status == 200
        for path in ("/metrics", "/api/session", "/api/live", "/api/login", "/staticx"):
            response = await client.get(path)
            assert (response.status, await response.json()) == (401, {"error": "Log in first."})
            assert "WWW-Authenticate" not in response.headers
        assert refused == {"not_logged_in": 5}


@run
async def test_only_an_operator_with_their_own_token_acts(folder):
    async with station(folder) as (client, refused):
        operator, viewer = await log_in(client), await log_in(client, "guest")
        assert await (await client.post("/api/act", headers=operator)).json() == {"by": "watch"}
        assert (await client.get("/metrics", headers=viewer)).status == 200
        for headers in (viewer, viewer | {"Cookie": operator["Cookie"]}, basic()):
            await client.post("/api/act", headers=headers)
        assert refused == {"not_an_operator": 1, "csrf_token": 1, "not_logged_in": 1}
        assert (await client.post("/api/logout", headers=viewer)).status == 200


@run
async def test_another_site_can_neither_log_in_nor_listen(folder):
    async with station(folder) as (client, _):
        assert (await attempt(client, headers={"Origin": "http://other.example"})).status == 403
        with pytest.raises(WSServerHandshakeError, match="403"):
            await client.ws_connect("/api/live", headers=await log_in(client), origin="http://other.example")


@pytest.mark.parametrize("end", ["logout", "idle", "removal", "password", "vanished", "emptied", "broken"])
@run
async def test_an_open_websocket_learns_that_its_login_has_ended(folder, clock, end):
    path = folder / "accounts.json"
    async with station(folder) as (client, _):
        headers = await log_in(client)
        socket = await client.ws_connect("/api/live", headers=headers, origin=str(client.make_url("")))
        assert await allowed(socket)
        with changing(path) as known:
            if end == "removal":
                del known["watch"]
            if end == "password":
                known["watch"] = Account(name="watch", role="operator", password=hashed("another one"))
        if end == "logout":
            await client.post("/api/logout", headers=headers)
        if end == "vanished":
            path.unlink()
        if end in ("emptied", "broken"):
            path.write_text('{"version": 1, "accounts": []}' if end == "emptied" else "{")
        clock["s"] += 3601 * (end == "idle")
        assert not await allowed(socket)
        for each in (headers, {}):
            assert (await client.get("/metrics", headers=each)).status == 401


@run
async def test_a_console_on_watch_stays_in_and_an_old_session_ends_at_its_first_pause(folder, clock):
    async with station(folder) as (client, _):
        socket = await client.ws_connect("/api/live", headers=await log_in(client))
        for clock["s"] in range(0, 30 * 3600, 290):
            assert await allowed(socket)
        clock["s"] += 301
        assert not await allowed(socket)


@run
async def test_the_first_account_makes_a_running_station_ask_for_a_login(tmp_path):
    async with station(tmp_path) as (client, _):
        socket = await client.ws_connect("/api/live")
        assert await allowed(socket)
        enrol(tmp_path)
        assert not await allowed(socket)
        assert (await client.get("/metrics", headers=await log_in(client))).status == 200


@run
async def test_sessions_are_bounded_for_each_account(folder, clock):
    async with station(folder) as (client, _):
        guest, logins = await log_in(client, "guest"), []
        for clock["s"] in range(21):
            logins.append(await log_in(client))
        statuses = [(await client.get("/metrics", headers=each)).status for each in (guest, *logins[:2])]
        assert statuses == [200, 401, 200]


@run
async def test_a_scraper_is_hashed_once_and_guesses_at_once_are_limited(folder, clock, hashes):
    async with station(folder) as (client, _):
        for _ in range(8):
            assert (await client.get("/metrics", headers=basic())).status == 200
        assert len(hashes) == 1
        guesses = [attempt(client, "nobody", f"guess {k}") for k in range(8)]
        assert Counter(each.status for each in await asyncio.gather(*guesses)) == {401: 5, 429: 3}
        assert len(hashes) == 6  # an unknown name costs as much as a known one
        response = await client.get("/metrics", headers=basic(name="guest"))
        assert (response.status, response.headers["Retry-After"]) == (429, "60")
        clock["s"] += 60
        assert (await client.get("/metrics", headers=basic("wrong"))).status == 401
        assert (await attempt(client, password="bakboord-e\u0301e\u0301n")).status == 200


@run
async def test_a_script_with_an_old_password_locks_out_only_itself(folder, clock, hashes):
    async with station(folder) as (client, _):
        scrapes = [client.get("/metrics", headers=basic("the old one")) for _ in range(30)]
        assert Counter(each.status for each in await asyncio.gather(*scrapes)) == {401: 5, 429: 25}
        assert len(hashes) == 5
        assert [(await attempt(client, name)).status for name in ("guest", "watch")] == [200, 200]


@run
async def test_at_a_shared_address_guesses_lock_only_the_account_that_is_guessed(folder, clock):
    async with station(folder) as (client, _):
        assert [(await attempt(client, name)).status for name in ("guest", "watch")] == [200, 200]
        guesses = [(await attempt(client, password=f"guess {k}")).status for k in range(6)]
        assert guesses == [401] * 5 + [429]
        assert [(await attempt(client, name)).status for name in ("guest", "watch")] == [200, 429]


@run
async def test_outsiders_cannot_lock_an_operator_out_at_a_known_address(folder, clock, monkeypatch):
    monkeypatch.setattr(attempts, "PER_ACCOUNT", 2)

    async def status_from(address, password=PASSWORD):
        headers = {"X-Forwarded-For": f"192.0.2.1, {address}"}
        return (await attempt(client, password=password, headers=headers)).status

    async with station(folder, public_url=PROXY) as (client, _):
        assert await status_from("192.0.2.1") == 200
        assert [await status_from(f"192.0.2.{n}", "wrong") for n in (2, 3, 4)] == [401, 401, 429]
        assert await status_from("192.0.2.1") == 200
        clock["s"] += 60
        assert await status_from("192.0.2.4") == 200


@run
async def test_a_malformed_login_is_refused_and_counted(folder):
    bodies = [b"", b"[]", b"\xff", b'{"name": 1, "password": "x"}', b"[" * 4000, b" " * 5000]
    async with station(folder) as (client, refused):
        assert [(await client.post("/api/login", data=body)).status for body in bodies] == [400] * 5 + [413]
        assert refused == {"malformed_login": 6}


@run
async def test_behind_a_proxy_the_public_address_is_the_stations_own(folder):
    tiles = {"url": "https://{s}.tiles.example/{z}/{x}/{y}.png"}
    async with station(folder, public_url="HTTPS://Shore.example:443/", tiles=tiles) as (client, _):
        response = await attempt(client, headers={"Host": "shore.example", "Origin": PROXY})
        assert {"HttpOnly", "SameSite=Strict", "Secure"} < set(response.headers["Set-Cookie"].split("; "))
        assert response.headers["Cache-Control"] == "no-store"
        assert {
            "script-src 'self'",
            "img-src 'self' data: https://a.tiles.example https://b.tiles.example https://c.tiles.example",
            "connect-src 'self' wss://shore.example",
            "frame-ancestors 'none'",
        } < set(response.headers["Content-Security-Policy"].split("; "))
        assert (await client.get("/", headers={"Host": "other.example"})).status == 403


@run
async def test_under_tls_the_station_uses_the_name_in_its_certificate(folder):
    set_up_fleet(folder, "shore.example", 8883, [])
    tls = {"cert_file": folder / "broker.crt", "key_file": folder / "broker.key"}
    trust = {"ssl": ssl.create_default_context(cafile=folder / "ca.crt"), "server_hostname": "shore.example"}
    async with station(folder, tls=tls) as (client, _):
        response = await attempt(client, headers={"Host": "shore.example", "Origin": PROXY}, **trust)
        assert "Secure" in response.headers["Set-Cookie"]
    with pytest.raises(InputError, match=r"ca\.key: should be the key of"):
        tls_context(ShoreConfig(tls=tls | {"key_file": folder / "ca.key"}))
