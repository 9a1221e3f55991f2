"""`vaarweg init --detect`, on loopback and on a pseudo-terminal."""

import os
import pty
import socket
import termios
import threading
import time
import tty
from contextlib import contextmanager, suppress

import pytest
import typer

from vaarweg.commands.init import init
from vaarweg.config.errors import InputError
from vaarweg.interfaces.detection.recognising import recognised
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.onboard.assembly.parts import load_checked

NOISE = bytes(range(256)) * 3
HEARTBEAT = Codec(7, 1).pack("HEARTBEAT", type=11, autopilot=3)
# PGN 129025 with 52.5 N and 5.25 E, from a Yacht Devices gateway.
YDWG = b"08:00:00.000 R 09F80103 40 DD 4A 1F 20 16 21 03\r\n"


def nmea():
    clock = f"1200{time.monotonic() % 60:05.2f}"
    rmc = sentence(
        "GPRMC", clock, "A", "5206.000", "N", "00512.000", "E", "4.0", "90.0", "010127", "", "", "A"
    )
    return f"{rmc}\r\n{sentence('HCHDM', '88.0', 'M')}\r\n".encode()


@contextmanager
def repeating(speak):
    def repeat():
        while not ended.wait(0.05):
            with suppress(OSError):
                speak()

    ended = threading.Event()
    (thread := threading.Thread(target=repeat)).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


@contextmanager
def tcp_device(data):
    """Afterwards it insists that it was sent nothing."""
    clients = []

    def speak():
        if not clients:
            clients.append(server.accept()[0])
        clients[0].sendall(data())

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        with repeating(speak):
            yield f"tcp://127.0.0.1:{server.getsockname()[1]}"
    with clients[0] as client, suppress(ConnectionResetError):
        assert client.recv(99) == b""


def test_each_protocol_is_recognised_and_none_is_sent_anything(tmp_path, capsys):
    with (
        tcp_device(lambda: HEARTBEAT) as boat,
        tcp_device(lambda: NOISE) as noise,
        tcp_device(nmea) as gps,
        tcp_device(lambda: YDWG * 3) as bus,
    ):
        init(out=tmp_path / "ship.toml", detect=[boat, noise, gps, bus], seconds=1.5, name="Fuut")
    config, said = load_checked(tmp_path / "ship.toml"), capsys.readouterr().out
    assert [(x.kind, x.url) for x in config.sources] == [("nmea2000", bus), ("nmea", gps), ("mavlink", boat)]
    assert (config.origin.lat, config.origin.lon, config.sources[2].mavlink.system) == (52.5, 5.25, 7)
    assert (config.vessel.name, config.keep_course, config.autopilot) == ("Fuut", True, None)
    assert config.control_socket.parent == config.recorder.folder.parent == tmp_path
    for words in f"{noise}: data is heard, but not understood", "PGN 129025", "Set vessel.variation_deg":
        assert words in said


def test_the_baud_rate_of_a_serial_port_is_found_without_writing_to_it(tmp_path):
    device, port = pty.openpty()
    tty.setraw(port)
    os.set_blocking(device, False)

    def speak():
        os.write(device, nmea() if termios.tcgetattr(port)[4] == termios.B9600 else NOISE[128:200])

    try:
        with repeating(speak):
            init(out=tmp_path / "ship.toml", detect=[name := os.ttyname(port)], seconds=0.6)
        with pytest.raises(BlockingIOError):
            os.read(device, 1)
    finally:
        os.close(device)
        os.close(port)
    config = load_checked(tmp_path / "ship.toml")
    assert (config.sources[0].url, config.origin.lat) == (f"serial://{name}?baud=9600", 52.1)


def test_rates_count_whole_sentences_however_they_are_cut():
    data = f"{sentence('HEHDT', '10.0', 'T')}\r\n".encode() * 10 + b"$HEHDT,11.0,T*00\r\n"
    found = recognised("", [(k / 100, data[k : k + 7]) for k in range(0, len(data), 7)])
    assert (found.messages, found.gives, found.skipped) == ({"HDT": 10}, {"heading": 10}, {"bad checksum": 1})


def test_with_no_position_it_needs_to_be_told_where_the_ship_is(tmp_path, capsys):
    with tcp_device(lambda: HEARTBEAT) as boat, pytest.raises(typer.Exit):
        init(out=tmp_path / "ship.toml", detect=[boat], seconds=0.6)
    assert "give --near LAT,LON" in capsys.readouterr().err
    with tcp_device(lambda: HEARTBEAT) as boat:
        init(out=tmp_path / "ship.toml", detect=[boat], seconds=0.6, near="51.9, 4.5")
    assert load_checked(tmp_path / "ship.toml").origin.lon == 4.5


def test_a_port_that_is_not_there_is_named_and_nothing_is_written(tmp_path, capsys):
    with pytest.raises(typer.Exit):
        init(out=tmp_path / "ship.toml", detect=[str(tmp_path / "ttyUSB0")])
    assert "ttyUSB0: cannot be opened: no such file" in capsys.readouterr().out
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"detect": ["127.0.0.1:1"]}, "should be a serial port such as"),
        ({"detect": ["tcp://127.0.0.1"]}, "should be tcp://HOST:PORT"),
        ({"detect": ["http://me:secret@127.0.0.1:1"]}, "^--detect: should hold no password"),
        ({"detect": ["tcp://127.0.0.1:1"], "token_file": "token"}, "is for one Signal K server"),
        ({"detect": ["tcp://127.0.0.1:1"], "mmsi": 0}, "mmsi: should be greater"),
        ({"detect": ["tcp://127.0.0.1:1"], "near": "Urk"}, "near: should be a latitude"),
        ({"near": "52,5"}, "go with --detect"),
    ],
)
def test_bad_input_is_refused_before_anything_is_opened(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        init(out=tmp_path / "ship.toml", **options)
