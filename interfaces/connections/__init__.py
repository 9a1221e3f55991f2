"""Lines of text over TCP, UDP and serial ports, and from logs."""

from interfaces.connections.connection import Connection

__all__ = ["Connection"]
