"""A real daemon behind real gpsd, and behind a real Signal K server."""

import asyncio
from contextlib import asynccontextmanager, suppress

from pytest import approx

from tests.builders import scenario_of
from tests.counterparts import Gpsd, SignalK
from tests.daemon.rig import junction, until
from tests.daemon.test_service import alarms, vaarweg
from tests.daemon.turns import running
from tests.sources import Listener, config_with
from tests.wiring import running as connected
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.interfaces.signals import ShownAlarm
from vaarweg.interfaces.sources import source_of
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.simulation.desk import Desk, ship_config

LAUNCH, BARGE = {"length_m": 12, "beam_m": 3.6, "speed_mps": 3}, {"length_m": 40, "beam_m": 6, "speed_mps": 3}
HEAD_ON = {
    "fairways": [{"centreline": [[0, -2000], [0, 2000]], "width_m": 400}],
    "ships": [
        {"name": "Fuut", "route": [[0, 0], [0, 1500]], **LAUNCH},
        {"name": "ALBA", "route": [[0, 400], [0, -1500]], "control": "scripted", **BARGE},
    ],
}


@asynccontextmanager
async def as_a_gnss_compass(port):
    """gpsd passes on no sentence from a gyro's talker, HE, which the desk uses."""

    async def attend(_, gpsd):
        lines, desk = await asyncio.open_connection("127.0.0.1", port)
        try:
            with suppress(ConnectionError, asyncio.CancelledError):
                async for line in lines:
                    if line.startswith(b"$HEHDT"):
                        line = f"{sentence('GPHDT', line.split(b',')[1].decode(), 'T')}\r\n".encode()
                    gpsd.write(line)
                    await gpsd.drain()
        finally:
            desk.close()
            gpsd.close()

    async with await asyncio.start_server(attend, "127.0.0.1", 0) as server:
        yield f"tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"


async def sails_on_after_a_restart(desk, daemon, server):
    await daemon.ready()
    desk.start()
    assert (await daemon.ask("engage")).accepted
    await until(lambda: desk.ships["north"].state.position.north_m > -32)
    await server.stop()
    lost = await daemon.until(lambda now: "position" in alarms(now))
    assert (lost.mode, lost.source_faults) == (Mode.SAFE_STOP, {"server": "connection refused"})
    await server.start()
    back = await daemon.ready()
    assert (back.mode, back.sources_in_use) == (Mode.SAFE_STOP, {"position": "server", "heading": "server"})
    assert (await daemon.ask("engage")).accepted
    from_m = desk.ships["north"].state.position.north_m
    await until(lambda: desk.ships["north"].state.position.north_m > from_m + 2)
    now = (await daemon.ask("status")).status
    assert now.mode is Mode.ENGAGED
    assert desk.frame.to_local(now.lat_deg, now.lon_deg) == approx(desk.ships["north"].state.position, abs=2)


def test_it_sails_through_gpsd_and_on_after_gpsd_is_restarted(tmp_path):
    async def scenario():
        async with (
            Desk(junction("north")) as desk,
            as_a_gnss_compass(desk.ports["north"]) as receiver,
            Gpsd(tmp_path / "gpsd", receiver) as gpsd,
        ):
            status, said = await vaarweg(
                "init", "--detect", gpsd.url, "--seconds", 2, "--out", tmp_path / "a.toml"
            )
            assert (status, f"{gpsd.url}: gpsd" in said, "position" in said) == (0, True, True), said
            sources = [{"name": "server", "kind": "gpsd", "url": gpsd.url}]
            async with running(ship_config(desk, "north", tmp_path, sources=sources)) as daemon:
                await sails_on_after_a_restart(desk, daemon, gpsd)

    asyncio.run(scenario())


def test_it_sails_through_signal_k_and_on_after_a_restart_and_keeps_its_token_to_itself(tmp_path):
    async def source_with(server, token):
        (tmp_path / "other").write_text(token)
        table = {"token_file": "other"} if token else {}
        config = config_with({"kind": "signalk", "url": server.url, "signalk": table}, tmp_path)
        return source_of(config, 0, listener := Listener()), listener

    async def refuses(server):
        for token in "", server.token(secret="another server's"):
            source, listener = await source_with(server, token)
            task = asyncio.create_task(source.run())
            await until(lambda source=source: "refuses access" in (source.fault or ""), 30)
            task.cancel()
            await asyncio.wait([task])
            assert listener.news == []
        source, listener = await source_with(server, server.token("readonly"))
        async with connected(source), asyncio.timeout(30):
            while not source.notifier.fault:
                source.notifier.show(listener.now(), {"unsafe": ShownAlarm("alarm", "Take the helm.", True)})
                await asyncio.sleep(0.2)
            assert "takes no notifications" in source.notifier.fault
            assert listener.news

    async def scenario():
        async with (
            Desk(junction("north")) as desk,
            SignalK(tmp_path / "signalk", desk.ports["north"], {"": {"name": "north"}}, False) as server,
        ):
            (tmp_path / "token").write_text(token := server.token())
            sources = [
                {"name": "server", "kind": "signalk", "url": server.url, "signalk": {"token_file": "token"}}
            ]
            async with running(path := ship_config(desk, "north", tmp_path, sources=sources)) as daemon:
                await asyncio.gather(refuses(server), daemon.ready())
                await sails_on_after_a_restart(desk, daemon, server)
                status = (await daemon.ask("status")).model_dump_json()
            recorded = list((tmp_path / f"{path.stem}-voyages").iterdir())
            sentences = Recording(recorded[0].parent).records({"sentence"})
            assert any("navigation.position" in each.text for each in sentences)
            assert token not in status + daemon.log.read_text()
            assert not any(token.encode() in each.read_bytes() for each in recorded)

    asyncio.run(scenario())


def test_a_boat_with_signal_k_gets_advice_and_alarms_with_no_editing(tmp_path):
    async def notified(server, holds):
        async with asyncio.timeout(60):
            while not holds(collision := (await server.notifications()).get("collision", {})):
                await asyncio.sleep(0.3)
        return collision

    async def scenario():
        own = {
            "": {"name": "Fuut", "mmsi": "244123456"},
            "design.length": {"overall": 12.5},
            "design.beam": 3.5,
        }
        async with (
            Desk(scenario_of(HEAD_ON)) as desk,
            SignalK(tmp_path / "signalk", desk.ports["Fuut"], own) as server,
        ):
            (token := tmp_path / "token").write_text(server.token())
            options = "--detect", server.url, "--token-file", token, "--seconds", 2
            status, said = await vaarweg("init", *options, "--out", path := tmp_path / "ship.toml")
            assert (status, f"{server.url}: Signal K" in said) == (0, True), said
            path.write_text(
                f"{path.read_text()}\n[wheelhouse]\nport = 0\n"
            )  # other tests run beside this one
            async with running(path) as daemon:
                desk.start()
                desk.introduce("Fuut")
                now = await daemon.until(lambda now: "collision" in alarms(now))
                assert (now.name, now.mmsi, daemon.config.vessel.length_m) == ("Fuut", 244123456, 12.5)
                assert now.encounters == ["Fuut gives way to ALBA: BPR 6.04(3)"]
                assert 2 < now.order_heading_deg < 90
                assert not (await daemon.ask("engage")).accepted and now.wheelhouse_url
                raised = await notified(server, bool)
                assert (raised["state"], raised["method"]) == ("alarm", ["visual", "sound"])
                assert raised["message"].startswith(
                    "Turn away or slow down: on this course the ship hits ALBA"
                )
                await daemon.ask("acknowledge")
                await notified(server, lambda each: each["method"] == ["visual"])
            assert desk.orders["Fuut"] == []

    asyncio.run(scenario())
