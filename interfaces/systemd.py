"""Telling systemd how the service is doing."""

import os
import socket
from contextlib import suppress


def notify(message: str) -> None:
    """Such as READY=1 or WATCHDOG=1. It never waits or fails, and outside systemd it does nothing."""
    address = os.environ.get("NOTIFY_SOCKET", "")
    if address.startswith("@"):  # an abstract name
        address = "\0" + address[1:]
    elif not address.startswith("/"):
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
        link.sendto(message.encode(errors="replace"), socket.MSG_DONTWAIT, address)
