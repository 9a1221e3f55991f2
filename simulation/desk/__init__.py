"""Simulated vessels that speak NMEA, Modbus or MAVLink over sockets, to rehearse the unchanged daemon."""

from simulation.desk.configuration import ship_config
from simulation.desk.desk import Desk

__all__ = ["Desk", "ship_config"]
