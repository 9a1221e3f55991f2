"""Lines of text over TCP, UDP and serial ports, and from logs."""

from vaarweg.interfaces.connections.connection import Connection

__all__ = ["Connection"]
