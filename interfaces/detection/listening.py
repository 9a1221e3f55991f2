"""Listens at one address. It writes only to what has greeted as gpsd, or is named as Signal K or an NGT-1."""

import asyncio
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, quote, unquote, urlsplit

from vaarweg.config.errors import InputError
from vaarweg.config.urls import DEVICE_SCHEMES, SOURCE_SCHEMES, checked_url, refuse_secrets
from vaarweg.interfaces.connections.channels import open_channel
from vaarweg.interfaces.connections.connection import DEFAULT_BAUD, reason_for
from vaarweg.interfaces.connections.udp import as_guest
from vaarweg.interfaces.detection.heard import Detected
from vaarweg.interfaces.detection.recognising import Capture, lines_in, recognised
from vaarweg.interfaces.gpsd.session import GpsdSession
from vaarweg.interfaces.mavlink.dialect import dialect
from vaarweg.interfaces.nmea2000 import library
from vaarweg.interfaces.nmea2000.feeds import CanFeed, Ngt1Feed

BAUD_RATES = 4800, 38400, 9600, 115200, 57600, 19200, 230400, 460800, 921600  # the most usual first
EACH_RATE_S = 2.0  # long enough for a whole sentence or heartbeat that comes once a second
NGT1_BAUD = 115200
MOST_BYTES = 5_000_000
SIGNALK_SCHEMES = SOURCE_SCHEMES["signalk"]


def address_of(given: str) -> str:
    """Raises InputError."""
    url = f"serial://{quote(given.strip())}" if given.strip().startswith("/") else given.strip()
    try:
        if not url.startswith("serial:"):
            refuse_secrets(url)
    except ValueError:
        raise InputError("--detect: should hold no password or token. Use --token-file.") from None
    if "://" not in url:
        raise InputError(
            f"--detect {given}: should be a serial port such as /dev/ttyUSB0, tcp://HOST:PORT, "
            "udp://HOST:PORT, can://INTERFACE, or http://HOST:PORT for Signal K."
        )
    try:
        return checked_url(url, *DEVICE_SCHEMES, "can", *SIGNALK_SCHEMES)
    except ValueError as error:
        raise InputError(f"--detect {given}: {error}.") from None


async def listen_at(url: str, seconds: float, token_file: Path | None = None) -> Detected:
    parts = urlsplit(url)
    if parts.scheme in SIGNALK_SCHEMES:
        from vaarweg.interfaces.detection.signalk import listen_to_signalk  # aiohttp is slow to load

        return await listen_to_signalk(url, seconds, token_file)
    try:
        if parts.scheme == "can" or "gateway" in parse_qs(parts.query):
            return await _on_the_bus(url, seconds)
        if parts.scheme == "serial" and "baud" not in parse_qs(parts.query):
            return await _at_any_rate(url, seconds)
        return await _listen(url, seconds)
    except Exception as error:  # serial drivers raise more than OSError
        remedy = ". Add this user to the group dialout" * isinstance(error, PermissionError)
        return Detected(
            url, title=f"cannot be opened: {reason_for(error)}{remedy * (parts.scheme == 'serial')}"
        )


async def _on_the_bus(url: str, seconds: float) -> Detected:
    """NMEA 2000 that does not come as text."""
    library.module("backend")  # so that a missing extra is named
    parts, capture = urlsplit(url), list[tuple[float, bytes]]()
    options = parse_qs(parts.query)

    def hear(line: str) -> None:
        capture.append((asyncio.get_running_loop().time(), f"{line}\n".encode()))

    if parts.scheme == "can":
        feed: CanFeed | Ngt1Feed = CanFeed(parts.netloc, hear)
    elif (parts.scheme, options["gateway"]) == ("serial", ["ngt1"]):
        feed = Ngt1Feed(unquote(parts.path), int(options.get("baud", [NGT1_BAUD])[0]), hear)
    else:
        raise ValueError("gateway should be ngt1, on a serial port")
    listening = asyncio.create_task(feed.run())
    await asyncio.sleep(seconds)
    fault = feed.fault
    listening.cancel()
    await asyncio.wait([listening])
    found = recognised(url, capture) or Detected(url, title=fault or _unknown(url, capture))
    found.seconds = seconds
    return found


async def _at_any_rate(url: str, seconds: float) -> Detected:
    noise: Capture = []
    for baud in BAUD_RATES:
        at_rate = f"{url.partition('?')[0]}?baud={baud}"
        capture, _ = await _capture(at_rate, min(seconds, EACH_RATE_S))
        if first := recognised(at_rate, capture):
            first.seconds, found = min(seconds, EACH_RATE_S), await _listen(at_rate, seconds)
            return found if found.kind else first
        noise = noise or capture
    return Detected(url, title=f"{_unknown(url, noise)}, at {min(BAUD_RATES)} to {max(BAUD_RATES)} baud")


async def _listen(url: str, seconds: float) -> Detected:
    with as_guest():  # a running daemon keeps its datagrams
        capture, gpsd = await _capture(url, seconds)
    found = recognised(url, capture) or Detected(url, title=_unknown(url, capture))
    found.seconds = seconds
    if gpsd.greeted:
        found.kind, found.title = "gpsd", "gpsd"
        found.notes += [f"{gpsd.fault}."] if gpsd.fault else []
    return found


async def _capture(url: str, seconds: float) -> tuple[Capture, GpsdSession]:
    capture, size, loop = list[tuple[float, bytes]](), 0, asyncio.get_running_loop()
    async with open_channel(parts := urlsplit(url), DEFAULT_BAUD, listen=True) as channel:

        def answer(line: str) -> None:
            os.write(channel.descriptor, f"{line}\r\n".encode())

        gpsd = GpsdSession(answer)
        with suppress(TimeoutError, ConnectionError):
            async with asyncio.timeout(seconds):
                while size < MOST_BYTES:
                    if data := await channel.read():
                        capture.append(read := (loop.time(), data))
                        size += len(data)
                        for _, line in lines_in([read]) if parts.scheme == "tcp" else ():
                            gpsd.takes(line)
    return capture, gpsd


def _unknown(url: str, capture: Capture) -> str:
    if not capture:
        hint = ". For Signal K, write http:// in place of tcp://" * url.startswith("tcp")
        return f"nothing is heard{hint}"
    if capture[0][1].startswith(b'{"name":"signalk'):
        return "this is Signal K's plain port. Give its web address, such as http://HOST:3000"
    try:
        dialect()
        library.module("backend")
    except InputError:
        return "data is heard, but not understood. MAVLink and NMEA 2000 each need an extra installed"
    return "data is heard, but not understood"
