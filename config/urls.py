"""The addresses of devices and brokers."""

from typing import Annotated
from urllib.parse import parse_qs, urlsplit

from pydantic import AfterValidator

DEVICE_SCHEMES = ("tcp", "udp", "serial")
SOURCE_SCHEMES = {  # of the built-in kinds. Any other kind checks its own
    "nmea": (*DEVICE_SCHEMES, "file"),
    "mavlink": (*DEVICE_SCHEMES, "file"),
    "nmea2000": (*DEVICE_SCHEMES, "can"),
    "gpsd": ("tcp",),
    "signalk": ("http", "https", "ws", "wss"),
}


def checked_url(url: str, *schemes: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in schemes:
        raise ValueError(f"should start with one of {', '.join(f'{scheme}://' for scheme in schemes)}")
    if parts.scheme.startswith(("tcp", "udp")) and not (parts.hostname and parts.port):
        raise ValueError(f"should be {parts.scheme}://HOST:PORT")
    if parts.scheme in ("mqtt", "mqtts", "modbus", *SOURCE_SCHEMES["signalk"]) and (
        not parts.hostname or parts.port == 0
    ):
        raise ValueError(f"should be {parts.scheme}://HOST or {parts.scheme}://HOST:PORT")
    if parts.scheme in ("serial", "file") and (parts.netloc or not parts.path):
        raise ValueError(f"should be {parts.scheme}:///PATH, with three slashes")
    if not parse_qs(parts.query).get("baud", ["4800"])[0].isdecimal():
        raise ValueError("should give baud as a whole number")
    return url


def checked_source_url(url: str, kind: str) -> str:
    scheme = urlsplit(url).scheme
    if kind not in SOURCE_SCHEMES and not scheme:
        raise ValueError("should start with a scheme, such as tcp://")
    return checked_url(url, *SOURCE_SCHEMES.get(kind, (scheme,)))


def refuse_secrets(url: str) -> None:
    """An address is recorded and shown."""
    if "@" in url or "token=" in url.lower():
        raise ValueError("url: should hold no password or token. Put the token in a file of its own")


def url_with(*schemes: str) -> AfterValidator:
    return AfterValidator(lambda url: checked_url(url, *schemes))


DeviceUrl = Annotated[str, url_with(*DEVICE_SCHEMES)]
