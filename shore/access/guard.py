"""The middleware that every request passes, and the routes that log in and out."""

import asyncio
import base64
import hmac
import logging
import secrets
from collections import Counter
from dataclasses import dataclass
from time import monotonic

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, Field, ValidationError

from vaarweg.config.shore import AccountRole, ShoreConfig
from vaarweg.shore.access.accounts import Account
from vaarweg.shore.access.logins import Logins
from vaarweg.shore.access.sessions import Session, Sessions
from vaarweg.shore.access.site import WebSite
from vaarweg.shore.access.transport import checked_roster
from vaarweg.shore.refusal import RefusedError

LOGIN, LOGOUT = "/api/login", "/api/logout"
LOGIN_BYTES, LOGIN_DEADLINE_S = 4096, 10.0

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Visitor:
    account: Account | None = None  # None at a station without accounts
    session: Session | None = None  # None there too, and under HTTP Basic

    @property
    def role(self) -> AccountRole:
        return self.account.role if self.account else AccountRole.OPERATOR


class Credentials(BaseModel):
    name: str = Field(repr=False)
    password: str = Field(repr=False)


class AccessControl:
    def __init__(self, config: ShoreConfig, refused: Counter[str]) -> None:
        self._roster, self._site, self._refused = checked_roster(config), WebSite(config), refused
        self._logins = Logins(self._roster, monotonic)
        self._sessions = Sessions(config.session_idle_minutes * 60, monotonic)
        self._anonymous_csrf_token = secrets.token_urlsafe()
        # Browsers share cookies between ports. The prefix keeps a sibling domain from planting one.
        self._cookie = f"{'__Host-' if self._site.is_https else ''}vaarweg-{config.port}"

    @web.middleware
    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            self._site.check_host(request, self._roster.in_force())
            if not _is_open(request):
                self._site.check_origin(request)
                if (request.method, request.path) != ("POST", LOGIN):
                    request[VISITOR] = visitor = await self._identify(request)
                    if not _only_reads(request):
                        self._check_act(request, visitor)
            return await handler(request)
        except RefusedError as refusal:
            self._refused[refusal.reason] += 1
            return refusal.response()

    def still_allows(self, visitor: Visitor) -> bool:
        if visitor.account is None:
            return not self._roster.in_force()
        if not self._roster.holds(visitor.account):
            return False
        return visitor.session is None or self._sessions.use(visitor.session.token) is not None

    async def log_in(self, request: web.Request) -> web.Response:
        given, address = await _credentials_in(request), self._site.client_address(request)
        if not self._roster.in_force():
            return self._describe(Visitor())
        account = await self._logins.verify(address, given.name, given.password)
        self._sessions.close(request.cookies.get(self._cookie, ""))
        session = self._sessions.open(account)
        log.info("%s logged in from %s.", account.name, address)
        response = self._describe(Visitor(account, session))
        self._set_cookie(response, session.token)
        return response

    async def log_out(self, request: web.Request) -> web.Response:
        self._sessions.close(request.cookies.get(self._cookie, ""))
        response = web.json_response({})
        self._set_cookie(response, "", max_age=0)
        return response

    async def show_session(self, request: web.Request) -> web.Response:
        return self._describe(request[VISITOR])

    async def add_headers(self, request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(self._site.headers(request))
        if not _is_open(request) or request.path == "/healthz":
            response.headers["Cache-Control"] = "no-store"

    async def close(self, _: web.Application) -> None:
        self._logins.close()

    async def _identify(self, request: web.Request) -> Visitor:
        if not self._roster.in_force():
            return Visitor()
        session = self._sessions.use(request.cookies.get(self._cookie, ""))
        if session and (account := self._roster.holds(session.account)):
            return Visitor(account, session)
        if _only_reads(request) and (basic := _basic_credentials(request)):
            return Visitor(await self._logins.verify(self._site.client_address(request), *basic))
        raise RefusedError(401, "not_logged_in", "Log in first.")

    def _check_act(self, request: web.Request, visitor: Visitor) -> None:
        if visitor.role != AccountRole.OPERATOR and request.path != LOGOUT:
            raise RefusedError(403, "not_an_operator", "Only an operator may do this.")
        given, token = request.headers.get("X-CSRF-Token", ""), self._csrf_token(visitor)
        if not (token and given.isascii() and hmac.compare_digest(given, token)):
            raise RefusedError(403, "csrf_token", "X-CSRF-Token should be the csrf_token of /api/session.")

    def _csrf_token(self, visitor: Visitor) -> str | None:
        if visitor.account is None:
            return self._anonymous_csrf_token
        return visitor.session.csrf_token if visitor.session else None

    def _describe(self, visitor: Visitor) -> web.Response:
        name = visitor.account.name if visitor.account else None
        shown = {"name": name, "role": visitor.role, "accounts": name is not None}
        return web.json_response(shown | {"csrf_token": self._csrf_token(visitor)})

    def _set_cookie(self, response: web.Response, token: str, max_age: int | None = None) -> None:
        response.set_cookie(
            self._cookie, token, max_age=max_age, httponly=True, samesite="Strict", secure=self._site.is_https
        )


GUARD = web.AppKey("guard", AccessControl)
VISITOR = web.RequestKey("visitor", Visitor)


def protect(app: web.Application, config: ShoreConfig, refused: Counter[str]) -> None:
    """Covers every route, whenever it is added. Raises InputError for a set-up that is not safe."""
    app[GUARD] = guard = AccessControl(config, refused)
    app.middlewares.insert(0, guard.admit)
    app.on_response_prepare.append(guard.add_headers)
    app.on_cleanup.append(guard.close)
    app.router.add_post(LOGIN, guard.log_in)
    app.router.add_post(LOGOUT, guard.log_out)
    app.router.add_get("/api/session", guard.show_session)


def operator_of(request: web.Request) -> str | None:
    """The account's name, or None at a station without accounts."""
    account = request[VISITOR].account
    return account.name if account else None


def is_still_allowed(request: web.Request) -> bool:
    """To be asked often on an open WebSocket. Asking counts as use, which keeps the session alive."""
    return request.config_dict[GUARD].still_allows(request[VISITOR])


def _only_reads(request: web.Request) -> bool:
    return request.method in ("GET", "HEAD")


def _is_open(request: web.Request) -> bool:
    path = request.path
    return _only_reads(request) and (path in ("/", "/healthz") or path.startswith(("/static/", "/leaflet/")))


def _basic_credentials(request: web.Request) -> tuple[str, str] | None:
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    try:
        name, colon, password = base64.b64decode(encoded, validate=True).decode().partition(":")
    except ValueError:
        return None
    return (name, password) if colon and scheme.lower() == "basic" else None


async def _credentials_in(request: web.Request) -> Credentials:
    try:
        async with asyncio.timeout(LOGIN_DEADLINE_S):
            body = await request.clone(client_max_size=LOGIN_BYTES).read()
        return Credentials.model_validate_json(body)
    except web.HTTPRequestEntityTooLarge:
        raise RefusedError(413, "malformed_login", f"A login has at most {LOGIN_BYTES} bytes.") from None
    except (ValidationError, TimeoutError, ConnectionError, web.RequestPayloadError):
        raise RefusedError(400, "malformed_login", "A login is JSON with a name and a password.") from None
