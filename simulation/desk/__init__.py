"""Simulated vessels that speak NMEA over sockets, so that the unchanged daemon can be rehearsed."""

from simulation.desk.configuration import ship_config
from simulation.desk.desk import Desk

__all__ = ["Desk", "ship_config"]
