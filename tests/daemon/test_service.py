"""One daemon process, and what can happen to it."""

import asyncio
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import pytest

from tests.broker import Broker
from tests.daemon.rig import junction, rig, under_way, until
from vaarweg.onboard.events import Mode
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.service.daemon import Daemon
from vaarweg.simulation.desk import Desk, ship_config
from vaarweg.simulation.desk.broker import free_port
from vaarweg.simulation.desk.daemon_process import DaemonProcess


async def vaarweg(*arguments):
    command = [sys.executable, "-m", "vaarweg", *map(str, arguments)]
    done = await asyncio.to_thread(subprocess.run, command, capture_output=True, text=True, timeout=120)
    return done.returncode, done.stdout + done.stderr


def alarms(status):
    return {alarm.name for alarm in status.alarms}


def test_it_steers_only_between_engage_and_disengage_and_check_never_does(tmp_path):
    async def scenario(broker):
        async with rig(tmp_path, "north", broker_url=broker.url) as (desk, daemons):
            config, orders = ("--config", daemons["north"].config_path), desk.orders["north"]
            status, said = await vaarweg("check", *config, "--seconds", 2)
            assert (status, said.count("ok  "), orders) == (0, 7, []), said
            assert "advisory: the helm is yours" in (await vaarweg("status", *config))[1]
            assert await vaarweg("stop", *config) == (
                1,
                "Not stopped: Vaarweg is not steering, so stop the ship by hand.\n",
            )
            status, said = await vaarweg("onboard", *config)
            assert (status, "another daemon is already running" in said) == (2, True)

            desk.start()
            assert await vaarweg("engage", *config) == (0, "Engaged.\n")
            await until(lambda: len(orders) > 5)
            assert await vaarweg("stop", *config) == (0, "Stopping.\n")
            await until(lambda: desk.ships["north"].state.speed_mps < 0.7)
            assert (await vaarweg("disengage", *config))[0] == 0
            await asyncio.sleep(0.5)
            count = len(orders)
            await asyncio.sleep(1)
            assert len(orders) == count
        assert daemons["north"].process.returncode == 0
        status, said = await vaarweg("status", *config)
        assert (status, "no daemon answers" in said) == (1, True)
        status, said = await vaarweg("check", *config, "--seconds", 1)
        assert (status, "FAILED  source desk" in said, "FAILED  autopilot" in said) == (1, True, True)

    with Broker(tmp_path) as broker:
        asyncio.run(scenario(broker))


def test_a_lost_fix_stops_the_ship_and_a_hand_on_the_helm_takes_over(tmp_path):
    async def scenario():
        async with rig(tmp_path, "north") as (desk, daemons):
            daemon = daemons["north"]
            await under_way(desk, daemons)
            desk.mute("north", "RMC")
            await daemon.until(
                lambda now: now.mode is Mode.SAFE_STOP and {"safe_stop", "position"} <= alarms(now)
            )
            await until(lambda: desk.orders["north"][-1].speed_mps == 0)
            assert (await daemon.ask("engage")).text == "Not engaged: there is no fresh position."
            desk.unmute("north")
            assert (await daemon.ready()).mode is Mode.SAFE_STOP
            desk.take_over("north")
            await daemon.until(lambda now: now.mode is Mode.ADVISORY and "handed_back" in alarms(now))

    asyncio.run(scenario())


@pytest.mark.parametrize("fate", [signal.SIGSTOP, signal.SIGKILL], ids=["hangs", "dies"])
def test_orders_go_on_while_the_planner_is_replaced(tmp_path, fate):
    async def scenario():
        async with rig(tmp_path, "north", "east") as (desk, daemons):
            daemon, orders = daemons["east"], desk.orders["east"]
            await under_way(desk, {"east": daemon})
            old = (await daemon.until(lambda now: now.encounters and now.planner_pid)).planner_pid
            os.kill(old, fate)
            count = len(orders)
            try:
                await daemon.until(lambda now: now.planner_pid not in (None, old))
            finally:
                with suppress(ProcessLookupError):
                    os.kill(old, signal.SIGKILL)
            assert len(orders) > count + 3
            return daemon

    decisions = Recording(asyncio.run(scenario()).config.recorder.folder).records({"decision"})
    assert any(each.planner_failed and each.source == "fallback" for each in decisions)


def test_after_kill_9_the_recording_opens_and_lacks_at_most_its_last_second(tmp_path):
    async def scenario():
        async with rig(tmp_path, "north") as (desk, daemons):
            await under_way(desk, daemons)
            await until(lambda: len(desk.orders["north"]) > 15)
            daemons["north"].process.kill()
            await daemons["north"].process.wait()
            await asyncio.sleep(0.5)
            return daemons["north"].config.recorder.folder, len(desk.orders["north"])

    folder, received = asyncio.run(scenario())
    records = list(Recording(folder).records({"mode", "order"}))
    engaged_at = next(k for k, each in enumerate(records) if hasattr(each, "mode"))
    assert len(records) - engaged_at - 1 >= received - 5
    with closing(sqlite3.connect(next(folder.glob("*.sqlite")))) as database:
        assert database.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        (last,) = database.execute("SELECT max(id) FROM records WHERE kind = 'order'").fetchone()
        database.execute("UPDATE records SET data = json_set(data, '$.speed_mps', 9) WHERE id = ?", (last,))
        database.commit()
    status, said = asyncio.run(vaarweg("replay", folder, "--out", tmp_path / "out"))
    assert (status, "\n1 of " in said) == (1, True)
    assert (tmp_path / "out/report.html").exists()


def test_a_reload_takes_what_is_safe_and_a_wrong_one_keeps_the_old(tmp_path):
    async def scenario():
        async with rig(tmp_path, "north") as (desk, daemons):
            daemon = daemons["north"]
            await under_way(desk, daemons)
            text = daemon.config_path.read_text()

            async def reload(new, logged):
                daemon.config_path.write_text(new)
                daemon.process.send_signal(signal.SIGHUP)
                await until(lambda: logged in daemon.log.read_text())

            await reload(f"colour = 1\n{text}", "colour: unknown key")
            await reload(text.replace("beam_m = 1", "beam_m = 2"), "vessel: can change only with a restart")
            await reload(text.replace('"desk"', '"bench"'), "sources: can change only in advisory mode")
            await reload(f'{text}\n[mqtt]\nurl = "mqtt://127.0.0.1:{free_port()}"\n', "Reloaded")
            status = (await daemon.ask("status")).status
            assert (status.mode, status.broker_connected) == (Mode.ENGAGED, False)
            daemon.config_path.write_text(f"colour = 1\n{text}")
            assert (await vaarweg("disengage", "--config", daemon.config_path))[0] == 0

    asyncio.run(scenario())


def test_the_watchdog_is_fed_only_while_the_control_loop_turns(tmp_path):
    def drained(listener):
        messages = []
        with suppress(BlockingIOError):
            while True:
                messages.append(listener.recv(100))
        return messages

    async def scenario(listener):
        async with rig(
            tmp_path, "north", environment=os.environ | {"NOTIFY_SOCKET": listener.getsockname()}
        ) as (_, daemons):
            process = daemons["north"].process
            assert drained(listener)[:2] == [b"READY=1", b"WATCHDOG=1"]
            process.send_signal(signal.SIGSTOP)
            await asyncio.sleep(0.5)
            drained(listener)
            await asyncio.sleep(1)
            unfed = drained(listener)
            process.send_signal(signal.SIGCONT)
            await until(lambda: drained(listener))
            assert unfed == []
        assert b"STOPPING=1" in drained(listener)

    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(tmp_path / "notify"))
        listener.setblocking(False)
        asyncio.run(scenario(listener))


def test_a_ship_in_advisory_mode_hears_plans_and_sends_none(tmp_path):
    async def scenario(broker):
        async with rig(tmp_path, "north", "east", broker_url=broker.url) as (desk, daemons):
            await under_way(desk, {"east": daemons["east"]})
            await daemons["north"].until(lambda now: now.peers == ["east"])
            assert (await daemons["east"].ask("status")).status.peers == []

    with Broker(tmp_path) as broker:
        asyncio.run(scenario(broker))


def test_an_engage_that_timed_out_does_not_take_effect_later(tmp_path):
    async def scenario():
        async with rig(tmp_path, "north") as (desk, daemons):
            daemon = daemons["north"]
            daemon.process.send_signal(signal.SIGSTOP)
            with pytest.raises(ConnectionError):
                await daemon.ask("engage")
            daemon.process.send_signal(signal.SIGCONT)
            assert (await daemon.ready()).mode is Mode.ADVISORY
            assert desk.orders["north"] == []

    asyncio.run(scenario())


def test_an_internal_error_ends_with_an_order_to_stop(tmp_path, monkeypatch):
    async def scenario():
        async with Desk(junction("north")) as desk:
            path, orders = ship_config(desk, "north", tmp_path), desk.orders["north"]
            running = asyncio.create_task(Daemon(path).run())
            client = DaemonProcess(path)
            async with asyncio.timeout(90):
                while not client.config.control_socket.exists() or not (await client.ask("engage")).accepted:
                    await asyncio.sleep(0.2)
            await until(lambda: orders)
            monkeypatch.setattr("vaarweg.onboard.core.Core.handle", lambda *_: 1 / 0)
            with pytest.raises(ExceptionGroup):
                await running
            assert (orders[-1].heading, orders[-1].speed_mps) == (None, 0)

    asyncio.run(scenario())
