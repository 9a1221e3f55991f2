"""Serves the page, its views and its commands. It needs no shore, broker or internet."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, Field, ValidationError

from vaarweg.config.ship import ShipConfig
from vaarweg.config.shore import is_loopback
from vaarweg.interfaces.web import FILE, SHARED, served
from vaarweg.onboard.events import Reply
from vaarweg.onboard.wheelhouse.access import HEADERS, Access, Allowance, RefusedError
from vaarweg.onboard.wheelhouse.display import FRESH_S, Display, ScreenCommand
from vaarweg.onboard.wheelhouse.listening import Doorway, sockets_for, url_of
from vaarweg.onboard.wheelhouse.pairing import CODE_LASTS_S, MOST_PAIRED, Pairings

PAGE = Path(__file__).parent / "page"
PAIRINGS_FILE = "wheelhouse-screens.json"
MOST_BYTES = 1024
IDLE_S = 10.0

log = logging.getLogger(__name__)
# Or any device on the network could fill the ship's log with malformed requests.
unheard = logging.Logger("unheard", logging.CRITICAL)
Body = TypeVar("Body", bound=BaseModel)


class _PairingRequest(BaseModel, extra="forbid"):
    code: str = Field(max_length=20)
    name: str = Field(default="", max_length=40)


class Wheelhouse:
    def __init__(self, config: ShipConfig, display: Display) -> None:
        self._settings, self.display = config.wheelhouse, display
        self.pairings = Pairings(config.recorder.folder / PAIRINGS_FILE)
        self._access = Access(self._settings, self.pairings)
        self._requests, self._commands = Allowance(200, 40), Allowance(20, 5)
        self._failed = False
        self.url: str | None = None  # for this computer's own screen
        self._pairing_url: str | None = None

    @asynccontextmanager
    async def serving(self) -> AsyncIterator[None]:
        async with AsyncExitStack() as stack:
            if listeners := sockets_for(self._settings) if self._settings.enabled else []:
                runner = web.AppRunner(
                    self._application(),
                    access_log=None,
                    logger=unheard,
                    handler_cancellation=True,
                    keepalive_timeout=IDLE_S,
                    shutdown_timeout=0.1,
                    auto_decompress=False,
                )
                await runner.setup()
                stack.push_async_callback(runner.cleanup)
                server, loop = runner.server, asyncio.get_running_loop()
                assert server
                for listener in listeners:
                    stack.callback((await loop.create_server(lambda: Doorway(server), sock=listener)).close)
                self.url = url_of(listeners[0])
                if not (is_loopback(listeners[-1].getsockname()[0]) and self._settings.trust_this_computer):
                    self._pairing_url = url_of(listeners[-1], "THIS-COMPUTER'S-ADDRESS")
                log.info("The wheelhouse display is at %s", self.url)
            yield

    def invite(self) -> Reply:
        if self.url is None:
            return Reply(
                False, "Not pairing: the wheelhouse display is off. See wheelhouse.enabled and the log."
            )
        if self._pairing_url is None:
            remedy = 'Set wheelhouse.host to "0.0.0.0", and restart the daemon'
            return Reply(False, f"Not pairing: only this computer can reach the display. {remedy}.")
        if self.pairings.is_full:
            return Reply(False, f"Not pairing: {MOST_PAIRED} screens are paired. Use `vaarweg unpair` first.")
        code = self.pairings.new_code()
        lasts = f"It works once, within {CODE_LASTS_S / 60:.0f} minutes."
        return Reply(True, f"Open {self._pairing_url} and enter the code {code[:4]} {code[4:]}. {lasts}")

    def revoke(self, which: str) -> Reply:
        """A screen's number, or "all"."""
        known = which == "all" or which.isdecimal()
        gone = self.pairings.revoke(None if which == "all" else int(which)) if known else []
        if not gone and which != "all":
            return Reply(False, f"No screen has the number {which}. `vaarweg status` lists them.")
        return Reply(True, f"Unpaired: {', '.join(each.name for each in gone) or 'no screen was paired'}.")

    def _application(self) -> web.Application:
        @web.middleware
        async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
            return await self._answer(request, handler)

        async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
            response.headers.update(HEADERS)
            response.headers.setdefault("Cache-Control", "no-store")

        application = web.Application(middlewares=[guarded], client_max_size=MOST_BYTES)
        application.on_response_prepare.append(add_headers)
        application.add_routes(
            [
                served("/", PAGE),
                served(f"/static/{FILE}", PAGE, SHARED),
                web.get("/api/view", self._view),
                web.get("/api/sheet", self._sheet),
                web.post("/api/commands", self._command),
                web.post("/api/pairings", self._pair),
            ]
        )
        return application

    async def _answer(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            self._access.check_host(request)
            if request.path != "/":  # a link may lead here
                self._access.check_origin(request)
            if request.path not in ("/api/view", "/api/commands"):  # which the beat and `_command` limit
                self._requests.spend(request.remote or "")
            return await handler(request)
        except RefusedError as refusal:
            response = web.json_response({"accepted": False, "text": refusal.text}, status=refusal.status)
            response.force_close()
            return response
        except (web.HTTPException, ConnectionError):
            raise
        except Exception:  # the screen greys out, and the ship sails on
            if not self._failed:
                log.exception("The wheelhouse display cannot answer.")
            self._failed = True
            raise

    async def _view(self, request: web.Request) -> web.Response:
        self._access.screen(request)
        return web.Response(body=await self.display.next_view(), content_type="application/json")

    async def _sheet(self, request: web.Request) -> web.Response:
        self._access.screen(request)
        if (sheet := await self.display.sheet()) is None:
            raise RefusedError(404, "There is no position yet to draw a chart around.")
        return web.json_response(text=sheet)

    async def _command(self, request: web.Request) -> web.Response:
        screen, asked = self._access.screen(request), await _body(request, ScreenCommand)
        if not self.display.is_urgent(asked.action):
            self._commands.spend(screen)
        reply = self.display.command(asked, screen)
        return web.json_response({"accepted": reply.accepted, "text": reply.text})

    async def _pair(self, request: web.Request) -> web.Response:
        asked = await _body(request, _PairingRequest)
        if (token := self.pairings.pair(asked.code, asked.name)) is None:
            raise RefusedError(403, "That code is wrong or has ended. Run `vaarweg pair` for a new one.")
        await self.pairings.saved()
        return web.json_response({"token": token})


async def _body(request: web.Request, model: type[Body]) -> Body:
    """Only JSON, which no other site's form can send."""
    if request.content_type != "application/json":
        raise RefusedError(415, "Send JSON.")
    try:
        return model.model_validate_json(await asyncio.wait_for(request.read(), FRESH_S))
    except TimeoutError:
        raise RefusedError(408, "The request came too slowly.") from None
    except ValidationError as error:
        first = error.errors()[0]
        raise RefusedError(
            400, f"{'.'.join(map(str, first['loc'])) or 'The request'}: {first['msg']}."
        ) from None
