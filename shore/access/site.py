"""Keeping other sites out: where a request comes from, and what a browser may do with the answer."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from aiohttp import web

from vaarweg.config.shore import ShoreConfig, ip_address_in, is_loopback, origin_of
from vaarweg.shore.access.transport import certified_names
from vaarweg.shore.refusal import RefusedError

PROXY_HEADERS = "forwarded", "x-forwarded-", "x-real-ip", "via"


class WebSite:
    def __init__(self, config: ShoreConfig) -> None:
        self._config = config
        self._names = {config.host.lower(), *(certified_names(config.tls) if config.tls else ())}
        if config.public_url:
            self._names.add(urlsplit(config.public_url).hostname or "")
        self._images = " ".join(["'self'", "data:", *(config.tiles.origins if config.tiles else ())])
        self.is_https = bool(config.tls) or (config.public_url or "").startswith("https:")

    def check_host(self, request: web.Request, accounts: bool) -> None:
        """If another site's name resolved to this computer, its page would count as the station's own."""
        if not accounts and any(name.lower().startswith(PROXY_HEADERS) for name in request.headers):
            raise RefusedError(403, "proxy", "A station without accounts takes no request through a proxy.")
        host = urlsplit(self._addressed_as(request) or "").hostname or ""
        named = not self._names.isdisjoint([host, f"*.{host.partition('.')[2]}"])
        if not (is_loopback(host) or (accounts and (named or ip_address_in(host)))):
            raise RefusedError(403, "host", "This station does not use that host name.")

    def check_origin(self, request: web.Request) -> None:
        """Scripts send neither header. Another port of this computer is `same-site`, and is refused too."""
        origin, own = request.headers.get("Origin"), (self._addressed_as(request), self._config.public_url)
        fetched_from = request.headers.get("Sec-Fetch-Site", "none")
        if fetched_from not in ("same-origin", "none") or (origin is not None and origin not in own):
            raise RefusedError(403, "cross_site", "Requests from other sites are refused.")

    def client_address(self, request: web.Request) -> str:
        """Only the last X-Forwarded-For comes from the proxy itself. An IPv6 client has a whole /64."""
        address = ip_address_in(request.remote or "")
        proxies = self._config.trusted_proxies
        trusted = address and (address.is_loopback or any(address in network for network in proxies))
        if trusted and self._config.public_url:
            forwarded = ",".join(request.headers.getall("X-Forwarded-For", ()))
            address = ip_address_in(forwarded.rpartition(",")[2].strip()) or address
        if isinstance(address, ipaddress.IPv6Address):
            return str(ipaddress.IPv6Network((int(address), 64), strict=False))
        return str(address)

    def headers(self, request: web.Request) -> dict[str, str]:
        # Not every browser takes 'self' to cover a WebSocket, and a policy cannot name an IPv6 address.
        own = self._config.public_url or self._addressed_as(request)
        socket = f" ws{own.removeprefix('http')}" if own and "[" not in own else ""
        return {
            "Content-Security-Policy": (
                f"default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; "
                f"img-src {self._images}; connect-src 'self'{socket}; "
                "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
            ),
            "X-Content-Type-Options": "nosniff",
            "Cross-Origin-Resource-Policy": "same-origin",
            "Referrer-Policy": "strict-origin-when-cross-origin",  # tile servers want to know the site
        }

    @staticmethod
    def _addressed_as(request: web.Request) -> str | None:
        with suppress(ValueError):
            return origin_of(f"{request.scheme}://{request.headers.get('Host', '')}")
        return None
