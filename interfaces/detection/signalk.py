"""Listens to a Signal K server, and asks whether it would take notifications."""

import asyncio
import time
from contextlib import suppress
from pathlib import Path

import aiohttp

from vaarweg.interfaces.detection.heard import Degrees, Detected
from vaarweg.interfaces.signalk.decoder import SignalKDecoder
from vaarweg.interfaces.signalk.stream import ANSWER_WITHIN_S, Stream, root_of


async def listen_to_signalk(url: str, seconds: float, token_file: Path | None) -> Detected:
    found, decoder = Detected(root_of(url), "signalk", "Signal K", seconds), SignalKDecoder(Degrees())

    def hear(text: str) -> None:
        found.messages["deltas"] += 1
        found.take(decoder.decode(time.monotonic(), text) or ())

    stream = Stream(url, token_file, lambda: None, hear, lambda: None)
    listening = asyncio.create_task(stream.run())
    await asyncio.sleep(seconds)
    fault = stream.fault
    listening.cancel()
    await asyncio.wait([listening])
    if fault or decoder.server_time(0.0) is None:
        return Detected(
            url, title=(fault or "no Signal K greeting").replace("signalk.token_file", "--token-file")
        )
    found.skipped, about = decoder.skipped, decoder.about
    length, mmsi = about.get("design.length"), str(about.get("mmsi"))
    said = {
        "name": about.get("name"),
        "mmsi": int(mmsi) if mmsi.isdecimal() and len(mmsi) <= 9 else None,
        "length_m": length.get("overall") if isinstance(length, dict) else None,
        "beam_m": about.get("design.beam"),
    }
    found.vessel = {key: value for key, value in said.items() if value}
    if token_file:
        found.table["token_file"] = str(token_file.resolve())
    elif await _needs_a_token(found.url):
        found.table["notify"] = False
        found.notes.append("To show alarms in Signal K too, give --token-file. See docs/signalk.md.")
    return found


async def _needs_a_token(root: str) -> bool:
    with suppress(aiohttp.ClientError, TimeoutError, ValueError, KeyError, TypeError):
        async with (
            asyncio.timeout(ANSWER_WITHIN_S),
            aiohttp.ClientSession() as session,
            session.get(f"{root}/skServer/loginStatus", allow_redirects=False) as answer,
        ):
            return bool((await answer.json())["authenticationRequired"])
    return False
