"""DNV's traffic-situation format (maritime-schema), in its present and earlier spellings."""

from typing import Annotated, Any

from pydantic import AliasChoices, ConfigDict, Field, PlainValidator

from vaarweg.config.documents import Settings
from vaarweg.config.settings import MAX_POINTS, Mmsi, Number

OWN_KEYS = ("ownShip", "own_ship")
TARGET_KEYS = ("targetShips", "target_ships", "targetShip", "target_ship")

# AIS codes, by the words with which DNV's name for each starts.
NAV_STATUSES = {
    "under way using engine": 0, "at anchor": 1, "not under command": 2, "restricted": 3, "constrained": 4,
    "moored": 5, "aground": 6, "engaged in fishing": 7, "under way sailing": 8, "reserved": 13,
    "power driven vessel towing": 11, "power driven vessel pushing": 12, "ais sart": 14, "undefined": 15,
    "not defined": 15,
}  # fmt: skip
SHIP_TYPES = {"towing": 31, "sailing": 36, "high speed": 40, "tug": 52, "passenger": 60}


def _ais_code(given: object, names: dict[str, int]) -> int | None:
    if isinstance(given, bool) or not isinstance(given, str | int):
        raise ValueError("should be a name or an AIS code")
    words = str(given).lower().replace("_", " ").replace("-", " ").replace("underway", "under way").strip()
    if words.isdecimal():
        return int(words)
    return next((code for name, code in names.items() if words.startswith(name)), None)


def _nav_status(given: object) -> int:
    """It decides who gives way, so an unknown status is refused."""
    code = _ais_code(given, NAV_STATUSES)
    if code is None or code > 15:
        raise ValueError("should be an AIS status, such as 'Under way using engine', or its code")
    return code


NavStatus = Annotated[int, PlainValidator(_nav_status)]
ShipType = Annotated[int | None, PlainValidator(lambda given: _ais_code(given, SHIP_TYPES))]
Knots = Annotated[Number, Field(ge=0)]
Degrees = Annotated[Number, Field(ge=0, le=360)]
Metres = Annotated[Number, Field(ge=0)]


def _under(*keys: str, **more: Any) -> Any:
    return Field(validation_alias=AliasChoices(*keys), **more)


class Part(Settings):
    model_config = ConfigDict(extra="ignore")  # the format has much that we do not use, and allows more


class Position(Part):
    lat: Number = _under("lat", "latitude", ge=-85, le=85)
    lon: Number = _under("lon", "longitude", ge=-180, le=180)


class Initial(Part):
    position: Position | None = None
    sog: Knots | None = None
    cog: Degrees | None = None
    heading: Degrees | None = None
    nav_status: NavStatus | None = _under("navStatus", "nav_status", default=None)


class Datum(Part):
    value: Knots | None = None


class Data(Part):
    sog: Datum | None = None


class SituationLeg(Part):
    sog: Knots | None = None
    data: Data | None = None

    @property
    def knots(self) -> list[float]:
        given = self.sog, self.data.sog.value if self.data and self.data.sog else None
        return [each for each in given if each is not None]


class SituationWaypoint(SituationLeg):
    """The earlier forms have the leg's keys on the waypoint itself."""

    position: Position
    leg: SituationLeg | None = None


class SituationDimensions(Part):
    length: Metres | None = None
    width: Metres | None = None
    # From the point whose position is given, to the bow, stern, port side and starboard side.
    a: Metres | None = None
    b: Metres | None = None
    c: Metres | None = None
    d: Metres | None = None


class Static(SituationDimensions):
    """The earlier forms have the length and width here."""

    name: str | None = None
    mmsi: Mmsi | None = None
    dimensions: SituationDimensions | None = None
    ship_type: ShipType | None = _under("shipType", "ship_type", default=None)


class SituationShip(Part):
    static: Static | None = None
    initial: Initial | None = None
    waypoints: list[SituationWaypoint] | None = Field(default=None, max_length=MAX_POINTS - 2)


class SituationFile(Part):
    title: str | None = None
    description: str | None = None
    own_ship: SituationShip = _under(*OWN_KEYS)
    target_ships: list[SituationShip] = _under(*TARGET_KEYS, max_length=99)
