"""NMEA 2000 as a sensor source. Nothing here can send on the bus."""
