"""Shared UDP ports, multicast, and the simulated autopilots and transponders, all on loopback."""

import asyncio
import socket
from dataclasses import replace

import pytest

from tests.adapters import POND, rig
from tests.builders import scenario_of
from tests.interfaces.test_nmea import RMC, ais, sentence
from tests.interfaces.test_nmea_autopilot import autopilot
from tests.onboard.test_radio import NOW_S, plan
from tests.onboard.test_recording import config
from tests.wiring import Device, running, until
from vaarweg.config.ship import AisSettings, SourceSettings
from vaarweg.interfaces.ais.intentions import IntentionDecoder, encode
from vaarweg.interfaces.ais.intentions.receipts import REFUSED, UNCONFIRMED
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.connections.udp import IN_USE, as_guest
from vaarweg.interfaces.nmea import sentences
from vaarweg.interfaces.placing import load_ship
from vaarweg.nautical.geometry import wrap
from vaarweg.onboard.service.checkup import check_up
from vaarweg.onboard.service.radio import Radio
from vaarweg.simulation.desk import Desk, ship_config


@pytest.fixture
def sender():
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
        link.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0)
        yield link


@pytest.fixture
def port():
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.bind(("127.0.0.1", 0))
        return link.getsockname()[1]


async def checked(folder, url, send):
    """What `check` finds of the source, and how often `send` was called meanwhile."""
    ship = config(folder).model_copy(update={"sources": [SourceSettings(name="gps", url=url)], "mqtt": None})
    check, sent = asyncio.create_task(check_up(ship.model_copy(update={"autopilot": None}), 0.6)), 0
    while not check.done():
        send()
        sent += 1
        await asyncio.sleep(0.02)
    return check.result()[0], sent


def test_a_check_leaves_a_running_daemon_its_datagrams_and_says_so(tmp_path, sender, port):
    url, data = f"udp://127.0.0.1:{port}", f"{sentence(RMC)}\n{sentence('SDDPT,3,0')}\n{ais(type=4)}".encode()

    async def check():
        heard = []
        async with running(Connection(url, heard.append, listen=True)):
            found, sent = await checked(tmp_path, url, lambda: sender.sendto(data, ("127.0.0.1", port)))
            await until(lambda: len(heard) == 3 * sent)
        assert (found.ok, found.text) == (False, IN_USE)
        found, _ = await checked(tmp_path, url, lambda: sender.sendto(data, ("127.0.0.1", port)))
        assert found.ok and "DPT (" in found.text and "AIS message 4 (" in found.text

    asyncio.run(check())


def test_a_daemon_that_starts_during_a_check_gets_the_port(sender, port):
    async def check():
        url, by_check, by_daemon = f"udp://127.0.0.1:{port}", [], []
        guest = Connection(url, by_check.append, listen=True)
        with as_guest():
            task = asyncio.create_task(guest.run())
        await until(lambda: guest.fault is None)
        async with running(Connection(url, by_daemon.append, listen=True)):
            sender.sendto(b"one", ("127.0.0.1", port))
            await until(lambda: by_check or by_daemon)
        task.cancel()
        assert (by_check, by_daemon) == ([], ["one"])

    asyncio.run(check())


@pytest.mark.parametrize("interface", ["127.0.0.1", "lo"])
def test_a_daemon_and_a_check_both_hear_a_group_of_iec_61162_450(tmp_path, sender, port, interface):
    url, line = f"udp://239.192.0.4:{port}?interface={interface}", "\\s:GP0001*5F\\" + sentence("HEHDT,1.0,T")

    async def check():
        heard, data = [], b"UdPbC\0" + line.encode() + b"\r\n"
        async with running(Connection(url, heard.append, listen=True)):
            found, sent = await checked(tmp_path, url, lambda: sender.sendto(data, ("239.192.0.4", port)))
            await until(lambda: len(heard) == sent)
        assert set(heard) == {line} and found.ok and found.text.endswith("of which 0 skipped")

    asyncio.run(check())


def test_a_group_on_a_network_that_is_not_there_is_a_fault(tmp_path, port):
    found, _ = asyncio.run(checked(tmp_path, f"udp://239.192.0.4:{port}?interface=nowhere", list))
    assert not found.ok and found.text.startswith("cannot join the group on nowhere.")


@pytest.mark.parametrize(
    ("mode", "taken"), [("M", True), ("R", True), ("S", False), ("H", False), ("T", False)]
)
@pytest.mark.parametrize("prefix", ["", "\\s:AG0001*4E\\"])
def test_an_autopilot_in_manual_has_been_taken_over(mode, taken, prefix):
    adapter = autopilot(url="tcp://127.0.0.1:9")  # never run
    assert "no HTD" in adapter.caveat
    adapter.overhear(prefix + sentence(f"AGHTD,V,3.5,L,{mode},,,,,,,,,T,A,A,A,12.0"))
    assert (adapter.overridden, adapter.caveat) == (taken, None)


def test_the_simulated_autopilot_is_switched_to_manual(tmp_path):
    async def trial():
        async with rig(tmp_path, "nmea") as boat:
            await boat.engage()
            boat.device.switch_to_manual()
            await boat.beat_until(lambda: boat.adapter.overridden, 0.0, 1.0)
            assert not boat.device.following

    asyncio.run(trial())


def test_pypilot_is_left_on_the_present_heading_and_not_on_the_last_order(tmp_path):
    async def trial():
        async with rig(tmp_path, "pypilot") as boat:
            boat.adapter.release()  # it has not steered, so it must order nothing
            await boat.beat_until(boat.after(0.3))
            assert boat.device.command is None
            await boat.beat_until(lambda: wrap(boat.state.heading) > 0.1, 2.5, 1.0)
            assert boat.device.command == pytest.approx(2.5, abs=0.002)
            boat.adapter.observe(state := boat.state)
            async with asyncio.timeout(30):
                while boat.device.command > 2.49:  # as the daemon repeats it
                    boat.adapter.release()
                    await asyncio.sleep(0.1)
            assert (boat.device.command, boat.device.unreadable) == (
                pytest.approx(state.heading, abs=0.002),
                0,
            )

    asyncio.run(trial())


def test_the_simulated_pypilot_is_as_awkward_as_the_real_one(tmp_path):
    async def trial():
        async with Desk(scenario_of(POND), autopilot="pypilot") as desk:
            device, heard = desk.devices["boat"], []
            link = Connection(desk.tables["boat"]["autopilot"]["url"], heard.append)
            async with running(link):
                for line in sentences.htc(1.0), sentences.apb(1.0, magnetic=True), sentences.apb(None):
                    link.send(line)
                await until(lambda: device.unreadable and len(heard) >= 4)
            assert (device.command, {line[1:6] for line in heard}) == (None, {"APXDR", "APHDM", "APROT"})
            findings = await check_up(load_ship(ship_config(desk, "boat", tmp_path)), 0.5)
        (found,) = (each for each in findings if each.part == "autopilot")
        assert found.ok and found.warns and "cannot be released" in found.text

    asyncio.run(trial())


def test_a_refused_broadcast_is_counted_and_tried_again_and_an_unanswered_one_is_counted(tmp_path):
    async def check(device):
        settings = config(tmp_path).model_copy(
            update={"mqtt": None, "ais": AisSettings(send_intentions_to=device.url)}
        )
        now_s = NOW_S
        radio = Radio(settings, lambda: now_s, print)
        task = asyncio.create_task(radio.run())
        await device.accept()
        await until(lambda: radio._transponder.fault is None)
        radio.send(plan(0, sequence=1))
        await device.lines(2)
        await device.say(f"{sentence('AIABK,,,14,1,3')}\r\n{sentence('AIABK,,,08,1,2')}\r\n".encode())
        await until(lambda: radio.dropped)
        radio.send(plan(4, sequence=2))
        radio.send(plan(6, sequence=3))
        assert [line.split(",")[3] for line in await device.lines(2)] == ["3", "3"]
        radio.overhear(sentence("AIABK,,,8,3,3"))
        radio.send(plan(40, sequence=4))
        now_s += 11
        assert radio.dropped == {REFUSED: 1, UNCONFIRMED: 1}
        task.cancel()

    with Device() as device:
        asyncio.run(check(device))


@pytest.mark.parametrize(("ais_class", "outcome"), [("A", "3"), ("B", "2")])
def test_a_simulated_transponder_answers_and_only_class_a_broadcasts(ais_class, outcome):
    ours = POND["ships"][0] | {"ais_class": ais_class}
    other = POND["ships"][0] | {"name": "other", "route": [[20, 0], [20, 150]]}

    async def trial():
        async with Desk(scenario_of(POND | {"ships": [ours, other]})) as desk:
            aboard, heard, mmsi = [], [], desk.ships["boat"].vessel.mmsi
            link = Connection(f"tcp://127.0.0.1:{desk.ports['boat']}", aboard.append)
            async with running(link, Connection(f"tcp://127.0.0.1:{desk.ports['other']}", heard.append)):
                await until(lambda: aboard and heard)
                for line in encode(replace(plan(0, sequence=7), mmsi=mmsi), desk.frame):
                    link.send(line)
                await until(lambda: sentence(f"AIABK,,,8,7,{outcome}") in aboard)
                count = len(heard)
                await until(lambda: len(heard) > count + 8)
            plans = filter(None, map(IntentionDecoder(desk.frame, lambda: NOW_S).decode, heard))
            assert [each.mmsi for each in plans] == [mmsi] * (ais_class == "A")
            assert heard[0].split(",")[5][0] == {"A": "5", "B": "H"}[ais_class]

    asyncio.run(trial())
