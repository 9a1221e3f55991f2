"""The HTTP side of the station."""
