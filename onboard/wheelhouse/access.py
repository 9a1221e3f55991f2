"""Who gets an answer: this computer or a paired screen, on the display's own page, and not too often."""

import time
from contextlib import suppress
from urllib.parse import urlsplit

from aiohttp import web

from vaarweg.config.ship import WheelhouseSettings
from vaarweg.config.shore import ip_address_in, is_loopback, origin_of
from vaarweg.onboard.wheelhouse.pairing import Pairings

PROXY_HEADERS = "forwarded", "x-forwarded-", "x-real-ip", "via"
MOST_CLIENTS = 256
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}


class RefusedError(Exception):
    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status, self.text = status, text


class Allowance:
    """For each client: so many at once, and then so many a second."""

    def __init__(self, at_once: int, per_s: float) -> None:
        self._at_once, self._per_s = at_once, per_s
        self._left: dict[str, tuple[float, float]] = {}

    def spend(self, client: str) -> None:
        """Raises RefusedError."""
        now_s = time.monotonic()
        left, then_s = self._left.pop(client, (self._at_once, now_s))
        left = min(left + self._per_s * (now_s - then_s), self._at_once)
        self._left[client] = left - (left >= 1), now_s
        if len(self._left) > MOST_CLIENTS:
            del self._left[next(iter(self._left))]
        if left < 1:
            raise RefusedError(429, "Too many requests. Wait a moment.")


class Access:
    """Each check raises RefusedError. A token travels in a header, which no other site can have sent."""

    def __init__(self, settings: WheelhouseSettings, pairings: Pairings) -> None:
        self._settings, self._pairings = settings, pairings

    def check_host(self, request: web.Request) -> None:
        """If another site's name resolved to this computer, its page would count as our own."""
        host = urlsplit(_addressed_as(request) or "").hostname or ""
        if not (is_loopback(host) or ip_address_in(host) or host in map(str.lower, self._settings.names)):
            raise RefusedError(403, "Use the computer's address, or add this name to wheelhouse.names.")

    def check_origin(self, request: web.Request) -> None:
        """Scripts send neither header. Another port of this computer is `same-site`, and is refused too."""
        own = _addressed_as(request) or ""
        origins = None, own, own.replace("http:", "https:", 1)  # a proxy may add TLS
        fetched_from = request.headers.get("Sec-Fetch-Site", "none")
        if fetched_from not in ("same-origin", "none") or request.headers.get("Origin") not in origins:
            raise RefusedError(403, "Requests from other sites are refused.")

    def screen(self, request: web.Request) -> str:
        """Its name, for the log."""
        if paired := self._pairings.screen_of(
            request.headers.get("Authorization", "").removeprefix("Bearer ")
        ):
            return f"screen {paired.number} ({paired.name})"
        proxied = any(name.lower().startswith(PROXY_HEADERS) for name in request.headers)
        here = is_loopback(request.remote or "") and is_loopback(request.url.host or "")
        if here and not proxied and self._settings.trust_this_computer:
            return "this computer's screen"
        raise RefusedError(401, "This screen is not paired. Run `vaarweg pair` aboard.")


def _addressed_as(request: web.Request) -> str | None:
    with suppress(ValueError):
        return origin_of(f"http://{request.headers.get('Host', '')}")
    return None
