"""The WebSocket to a Signal K server. It reconnects by itself."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit

import aiohttp

from vaarweg.interfaces.connections.connection import RETRY_S, reason_for
from vaarweg.interfaces.signalk.token import token_in

MAX_MESSAGE_BYTES = 1_000_000
MAX_MESSAGES_PER_S = 2000  # any more wait their turn, and are then as old as they are
MESSAGES_PER_TURN = 20  # then the other tasks get theirs
ANSWER_WITHIN_S = 5.0
PING_S = 4.0
REFUSED_RETRY_S = 5.0
CLOCK_EVERY_S, CLOCK_STEP_S = 10.0, 3.0
NOT_ALLOWED = "the server refuses access. Give a valid token in signalk.token_file"

log = logging.getLogger(__name__)


def root_of(url: str) -> str:
    """People paste the address of any of the server's pages."""
    parts = urlsplit(url)
    scheme = "https" if parts.scheme in ("https", "wss") else "http"
    prefix = f"{parts.path}/".partition("/signalk/")[0].partition("/admin/")[0].rstrip("/")
    return f"{scheme}://{parts.netloc}{prefix}"


class Stream:
    def __init__(
        self,
        url: str,
        token_file: Path | None,
        on_open: Callable[[], None],
        on_text: Callable[[str], None],
        server_time: Callable[[], float | None],
    ) -> None:
        """`server_time` is what the server's clock should say now."""
        self._root, self._token_file = root_of(url), token_file
        self._on_open, self._on_text, self._server_time = on_open, on_text, server_time
        self._outbox: asyncio.Queue[str] | None = None
        self.fault: str | None = "not connected"
        self.dropped: Counter[str] = Counter()

    def send(self, text: str) -> None:
        """Now or never."""
        if self._outbox is None or self._outbox.full():
            self.dropped["not sent"] += 1
        else:
            self._outbox.put_nowait(text)

    async def run(self) -> None:
        async with aiohttp.ClientSession(cookie_jar=aiohttp.DummyCookieJar()) as session:
            while True:
                try:
                    self.fault = await self._communicate(session)
                except Exception as error:
                    self.fault = _reason_for(error)
                await asyncio.sleep(REFUSED_RETRY_S if self.fault == NOT_ALLOWED else RETRY_S)

    async def _communicate(self, session: aiohttp.ClientSession) -> str:
        """It returns why it ended."""
        token = token_in(self._token_file) if self._token_file else None
        async with asyncio.timeout(ANSWER_WITHIN_S):
            if token is None:  # the stream would greet, and then only be silent
                async with session.get(f"{self._root}/signalk/v1/api/self", allow_redirects=False) as answer:
                    if answer.status in (401, 403):
                        return NOT_ALLOWED
            socket = await session.ws_connect(
                f"{self._root}/signalk/v1/stream?subscribe=all",
                headers={"Authorization": f"Bearer {token}"} if token else None,
                heartbeat=PING_S,
                max_msg_size=MAX_MESSAGE_BYTES,
                timeout=aiohttp.ClientWSTimeout(ws_close=RETRY_S),
            )
        async with socket:
            self._on_open()
            self.fault, self._outbox = None, (outbox := asyncio.Queue[str](10))
            parts = self._listen(socket, token), self._speak(socket, outbox), self._watch_clock(session)
            tasks = [asyncio.create_task(part) for part in parts]
            try:
                done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                return done.pop().result()
            finally:
                self.fault, self._outbox = "not connected", None
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)

    async def _listen(self, socket: aiohttp.ClientWebSocketResponse, token: str | None) -> str:
        loop, count = asyncio.get_running_loop(), 0
        turn_s = loop.time()
        async for message in socket:
            if message.type is aiohttp.WSMsgType.ERROR:
                return (
                    "a message is too long or broken"
                    if isinstance(message.data, aiohttp.WebSocketError)
                    else "no answer"
                )
            if message.type is not aiohttp.WSMsgType.TEXT:
                self.dropped["not text"] += 1
            elif message.data.startswith('"') and "security constraint" in message.data:
                return NOT_ALLOWED
            else:
                self._deliver(message.data.replace(token, "TOKEN") if token else message.data)
            if (count := count + 1) % MESSAGES_PER_TURN == 0:
                await asyncio.sleep(max(0.0, turn_s + MESSAGES_PER_TURN / MAX_MESSAGES_PER_S - loop.time()))
                turn_s = loop.time()
        return "closed by the other end"

    def _deliver(self, text: str) -> None:
        try:
            self._on_text(text)
        except Exception:  # one message must not cost the whole source
            self.dropped["not handled"] += 1
            if self.dropped["not handled"] == 1:
                log.exception("The message %.200r could not be handled. Any more are only counted.", text)

    async def _speak(self, socket: aiohttp.ClientWebSocketResponse, outbox: asyncio.Queue[str]) -> str:
        while True:
            await socket.send_str(await outbox.get())

    async def _watch_clock(self, session: aiohttp.ClientSession) -> str:
        """Ages count by the clock in the server's greeting, which is often set later, from the GPS."""
        while True:
            await asyncio.sleep(CLOCK_EVERY_S)
            try:
                before_s = self._server_time()
                async with (
                    asyncio.timeout(ANSWER_WITHIN_S),
                    session.head(f"{self._root}/signalk", allow_redirects=False) as answer,
                ):
                    said_s = parsedate_to_datetime(answer.headers["Date"]).timestamp()
            except (aiohttp.ClientError, TimeoutError, KeyError, ValueError):
                continue  # the stream itself shows whether the server is there
            after_s = self._server_time()
            if before_s and after_s and not before_s - CLOCK_STEP_S < said_s < after_s + CLOCK_STEP_S:
                return "the server's clock has been set"


def _reason_for(error: Exception) -> str:
    """Never the whole of one of aiohttp's errors, which hold the request's headers."""
    if isinstance(error, aiohttp.ClientResponseError):
        return NOT_ALLOWED if error.status in (401, 403) else f"no Signal K stream (HTTP {error.status})"
    if isinstance(error, aiohttp.ClientSSLError):
        return "TLS fails: the server has none, or its certificate is not trusted"
    if isinstance(error, aiohttp.ClientConnectorError):
        return reason_for(error.os_error)
    return "closed by the other end" if isinstance(error, aiohttp.ClientError) else reason_for(error)
