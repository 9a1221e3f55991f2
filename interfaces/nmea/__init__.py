"""NMEA 0183, in and out."""
