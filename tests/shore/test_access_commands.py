"""Setting a shore station up from the command line."""

import logging
import re
import stat
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
from pydantic import BaseModel
from typer.testing import CliRunner

from tests.broker import Broker
from vaarweg.cli import app_with
from vaarweg.commands.shore import shore, station_config
from vaarweg.config.command_keys import public_text, station_key
from vaarweg.config.errors import InputError
from vaarweg.config.shore import describes_a_station, load_shore_config
from vaarweg.shore.access import guard
from vaarweg.shore.access.accounts import read_accounts
from vaarweg.simulation.desk.broker import free_port

ACCOUNTS = Path("vaarweg-shore/accounts.json")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def vaarweg(line, stdin=None):
    return CliRunner().invoke(app_with(), line.split(), input=stdin, catch_exceptions=False)


def test_accounts_are_added_changed_listed_and_removed():
    vaarweg("accounts add watch --role operator --password-stdin", "first password\n")
    vaarweg("accounts add 007 --password-stdin", "first password")
    vaarweg("accounts password watch --password-stdin", "second password\r\n".encode("utf-16"))
    assert vaarweg("accounts list").output == "viewer    007\noperator  watch\n"
    vaarweg("accounts remove 007")
    (account,) = read_accounts(ACCOUNTS).values()
    assert account.password.matches("second password")
    assert stat.S_IMODE(ACCOUNTS.stat().st_mode) == 0o600
    assert {path.name for path in ACCOUNTS.parent.iterdir()} == {"accounts.json", ".accounts.json.lock"}


def test_a_wrong_change_leaves_the_accounts_as_they_were():
    vaarweg("accounts add watch --password-stdin", "first password")
    before = ACCOUNTS.read_bytes()
    for line, stdin, complaint in [
        ("add watch --password-stdin", "long enough", "has watch already"),
        ("add a:b --password-stdin", "long enough", "no colon"),
        ("add new --password-stdin", "short", "from 10 to 256"),
        ("add new --password-stdin", "first line\nsecond", "one line"),
        ("add new --password-stdin", b"caf\xe9 au lait", "UTF-8"),
        ("add new", "", "no terminal"),
        ("remove nobody", "", "has no account nobody"),
    ]:
        with pytest.raises(InputError, match=complaint):
            vaarweg(f"accounts {line}", stdin)
    assert ACCOUNTS.read_bytes() == before
    ACCOUNTS.write_text('{"version": 2, "accounts": []}')
    with pytest.raises(InputError, match="version: should be 1"):
        vaarweg("accounts add new --password-stdin", "long enough")


def test_with_the_comments_switched_on_every_key_is_there():
    vaarweg('init --shore --name "$x')
    path = Path("shore.toml")
    assert load_shore_config(path).name == '"$x'
    text = re.sub(r"(?m)^# (\w+ = |\[\w+\]$)", r"\1", path.read_text())
    path.write_text(text.replace('"mqtt://', '"mqtts://'))
    config = load_shore_config(path)
    for table in config, *(value for _, value in config if isinstance(value, BaseModel)):
        assert table.model_fields_set == set(type(table).model_fields)
    assert station_config(path) == config


def test_a_configuration_is_recognised_by_its_keys():
    vaarweg("init --shore --out a.toml")
    vaarweg("init --out shore.toml")
    assert [describes_a_station(Path(name)) for name in ("a.toml", "shore.toml")] == [True, False]


def test_the_default_folder_lies_beside_the_file(tmp_path):
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc/shore.toml").write_text("")
    assert load_shore_config(Path("etc/shore.toml")).folder == tmp_path / "etc/vaarweg-shore"


@pytest.mark.parametrize(
    "line",
    [
        'public_url = "https://shore.example/console"',
        'public_url = "shore.example"',
        'host = "127.0.0.1:8080"',
        'trusted_proxies = ["proxy"]',
        'tiles.url = "https://{z}.tiles.example/a.png"',
    ],
)
def test_a_wrong_address_is_refused_by_its_key(line):
    Path("shore.toml").write_text(line)
    with pytest.raises(InputError, match=rf"shore\.toml: {line.split()[0]}"):
        load_shore_config(Path("shore.toml"))


def test_the_command_line_overrides_the_file():
    Path("shore.toml").write_text('port = 1\n[mqtt]\nurl = "mqtts://a.example"\nca_file = "ca.crt"')
    config = station_config(Path("shore.toml"), "mqtts://b.example", "::1", 0)
    assert (config.mqtt.url, config.host, config.port) == ("mqtts://b.example", "::1", 0)
    assert config.mqtt.ca_file == Path("ca.crt").resolve()
    with pytest.raises(InputError, match=r"the command line: mqtt\.url"):
        station_config(None, "b.example")


def test_the_printed_key_is_the_one_that_signs():
    assert vaarweg("shore --print-key").output.strip() == public_text(
        station_key(Path("vaarweg-shore/commands.key"))
    )


def test_check_passes_a_sound_station_and_names_each_fault(tmp_path):
    port, path = free_port(), Path("shore.toml")
    vaarweg(f"certs --out . --host 127.0.0.1 --port {port} 1")
    mqtt = f'[mqtt]\nurl = "mqtts://127.0.0.1:{port}"\nca_file = "ca.crt"\n'
    mqtt += 'cert_file = "shore.crt"\nkey_file = "shore.key"'
    with Broker(tmp_path, port, Path("mosquitto.conf").read_text()):
        path.write_text(f'port = 0\ntls = {{cert_file = "broker.crt", key_file = "broker.key"}}\n{mqtt}')
        sound = vaarweg("check")
        wrong = f'port = {port}\nfolder = "ca.crt"\npublic_url = "http://shore.example"\n'
        path.write_text(wrong + mqtt.replace("shore.", "1."))
        faulty = vaarweg("check")
    parts = ["folder", "accounts", "tls", "port", "broker"]
    assert (sound.exit_code, re.findall(r"(?m)^ok +(\w+)", sound.output)) == (0, parts)
    assert (faulty.exit_code, re.findall(r"(?m)^FAILED +(\w+)", faulty.output)) == (1, parts)


def test_an_account_can_be_added_while_the_station_runs(tmp_path):
    def status_at(port):
        with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
            connection.request("GET", "/api/ships")
            return connection.getresponse().status

    program = [sys.executable, "-m", "vaarweg"]
    add = [*program, "accounts", "add", "watch", "--password-stdin"]
    with Broker(tmp_path) as broker:
        start = [*program, "shore", "--port", "0", "--broker", f"mqtt://127.0.0.1:{broker.port}"]
        with subprocess.Popen(start, stdout=subprocess.PIPE, text=True) as station:
            try:
                port = int(re.search(r":(\d+)", station.stdout.readline())[1])
                assert status_at(port) == 200
                subprocess.run(add, input=b"long enough", check=True, timeout=60)
                assert status_at(port) == 401
            finally:
                station.terminate()
    assert station.returncode == 0


def test_the_station_logs_who_logs_in(tmp_path, monkeypatch, caplog):
    async def serve(_):
        guard.log.info("Anna logged in.")

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("vaarweg.shore.service.serve", serve)
    for package in ("vaarweg.shore", "vaarweg.interfaces"):
        caplog.set_level(logging.NOTSET, package)  # so that it is put back afterwards
    shore()
    assert caplog.messages == ["Anna logged in."]
