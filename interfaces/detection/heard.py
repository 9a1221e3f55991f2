"""What was heard at one address."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.messages import PositionReport, StaticReport
from vaarweg.nautical.readings import (
    GroundMotion,
    MagneticHeading,
    OwnPosition,
    RadarBearing,
    RadarPosition,
    RateOfTurn,
    TrueHeading,
    Variation,
)

POSITION, HEADING, MAGNETIC, VARIATION = "position", "heading", "magnetic heading", "variation"
GIVES = {
    OwnPosition: POSITION,
    GroundMotion: "speed and course",
    TrueHeading: HEADING,
    MagneticHeading: MAGNETIC,
    Variation: VARIATION,
    RateOfTurn: "rate of turn",
    RadarBearing: "radar targets",
    RadarPosition: "radar targets",
}


class Degrees(LocalFrame):
    """Until a position has been heard there is no origin, so places stay as longitude and latitude."""

    def __init__(self) -> None:
        super().__init__(0.0, 0.0)

    def to_local(self, lat_deg: float, lon_deg: float) -> Point:
        return Point(lon_deg, lat_deg)


@dataclass
class Detected:
    url: str
    kind: str | None = None  # of source. None if nothing was recognised
    title: str = ""
    seconds: float = 1.0
    messages: Counter[str] = field(default_factory=Counter)
    gives: Counter[str] = field(default_factory=Counter)
    skipped: Counter[str] = field(default_factory=Counter)
    ships: set[int] = field(default_factory=set)
    place: Point | None = None  # in `Degrees`
    vessel: dict[str, object] = field(default_factory=dict)  # what it says of the own ship
    table: dict[str, object] = field(default_factory=dict)  # the source's own, under the name of its kind
    notes: list[str] = field(default_factory=list)

    def take(self, news: Iterable[object]) -> None:
        for each in news:
            if isinstance(each, PositionReport | StaticReport):
                self.ships.add(each.mmsi)
            elif type(each) in GIVES:
                self.gives[GIVES[type(each)]] += 1
            if isinstance(each, OwnPosition):
                self.place = each.antenna
            elif isinstance(each, MagneticHeading) and each.variation is not None:
                self.gives[VARIATION] += 1
