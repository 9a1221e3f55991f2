import asyncio
import os
import socket
import termios
from collections import Counter

import pytest

from tests.wiring import Device, running, until
from vaarweg.interfaces.connections import Connection
from vaarweg.interfaces.connections.intake import LINES_PER_TURN, MAX_LINES_PER_S, Intake
from vaarweg.interfaces.connections.log_replay import Pace


def test_tcp_carries_lines_both_ways_and_comes_back_without_stale_ones():
    async def check(device):
        heard = []
        connection = Connection(device.url, heard.append)
        connection.send("too early")
        async with running(connection):
            await device.accept()
            await device.say(b"one\r\ntwo\nhalf")
            await until(lambda: len(heard) == 2)
            device.client.close()
            await until(lambda: connection.fault == "closed by the other end")
            connection.send("stale")
            await device.accept()
            await device.say(b"three\r")
            await until(lambda: len(heard) == 3)
            connection.send("fresh")
            assert await device.lines(1) == ["fresh"]
        assert heard == ["one", "two", "three"]
        assert connection.dropped == {"not connected": 2}
        assert connection.fault == "not connected"

    with Device() as device:
        asyncio.run(check(device))


def test_lines_for_a_device_that_does_not_read_are_dropped():
    async def check(device):
        connection = Connection(device.url)
        async with running(connection):
            for _ in range(20_000):
                connection.send("x" * 78)
        assert connection.dropped["not sent"] > 15_000

    with Device() as device:
        device.server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        asyncio.run(check(device))


def test_a_fault_says_why(tmp_path):
    async def check(url, reason):
        connection = Connection(url)
        task = asyncio.create_task(connection.run())
        await until(lambda: connection.fault != "not connected")
        assert connection.fault == reason
        task.cancel()

    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        asyncio.run(check(f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "connection refused"))
    for scheme in "serial", "file":
        asyncio.run(check(f"{scheme}://{tmp_path}/absent", "no such file or directory"))
    asyncio.run(check(f"file://{tmp_path}", "is not an ordinary file"))


def test_udp_listens_or_sends_and_a_datagram_ends_its_line():
    async def check(ours):
        heard, url = [], f"udp://127.0.0.1:{ours.getsockname()[1]}"
        listener, sender = Connection(url, heard.append, listen=True), Connection(url, heard.append)
        address = ours.getsockname()
        ours.close()
        async with running(listener, sender):
            sender.send("one")
            await until(lambda: heard)
            with socket.socket(type=socket.SOCK_DGRAM) as other:
                for datagram in b"", b"two\r\nthree":
                    other.sendto(datagram, address)
            await until(lambda: len(heard) == 3)
        assert heard == ["one", "two", "three"]

    with socket.socket(type=socket.SOCK_DGRAM) as ours:
        ours.bind(("127.0.0.1", 0))
        asyncio.run(check(ours))


def test_a_serial_port_is_set_up_read_written_and_missed():
    async def check(device, port):
        heard = []
        connection = Connection(f"serial://{os.ttyname(port)}?baud=38400", heard.append)
        async with running(connection):
            assert termios.tcgetattr(port)[4] == termios.B38400
            device.write(b"$one\r\n")
            await until(lambda: heard == ["$one"])
            connection.send("$two")
            assert device.read(100) == b"$two\r\n"
            device.close()
            await until(lambda: connection.fault)

    far, port = os.openpty()
    with os.fdopen(far, "r+b", buffering=0) as device, os.fdopen(port, "rb"):
        asyncio.run(check(device, port))


def test_an_overlong_line_and_a_failing_reader_cost_one_line_each():
    async def check():
        heard, dropped = [], Counter()
        intake = Intake(lambda line: heard.append(int(line)), dropped)
        for data in b"1\n" + b"9" * 600, b"9" * 600, b"9\n2", b"3\n\xff\n4\n":
            await intake.take(data)
        assert (heard, dropped) == ([1, 23, 4], {"too long": 1, "not handled": 1})

    asyncio.run(check())


def test_a_flood_is_counted_and_other_tasks_get_their_turn():
    async def check():
        heard, dropped, seen = [], Counter(), [0]
        taking = asyncio.create_task(Intake(heard.append, dropped).take(b"x\n" * 30_000))
        while not taking.done():
            await asyncio.sleep(0)
            assert len(heard) - seen[-1] <= LINES_PER_TURN
            seen.append(len(heard))
        assert (len(heard), dropped) == (MAX_LINES_PER_S, {"flood": 30_000 - MAX_LINES_PER_S})

    asyncio.run(check())


def test_a_log_is_played_once_without_its_timestamps(tmp_path):
    async def check():
        heard = []
        connection = Connection(f"file://{tmp_path}/a%20log", heard.append)
        task = asyncio.create_task(connection.run())
        await until(lambda: connection.fault == "the log has ended")
        task.cancel()
        assert heard == ["$one", "!two"]

    (tmp_path / "a log").write_text("2024-05-01T10:00:00.10Z $one\n2024-05-01 10:00:00.15, !two")
    asyncio.run(check())


@pytest.mark.parametrize(
    ("lines", "pauses_s"),
    [
        (["2024-05-01 23:59:59, !a", "2024-05-02 00:00:01, !b", "$GPRMC,120000,A"], [0, 2, 0]),
        (["1714557600.5 $a", "1714557600.25 $b", "1714557601000;$c", "1714559999 $d"], [0, 0, 0.5, 10]),
        (["\\s:x,c:1714557600*00\\!a", "\\c:1714557603*00\\!b"], [0, 3]),
        (["!a", "$GPRMC,120000.0,A", "!b", "$GNRMC,120000.2,A", "$GPRMC,,V"], [0.02, 0, 0, 0.2, 0]),
    ],
)
def test_a_log_keeps_its_own_pace(lines, pauses_s):
    pace = Pace()
    assert [pace.step(line.encode())[0] for line in lines] == pytest.approx(pauses_s, abs=1e-6)


def test_one_serial_port_serves_as_source_and_autopilot_and_outlives_its_first_user():
    async def scenario(far, url):
        first_lines, second_lines = [], []
        first, second = Connection(url, first_lines.append), Connection(url, second_lines.append)
        holding = asyncio.create_task(first.run())
        await until(lambda: first.fault is None)
        async with running(second):
            os.write(far, b"$A\r\n")
            await until(lambda: first_lines == second_lines == ["$A"])
            second.send("$ORDER")
            assert await asyncio.to_thread(os.read, far, 100) == b"$ORDER\r\n"
            holding.cancel()
            await asyncio.wait([holding])
            await until(lambda: second.fault is None)
            os.write(far, b"$B\r\n")
            await until(lambda: second_lines == ["$A", "$B"])

    far, port = os.openpty()
    try:
        asyncio.run(scenario(far, f"serial://{os.ttyname(port)}"))
    finally:
        os.close(far)
        os.close(port)
