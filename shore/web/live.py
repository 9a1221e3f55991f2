"""The WebSocket."""

import asyncio
from contextlib import suppress

from aiohttp import WSCloseCode, WSMsgType, web

from vaarweg.interfaces.fleet.session import stop
from vaarweg.shore.access.guard import is_still_allowed
from vaarweg.shore.feed import MAX_CLIENTS, Client
from vaarweg.shore.refusal import RefusedError
from vaarweg.shore.watch import Watch

CLOSE_WITHIN_S = 2.0


class Live:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._closing = asyncio.Event()

    async def shut_down(self, app: web.Application) -> None:
        self._closing.set()

    async def serve(self, request: web.Request) -> web.WebSocketResponse:
        if len(self._watch.feed.clients) >= MAX_CLIENTS:
            raise RefusedError(429, "too_many_clients", f"{MAX_CLIENTS} consoles are open. Close one first.")
        # Compressing would cost the station once more for every client.
        socket = web.WebSocketResponse(compress=False, max_msg_size=1024)
        if not socket.can_prepare(request):
            raise RefusedError(400, "malformed", "This address takes only a WebSocket.")
        client = self._watch.join()
        try:
            with suppress(ConnectionError):
                await socket.prepare(request)
                await self._exchange(request, socket, client)
        finally:
            self._watch.feed.clients.discard(client)
        return socket

    async def _exchange(self, request: web.Request, socket: web.WebSocketResponse, client: Client) -> None:
        work = _send(request, socket, client), _listen(socket), client.dropped.wait(), self._closing.wait()
        tasks = [asyncio.create_task(each) for each in work]
        transport = request.transport
        try:
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            if not client.dropped.is_set():
                code = WSCloseCode.GOING_AWAY if is_still_allowed(request) else WSCloseCode.POLICY_VIOLATION
                with suppress(TimeoutError):
                    async with asyncio.timeout(CLOSE_WITHIN_S):
                        await socket.close(code=code)
        finally:
            if transport and (client.dropped.is_set() or transport.get_write_buffer_size()):
                transport.abort()  # a polite close would wait behind all that it has not read
            await stop(*tasks)


async def _send(request: web.Request, socket: web.WebSocketResponse, client: Client) -> None:
    while (message := await client.next()) and is_still_allowed(request):
        await socket.send_frame(message, WSMsgType.TEXT)


async def _listen(socket: web.WebSocketResponse) -> None:
    """Clients have nothing to say, but reading is how a ping or a close is noticed."""
    async for _ in socket:
        pass
