"""gpsd as a sensor source."""

from vaarweg.interfaces.nmea.source import NmeaSource


class GpsdSource(NmeaSource):
    """Any NMEA source answers gpsd's greeting. This one also says so when there is none."""

    @property
    def fault(self) -> str | None:
        return super().fault or (None if self.gpsd.greeted else "no greeting from gpsd")
