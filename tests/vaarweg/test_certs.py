"""`vaarweg certs`, and a real broker that runs on what it writes."""

import asyncio
import re
import shutil
import stat
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from tests.broker import Broker
from tests.fleet import Ship, linked, until
from vaarweg.commands.certs import certs
from vaarweg.config.certificates import lines_missing_from_acl, set_up_fleet
from vaarweg.config.errors import InputError
from vaarweg.config.ship import MqttSettings
from vaarweg.interfaces.fleet.connection import Endpoint
from vaarweg.interfaces.fleet.probe import probe
from vaarweg.interfaces.fleet.topics import (
    answer_topic,
    command_topic,
    passage_topic,
    presence_topic,
    report_topic,
)
from vaarweg.simulation.desk.broker import free_port

HOST = "127.0.0.1"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "our fleet"


@pytest.fixture
def broker(folder, tmp_path):
    port = free_port()
    certs([1, 2, 3], folder, HOST, port)
    with Broker(tmp_path, port, (folder / "mosquitto.conf").read_text()) as running:
        yield running


def settings_for(broker, folder, name=None):
    own = {"cert_file": folder / f"{name}.crt", "key_file": folder / f"{name}.key"} if name else {}
    return MqttSettings(url=f"mqtts://{HOST}:{broker.port}", ca_file=folder / "ca.crt", **own)


def test_the_command_writes_private_keys_and_says_what_to_configure(folder):
    app = typer.Typer()
    app.command()(certs)
    result = CliRunner().invoke(app, ["--out", str(folder), "--host", "broker.example", "244000001"])
    assert result.exit_code == 0
    assert 'url = "mqtts://broker.example:8883"' in result.output
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in folder.glob("*.key")}
    assert modes == dict.fromkeys(["ca.key", "broker.key", "shore.key", "244000001.key"], 0o600)


def test_a_second_run_adds_a_ship_and_changes_nothing_else(broker, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert [path.name for path in set_up_fleet(folder, HOST, broker.port, [1, 4])] == ["4.key", "4.crt"]
    assert {path: path.read_bytes() for path in before} == before
    asyncio.run(probe(settings_for(broker, folder, 4), 4))


@pytest.mark.parametrize(
    ("host", "port", "mmsi", "complaint"),
    [
        ("two words", 8883, 1, "--host"),
        (HOST, 8883, 10**9, "MMSI"),
        ("other.example", 8883, 1, "broker.crt: is not for other.example"),
        (HOST, 888, 1, "no listener on port 888"),
    ],
)
def test_a_wrong_request_is_refused(folder, host, port, mmsi, complaint):
    set_up_fleet(folder, HOST, 8883, [1])
    with pytest.raises(InputError, match=complaint):
        set_up_fleet(folder, host, port, [mmsi])


def test_a_lost_authority_is_not_replaced(folder):
    set_up_fleet(folder, HOST, 8883, [1])
    (folder / "ca.key").unlink()
    with pytest.raises(InputError, match=r"ca\.key: is missing"):
        set_up_fleet(folder, HOST, 8883, [2])
    assert not (folder / "ca.key").exists()


def test_a_client_with_no_certificate_is_refused(broker, folder):
    with pytest.raises(ConnectionError, match="does not let us in"):
        asyncio.run(probe(settings_for(broker, folder), 1))
    assert "did not return a certificate" in broker.log.read_text()


def test_a_certificate_from_another_fleet_is_refused(broker, folder, tmp_path):
    set_up_fleet(tmp_path / "other", HOST, broker.port, [1])
    foreign = settings_for(broker, tmp_path / "other", 1)
    with pytest.raises(ConnectionError, match=r"not from mqtt\.ca_file"):
        asyncio.run(probe(foreign, 1))
    with pytest.raises(ConnectionError, match="does not let us in"):
        asyncio.run(probe(foreign.model_copy(update={"ca_file": folder / "ca.crt"}), 1))


def test_a_ship_can_publish_as_itself_and_not_as_another(broker, folder):
    async def sail():
        a, b = (Ship(settings_for(broker, folder, mmsi), mmsi) for mmsi in (1, 2))
        mistaken = Ship(settings_for(broker, folder, 2), 3)
        present = []
        watcher = Endpoint(settings_for(broker, folder, 1)).connect("", lambda x, _: present.append(x))
        async with watcher as client, linked(a, b, mistaken):
            await client.subscribe(presence_topic("+"))
            await until(lambda: mistaken.has_heard(a, 5) and a.has_heard(b, 5), a, b, mistaken)
        assert not a.has_heard(mistaken)
        assert set(present) == {presence_topic(1), presence_topic(2)}

    asyncio.run(sail())


def test_a_probe_notices_the_certificate_of_another_ship(broker, folder):
    with pytest.raises(ConnectionError, match="does not let us publish as 3"):
        asyncio.run(probe(settings_for(broker, folder, 2), 3))


def test_ships_on_brokers_bridged_as_the_manual_says_hear_each_other(folder, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "messages.md").read_text(encoding="utf-8")
    bridge, rights = re.findall(r"```conf\n(.*?)```", manual, re.DOTALL)
    east, hub_port, east_port = tmp_path / "east", free_port(), free_port()
    set_up_fleet(folder, HOST, hub_port, [1])
    east.mkdir()
    for name in ("ca.crt", "ca.key"):
        shutil.copy(folder / name, east)
    set_up_fleet(east, HOST, east_port, [2])
    for each in (folder, east):
        (each / "fleet.acl").write_text((each / "fleet.acl").read_text() + rights)
    bridge = bridge.replace("hub.example:8883", f"{HOST}:{hub_port}").replace("/etc/vaarweg/east", str(east))

    async def sail(a, b):
        async with linked(a, b):
            await until(lambda: a.has_heard(b, 3) and b.has_heard(a, 3), a, b)
        assert not a.link.dropped

    with (
        Broker(tmp_path, hub_port, (folder / "mosquitto.conf").read_text()) as hub,
        Broker(tmp_path, east_port, (east / "mosquitto.conf").read_text() + bridge) as spoke,
    ):
        asyncio.run(sail(Ship(settings_for(hub, folder, 1), 1), Ship(settings_for(spoke, east, 2), 2)))


def test_ships_write_only_their_own_reports_and_only_the_shore_commands(broker, folder):
    topics = [each(n) for each in (report_topic, passage_topic, answer_topic, command_topic) for n in (1, 2)]

    async def passed_on_from(name):
        heard, done = [], asyncio.Event()

        def hear(topic, _):
            done.set() if topic == presence_topic(name) else heard.append(topic)

        async with Endpoint(settings_for(broker, folder, name)).connect("", hear) as client:
            await client.subscribe("vaarweg/v1/#")
            for topic in (*topics, presence_topic(name)):
                await client.publish(topic, "{}")
            await asyncio.wait_for(done.wait(), 30)
        return heard

    assert asyncio.run(passed_on_from(1)) == [report_topic(1), passage_topic(1), answer_topic(1)]
    assert asyncio.run(passed_on_from("shore")) == [command_topic(1), command_topic(2)]


def test_an_older_acl_is_kept_and_the_lines_that_it_lacks_are_printed(folder, capsys):
    certs([1], folder, HOST)
    assert "lacks" not in capsys.readouterr().out
    acl = folder / "fleet.acl"
    older = re.sub(r"(?m)^.*reports.*\n", "", acl.read_text()).replace("user shore", "user other")
    acl.write_text(older)
    certs([1], folder, HOST)
    lines = "pattern write vaarweg/v1/reports/%u\nuser shore\ntopic write vaarweg/v1/commands/+\n"
    assert capsys.readouterr().out.endswith(lines)
    assert acl.read_text() == older
    acl.write_text(older + lines)
    assert lines_missing_from_acl(folder) == []
