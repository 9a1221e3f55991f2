"""What a ship tells the shore, in every mode. No other ship acts on it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vaarweg.config.settings import Name
from vaarweg.interfaces.fleet.commands import CommandName, Token
from vaarweg.interfaces.fleet.fields import Heading, Latitude, Longitude, Message, Mmsi, Moment, Offset, Text
from vaarweg.interfaces.fleet.messages import MAX_POINTS, MAX_SHIPS, DutyFields
from vaarweg.nautical.duties import MOST_BLASTS

REPORT_EVERY_S = 1.0
MAX_TARGETS = 40
MAX_OBSTACLES = 40
MAX_ALARMS = 32
MAX_ELLIPSES = 48
MAX_LIGHTS = 16
MAX_PASSAGE_POINTS = 4000  # route and water together, which keeps it inside the broker's packet limit
MAX_PASSAGE_BYTES = 120_000

ShipNumber = Annotated[int, Field(ge=-999_999_999, le=999_999_999)]  # an MMSI, or below 0 for a radar echo
Speed = Annotated[float, Field(ge=-60, le=60)]
Size = Annotated[float, Field(gt=0, le=1100)]
Age = Annotated[float, Field(ge=0, le=1e9)]
Place = tuple[Latitude, Longitude]


class ReportedEllipse(Message):
    """One standard deviation about a place on the plan, or on the predicted track of a silent ship."""

    at: Place
    heading_deg: Heading
    along_m: Annotated[float, Field(ge=0, le=1e6)]
    across_m: Annotated[float, Field(ge=0, le=1e6)]
    own: bool


class ReportedRisk(Message):
    budget: float = Field(gt=0, lt=0.5)
    spent: float = Field(ge=0, le=1)
    ellipses: list[ReportedEllipse] = Field(max_length=MAX_ELLIPSES)


class ReportedPlan(Message):
    after_s: list[Offset] = Field(min_length=2, max_length=MAX_POINTS)  # from the report's time
    lat_deg: list[Latitude] = Field(max_length=MAX_POINTS)
    lon_deg: list[Longitude] = Field(max_length=MAX_POINTS)
    source: Literal["route", "optimiser", "fallback"]
    risk: ReportedRisk | None = None  # with a risk budget

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not len(self.after_s) == len(self.lat_deg) == len(self.lon_deg):
            raise ValueError("there should be one place for each of after_s")
        return self


class ReportedEncounter(DutyFields):
    other: ShipNumber
    other_name: Name
    text: Annotated[str, Field(max_length=500)]  # who gives way, in one sentence
    closest_in_s: Offset
    clearance_m: Annotated[float, Field(ge=0, le=1e6)]  # between the hulls then
    closest_at: Place  # midway between the two
    # silent: the other sends no plan. advice: this ship is not steering. disputed: their rulings differ.
    negotiation: Literal["agreed", "negotiating", "disputed", "silent", "advice"]
    rounds: int = Field(ge=0, le=1000)
    awaits_room: bool = False  # the other ship has yet to give way, and there is still time for that


class ReportedTarget(Message):
    """A ship nearby that sends no plan."""

    mmsi: ShipNumber
    name: Name
    lat_deg: Latitude
    lon_deg: Longitude
    heading_deg: Heading
    speed_mps: Speed
    length_m: Size
    beam_m: Size
    age_s: Age  # of the last report or echo
    blue_sign: bool = False


class ReportedObstacle(Message):
    """A box around something that the ship's lidar sees."""

    lat_deg: Latitude
    lon_deg: Longitude
    heading_deg: Heading  # of its length
    length_m: Annotated[float, Field(ge=0, le=5000)]
    beam_m: Annotated[float, Field(ge=0, le=5000)]
    course_deg: Heading
    speed_mps: Speed


class ReportedSound(Message):
    sound: str = Field(pattern=f"^[LSV]{{1,{MOST_BLASTS}}}$")
    age_s: Age
    sounded: bool  # by the relay, and not only advised


class ReportedAlarm(Message):
    name: Name
    level: Literal["caution", "warning", "alarm"]
    text: Annotated[str, Field(max_length=500)]
    raised_s: Moment  # on the ship's clock. With `name` it tells one alarm from the next of its kind


class ReportedOpening(Message):
    """What a `proceed` would open. The command names it by its id, so it can open nothing else."""

    id: Token
    text: Text  # it follows "proceed"


class ReportedWay(Message):
    """The bridges and gates before a ship, as it knows them."""

    green: list[Text] = Field(max_length=MAX_LIGHTS)  # each is the `light` of a structure in its passage
    red: list[Text] = Field(max_length=MAX_LIGHTS)
    waits: Text | None  # in a few words
    waits_before: Place | None


class ReportedStructure(Message):
    kind: Name  # of a `Drawing`. A station draws one that it does not know as a plain shape
    label: Text
    at: Place
    rings: list[list[Place]]
    light: Text | None = None


class ShipReport(Message):
    version: Literal[1]
    mmsi: Mmsi
    boot_id: Token  # `sequence` starts again when it changes
    sequence: int = Field(ge=0, lt=2**53)
    time_s: Moment
    name: Name
    length_m: Size
    beam_m: Size
    cruising_speed_mps: Speed
    mode: Literal["advisory", "engaged", "safe_stop"]
    rule_set: Name
    planner: Name
    lat_deg: Latitude | None  # these four are None without a fresh fix
    lon_deg: Longitude | None
    heading_deg: Heading | None
    speed_mps: Speed | None
    order_heading_deg: Heading | None
    order_speed_mps: Speed | None
    speed_limit_mps: Speed | None  # set from shore
    takes: list[CommandName] = Field(max_length=8)  # the commands that the ship's configuration allows
    cannot_engage: list[Text] = Field(max_length=MAX_ALARMS)
    passage_id: Token
    plan: ReportedPlan | None  # only advice in advisory mode
    encounters: list[ReportedEncounter] = Field(max_length=MAX_SHIPS)
    targets: list[ReportedTarget] = Field(max_length=MAX_TARGETS)
    alarms: list[ReportedAlarm] = Field(max_length=MAX_ALARMS)
    obstacles: list[ReportedObstacle] = Field(default=[], max_length=MAX_OBSTACLES)
    region: Text | None = None  # where `rule_set` holds
    poor_visibility: bool = False
    blue_sign: bool = False
    signals_relayed: bool = False  # otherwise they are advice, for the crew to give
    last_sound: ReportedSound | None = None
    waits: Annotated[str, Field(max_length=500)] | None = None  # for what
    task: Text | None = None
    way: ReportedWay | None = None
    takes_proceed: bool = False
    opening: ReportedOpening | None = None
    # A ship of the first release does not tell these.
    has_throttle: bool | None = None  # without one, only the crew can stop the ship
    station_key: Text | None = None  # the public key whose commands it takes
    run_id: Token | None = None  # changes when the daemon restarts. `boot_id` also does at a reload

    def distrusts(self, public_key: str) -> bool:
        """It is known to drop the commands of the station with this key."""
        return self.station_key not in (None, public_key)


class PassageReport(Message):
    """A ship's route and the water that it knows. The broker retains this message."""

    version: Literal[1]
    mmsi: Mmsi
    passage_id: Token  # the same for the same content
    water_id: Token  # the same for ships that know the same water
    route: list[Place]
    water: list[list[list[Place]]]  # polygons, each an outer ring and then its islands
    structures: list[ReportedStructure] = Field(default=[])
    structures_left_out: int = Field(default=0, ge=0)  # the furthest from the route, for lack of room

    @model_validator(mode="after")
    def _is_small_enough(self) -> Self:
        if len(self.route) + sum(len(ring) for rings in self.water for ring in rings) > MAX_PASSAGE_POINTS:
            raise ValueError(f"should have at most {MAX_PASSAGE_POINTS} points")
        return self
