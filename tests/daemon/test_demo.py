"""The real command, on the real clock."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.broker import Broker
from tests.daemon.turns import turn
from vaarweg.simulation.desk.broker import free_port
from vaarweg.simulation.desk.daemon_process import LAUNCHER

WAIT_S = 150


class Console:
    def __init__(self, url):
        self._url = url.rstrip("/")
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(self, path, body=None):
        request = urllib.request.Request(f"{self._url}/api/{path}")
        if body:
            request.data = json.dumps(body).encode()
            request.add_header("Content-Type", "application/json")
            request.add_header("X-CSRF-Token", self.ask("session")["csrf_token"])
        with self._opener.open(request, timeout=WAIT_S) as answer:
            return json.load(answer)

    def order(self, ship, command):
        self.ask(f"ships/{ship['mmsi']}/commands", {"command": command, "name": "Test"})

    def until(self, holds):
        deadline_s = time.monotonic() + WAIT_S
        while not holds(ships := {ship["name"]: ship for ship in self.ask("ships")}):
            assert time.monotonic() < deadline_s, ships
            time.sleep(0.1)
        return ships


@contextmanager
def demo(*options, launcher=LAUNCHER):
    """It fails the test if it leaves a process or a file."""
    # Five daemons at speed keep a core busy, and pytest's own folder can be too long for a socket's path.
    with turn(), TemporaryDirectory() as folder:
        with subprocess.Popen(
            [sys.executable, "-c", launcher, "demo", "--no-browser", *options],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            cwd=folder,
            env=os.environ | {"TMPDIR": folder},
            start_new_session=True,
        ) as process:
            try:
                yield process
                with pytest.raises(ProcessLookupError):
                    os.killpg(process.pid, 0)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        assert list(Path(folder).iterdir()) == []


def console_of(process):
    line = process.stdout.readline()
    assert line.startswith("The console is at http://127.0.0.1:"), process.communicate()
    return Console(line.split()[-1])


def end(process, signum):
    os.killpg(process.pid, signum) if signum == signal.SIGINT else process.send_signal(signum)
    assert (process.communicate(timeout=WAIT_S)[1], process.returncode) == ("", 0)


def all_engaged(ships):
    return len(ships) == 5 and all(ship["mode"] == "engaged" for ship in ships.values())


def not_engaged(ships):
    return {name: ship["mode"] for name, ship in ships.items() if ship["mode"] != "engaged"}


def negotiated(ships):
    return any(each["negotiation"] == "agreed" for ship in ships.values() for each in ship["encounters"])


def test_the_fleet_sets_out_with_no_alarm_negotiates_obeys_the_shore_and_ends_on_ctrl_c():
    with demo("--port", "0", "--speed", "10") as process:
        console = console_of(process)
        first = console.until(all_engaged)
        console.until(lambda now: all(abs(now[n]["lon_deg"] - first[n]["lon_deg"]) > 3e-5 for n in first))
        console.until(negotiated)
        console.until(lambda now: any(t["name"] == "DE GOEDE HOOP" for t in now["Waterhoen"]["targets"]))
        assert console.ask("alarms") == []

        console.order(first["Waterhoen"], "stop")
        ships = console.until(lambda now: now["Waterhoen"]["speed_mps"] < 2)
        assert not_engaged(ships) == {"Waterhoen": "safe_stop"}
        console.order(first["Waterhoen"], "engage")
        console.until(all_engaged)
        link = next(line for line in process.stdout if line.startswith("The wheelhouse of Waterhoen is at"))
        assert Console(link.split()[-1]).ask("view")["name"] == "Waterhoen"
        end(process, signal.SIGINT)


def test_on_a_real_broker_it_starts_afresh_when_routes_run_out_and_a_stopped_ship_stays_so(tmp_path):
    short = "from vaarweg.simulation.demo import demo as d; f = d.load_scene; d.load_scene = lambda: f(30); "
    with (
        Broker(tmp_path) as broker,
        demo("--port", "0", "--speed", "5", "--broker", broker.url, launcher=short + LAUNCHER) as process,
    ):
        console = console_of(process)
        first = console.until(all_engaged)
        console.order(first["Waterhoen"], "stop")
        console.until(negotiated)

        def afresh(now):
            renewed = all(now[name]["boot_id"] != first[name]["boot_id"] for name in first)
            return renewed and not_engaged(now) == {"Waterhoen": "safe_stop"}

        console.until(afresh)
        assert [alarm for alarm in console.ask("alarms") if alarm["ship_name"] != "Waterhoen"] == []
        end(process, signal.SIGTERM)

    assert "vaarweg-244999001-" in broker.log.read_text()


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--port", "{taken}", "already in use"),
        ("--broker", "mqtt://127.0.0.1:{free}", "cannot be reached"),
        ("--speed", "nan", "from 1 to 10"),
    ],
)
def test_a_bad_option_gets_one_line(option, value, message):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        value = value.format(taken=taken.getsockname()[1], free=free_port())
        with demo(option, value) as process:
            (line,) = process.communicate(timeout=WAIT_S)[1].splitlines()

    assert process.returncode == 2
    assert line.startswith(f"vaarweg: {option}: ") and message in line
