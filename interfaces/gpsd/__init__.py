"""gpsd, which passes on or makes NMEA 0183 once it is asked to."""
