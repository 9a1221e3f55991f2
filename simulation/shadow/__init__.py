"""The chain in advisory mode beside a voyage that a person sailed, from a log of NMEA and AIS."""
