"""Who may see and command the ship through the wheelhouse display, on a real socket."""

import asyncio
import re
import socket
from contextlib import asynccontextmanager

import aiohttp
import pytest
from aiohttp.test_utils import make_mocked_request

from tests.builders import passage
from tests.sea import Sea
from vaarweg.config.documents import validate
from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShipConfig, WheelhouseSettings
from vaarweg.nautical.frames import LocalFrame
from vaarweg.onboard.events import Action, Mode
from vaarweg.onboard.service.signaller import Signaller
from vaarweg.onboard.wheelhouse import display, listening
from vaarweg.onboard.wheelhouse.access import Access, RefusedError
from vaarweg.onboard.wheelhouse.display import Display
from vaarweg.onboard.wheelhouse.pairing import CODE_LASTS_S, GUESSES, Pairings
from vaarweg.onboard.wheelhouse.server import PAIRINGS_FILE, Wheelhouse
from vaarweg.onboard.wheelhouse.view import Viewer

SHIP = {
    "origin": {"lat": 52.0, "lon": 5.0},
    "route": [[20, -600], [20, 1500]],
    "vessel": {"name": "Own", "mmsi": 1, "length_m": 67, "beam_m": 8.2, "speed_mps": 3},
    "fairways": [{"centreline": [[0, -3000], [0, 3000]], "width_m": 80}],
    "sources": [{"name": "none", "url": "file:///none"}],
}
TABLET = {"Host": "ship.local"}  # a name that only another device would use


class Aboard:
    def __init__(self, folder, settings):
        tables = {
            "recorder": {"folder": str(folder)},
            "wheelhouse": {"port": 0, "names": ["ship.local"]} | settings,
        }
        self.sea = sea = Sea(passage(), engaged=False)
        viewer = Viewer(sea.core, LocalFrame(52, 5), Signaller(None, lambda: 0.0, lambda: False))
        shown = Display(
            sea.core, viewer, lambda: sea.ship.state.time_s, lambda told: sea.command(told.action)
        )
        self.wheelhouse = Wheelhouse(validate(SHIP | tables, ShipConfig, "test"), shown)

    async def beat(self):
        while True:
            self.wheelhouse.display.beat()
            await asyncio.sleep(0.02)

    async def ask(self, path, body=None, **headers):
        url = f"{self.wheelhouse.url}/api/{path}"
        async with self.session.request("POST" if body else "GET", url, json=body, headers=headers) as answer:
            return answer.status, await answer.json() if answer.content_type == "application/json" else None

    async def command(self, action, **more):
        return (await self.ask("commands", {"action": action, **more}))[1]

    async def seen(self):
        return (await self.ask("view"))[1]["id"]


@asynccontextmanager
async def aboard(folder, **settings):
    ship = Aboard(folder, settings)
    async with ship.wheelhouse.serving(), aiohttp.ClientSession() as ship.session:
        beating = asyncio.create_task(ship.beat())
        yield ship
        beating.cancel()
        await ship.wheelhouse.pairings.saved()


def test_a_pairing_works_once_outlasts_a_restart_and_can_be_revoked(tmp_path):
    async def scene():
        async with aboard(tmp_path, trust_this_computer=False) as ship:
            for path, body in ("view", None), ("sheet", None), ("commands", {"action": "stop"}):
                assert (await ship.ask(path, body))[0] == 401
            asked = {
                "code": re.search(r"\d{4} \d{4}", ship.wheelhouse.invite().text)[0],
                "name": "Port\nside",
            }
            token = (await ship.ask("pairings", asked, **TABLET))[1]["token"]
            assert (await ship.ask("pairings", asked, **TABLET))[0] == 403
        stored = tmp_path / PAIRINGS_FILE
        assert token not in stored.read_text() and stored.stat().st_mode & 0o777 == 0o600
        paired = TABLET | {"Authorization": f"Bearer {token}"}
        async with aboard(tmp_path) as ship:
            assert (await ship.ask("view", **paired))[1]["name"] == "Own"
            assert not ship.wheelhouse.revoke("2").accepted
            assert ship.wheelhouse.revoke("1").text == "Unpaired: Portside."
            assert (await ship.ask("view", **paired))[0] == 401
        assert Pairings(stored).status.screens == []

    asyncio.run(scene())


def test_a_code_ends_after_a_few_guesses_or_minutes(tmp_path):
    now_s = [0.0]
    pairings = Pairings(tmp_path / "screens.json", lambda: now_s[0])
    assert pairings.pair("", "") is None
    code = pairings.new_code()
    assert [pairings.pair(guess, "") for guess in ["é"] * GUESSES + [code]] == [None] * (GUESSES + 1)
    code, now_s[0] = pairings.new_code(), CODE_LASTS_S + 1
    assert pairings.pair(code, "") is None


def test_a_damaged_file_pairs_nobody_and_says_so(tmp_path):
    (tmp_path / "screens.json").write_text("{")
    status = Pairings(tmp_path / "screens.json").status
    assert status.screens == [] and "screens.json cannot be read" in status.fault


def test_other_sites_and_unpaired_devices_neither_read_nor_command(tmp_path):
    async def scene():
        async with aboard(tmp_path) as ship:
            for headers, status in (
                ({"Origin": "http://example.org"}, 403),
                ({"Origin": "null"}, 403),
                ({"Sec-Fetch-Site": "same-site"}, 403),
                ({"Host": "rebound.example.org"}, 403),
                (TABLET, 401),
                ({"X-Forwarded-For": "192.0.2.1"}, 401),
            ):
                engage = {"action": "engage", "seen": await ship.seen()}
                assert (await ship.ask("view", **headers))[0] == status
                assert (await ship.ask("commands", engage, **headers))[0] == status
            assert (await ship.ask("commands", engage, **{"Content-Type": "text/plain"}))[0] == 415
            assert (await ship.ask("commands", {"action": "x" * 2000}))[0] == 413
            assert (await ship.ask("commands", {"action": "sink"}))[0] == 400
            assert ship.sea.mode is Mode.ADVISORY
            assert "wheelhouse.host" in ship.wheelhouse.invite().text

    asyncio.run(scene())


def test_another_device_is_not_this_computer_whatever_host_it_asks_for(tmp_path):
    access = Access(WheelhouseSettings(), Pairings(tmp_path / "screens.json"))
    request = make_mocked_request("GET", "/api/view", {"Host": "127.0.0.1:8090"})
    here, tablet = request.clone(remote="::ffff:127.0.0.1"), request.clone(remote="192.0.2.7")
    assert access.screen(here) == "this computer's screen"
    with pytest.raises(RefusedError, match="not paired"):
        access.screen(tablet)


def test_a_late_screen_cannot_engage_but_can_always_stop_and_take_the_helm(tmp_path, monkeypatch):
    async def scene():
        async with aboard(tmp_path) as ship:
            before = await ship.seen()
            assert (await ship.command("engage", seen=before))["accepted"]
            assert (
                "no longer waits"
                in (await ship.command("proceed", seen=await ship.seen(), opens="a"))["text"]
            )
            ship.sea.command(Action.STOP)
            assert "out of date" in (await ship.command("engage", seen=before))["text"]
            seen = await ship.seen()
            monkeypatch.setattr(display, "FRESH_S", 0.0)
            assert "out of date" in (await ship.command("engage", seen=seen))["text"]

            ship.sea.command(Action.ENGAGE)
            flood = [(await ship.ask("commands", {"action": "acknowledge"}))[0] for _ in range(60)]
            assert 429 in flood
            assert (await ship.command("stop"))["accepted"] and ship.sea.mode is Mode.SAFE_STOP
            assert (await ship.command("disengage"))["accepted"] and ship.sea.mode is Mode.ADVISORY

    asyncio.run(scene())


def test_screens_share_one_view_and_connections_are_limited(tmp_path, monkeypatch):
    async def scene():
        async with aboard(tmp_path) as ship:
            await asyncio.gather(*(ship.seen() for _ in range(3)))
            assert len(set(await asyncio.gather(*(ship.seen() for _ in range(3))))) == 1
            monkeypatch.setattr(listening, "FROM_HERE", 3)
            async with aiohttp.ClientSession() as fourth:
                with pytest.raises(aiohttp.ClientConnectionError):
                    await fourth.get(ship.wheelhouse.url)
            assert await ship.seen()

    asyncio.run(scene())


def test_a_taken_port_gives_way_to_a_free_one(tmp_path, caplog):
    async def scene(port):
        async with aboard(tmp_path, port=port) as ship:
            assert await ship.seen() and not ship.wheelhouse.url.endswith(f":{port}")
        async with aboard(tmp_path, enabled=False) as ship:
            assert ship.wheelhouse.url is None

    with socket.create_server(("127.0.0.1", 0)) as taken:
        asyncio.run(scene(port := taken.getsockname()[1]))
    assert f"cannot use port {port} of 127.0.0.1: address already in use." in caplog.text


@pytest.mark.parametrize("wrong", [{"host": "tablet"}, {"port": 70_000}, {"names": ["http://ship.local"]}])
def test_a_wrong_setting_is_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        validate(wrong, WheelhouseSettings, "ship.toml")
