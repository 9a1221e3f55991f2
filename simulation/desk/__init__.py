"""Simulated vessels that speak NMEA, Modbus or MAVLink over sockets, to rehearse the unchanged daemon."""

from vaarweg.simulation.desk.configuration import ship_config
from vaarweg.simulation.desk.desk import Desk

__all__ = ["Desk", "ship_config"]
