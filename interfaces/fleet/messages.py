"""The messages as they travel: JSON, in WGS84 and in Unix seconds on the sender's clock."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from vaarweg.interfaces.fleet import fields
from vaarweg.interfaces.fleet.company import CompanyMessage
from vaarweg.interfaces.fleet.fields import Heading, Latitude, Longitude, Message, Mmsi, Moment, Offset, Text
from vaarweg.nautical.duties import Approach, Duty, Manner, Role, Side, Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Floats, Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.particulars import MOTOR_SHIP, Particulars
from vaarweg.nautical.tracks import Track

MAX_POINTS = 128
MAX_SHIPS = 64
MAX_TERMS, MAX_TERMS_FOR = 1024, 5  # which together stay inside the size of a message
MAX_DISAGREEMENT_M = 5000.0  # between a track and its proposal
MAX_PASSING_DISTANCE_M = 5000.0
ROUNDING_M = 0.05

# The fields that an Intention and its message hold in the same form.
_SAME = "mmsi", "sequence", "displacement_t", "rounds", "expires_in_s", "particulars"
_FLAGS = "follows_starboard_side", "settled", "blue_sign", "departing", "swaps_roles"


def _shared_fields(source: "Intention | IntentionMessage") -> dict[str, Any]:
    """A flag may be one of NumPy's, which a message refuses."""
    return {name: getattr(source, name) for name in _SAME} | {x: bool(getattr(source, x)) for x in _FLAGS}


class Presence(Message):
    version: Literal[1] = 1
    mmsi: Mmsi
    online: bool


class DutyFields(Message):
    """A duty of the ship that sends it."""

    approach: Approach
    role: Role
    other_on: Side | None  # the side of the sender that the other ship is to pass
    article: Text
    reason: Text
    conceded: bool
    manner: Manner = Manner.PLAIN
    inferred: bool = False
    confined: bool = False
    berth_m: float = Field(default=0.0, ge=0, le=MAX_PASSING_DISTANCE_M)
    signal: Signal = Signal()
    her_signal: Signal = Signal()
    overtakes: bool = False

    @classmethod
    def of(cls, duty: Duty, **more: Any) -> Self:
        values = {name: getattr(duty, name) for name in DutyFields.model_fields}
        values |= {name: values[name][: fields.MAX_TEXT] for name in ("article", "reason")}
        values |= {name: bool(values[name]) for name in ("conceded", "inferred", "confined")}
        values["berth_m"] = min(duty.berth_m, MAX_PASSING_DISTANCE_M)
        return cls(**values, **more)

    def duty(self) -> Duty:
        return Duty(**{name: getattr(self, name) for name in DutyFields.model_fields})


class DutyMessage(DutyFields):
    towards: Mmsi


class TermsMessage(Message):
    towards: Mmsi
    values: list[Annotated[float, Field(ge=-1e9, le=1e9)]] = Field(max_length=MAX_TERMS)


class TrackMessage(Message):
    lat_deg: list[Latitude] = Field(max_length=MAX_POINTS)
    lon_deg: list[Longitude] = Field(max_length=MAX_POINTS)
    heading_deg: list[Heading] = Field(max_length=MAX_POINTS)

    @classmethod
    def of(cls, track: Track, frame: LocalFrame) -> Self:
        places = np.array([frame.to_wgs84(track.position(k)) for k in range(len(track.times))])
        lat_deg, lon_deg = places.round(8).T.tolist()
        heading_deg = (np.degrees(track.heading - frame.north_at(track.position(0))) % 360).round(2).tolist()
        return cls(lat_deg=lat_deg, lon_deg=lon_deg, heading_deg=heading_deg)

    def track(self, times: Floats, frame: LocalFrame) -> Track:
        east, north = np.array(list(map(frame.to_local, self.lat_deg, self.lon_deg))).T
        fields.require_near_origin(np.hypot(east, north).max())
        true_north = frame.north_at(Point(east[0], north[0]))
        return Track(times, east, north, np.unwrap(np.radians(self.heading_deg)) + true_north)


class IntentionMessage(Message):
    version: Literal[1]
    mmsi: Mmsi
    boot_id: str = Field(min_length=1, max_length=40)  # `sequence` starts again when it changes
    sequence: int = Field(ge=0, lt=2**53)
    time_s: Moment
    sent_s: Moment  # later than `time_s` when it had to wait for the broker
    expires_in_s: float = Field(gt=0, le=600)
    name: str = Field(min_length=1, max_length=80)
    length_m: float = Field(ge=0.2, le=400)
    beam_m: float = Field(ge=0.05, le=70)
    displacement_t: float = Field(gt=0, le=1e6)
    follows_starboard_side: bool
    after_s: list[Offset] = Field(min_length=2, max_length=MAX_POINTS)  # of each pose, from `time_s`
    track: TrackMessage
    proposal: TrackMessage | None = None  # None when it is the track
    duties: list[DutyMessage] = Field(max_length=MAX_SHIPS)
    cannot_clear: list[Mmsi] = Field(max_length=MAX_SHIPS)
    rounds: int = Field(ge=0, le=1000)
    settled: bool
    next_cycle_in_s: float = Field(ge=0, le=600)
    planner: Text = ""
    terms: list[TermsMessage] = Field(default=[], max_length=MAX_TERMS_FOR)
    particulars: Particulars = MOTOR_SHIP
    blue_sign: bool = False
    departing: bool = False
    swaps_roles: bool = False
    company: CompanyMessage | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if np.diff(self.after_s).min() < 1e-4:
            raise ValueError("after_s should rise")
        for poses in filter(None, (self.track, self.proposal)):
            if not len(self.after_s) == len(poses.lat_deg) == len(poses.lon_deg) == len(poses.heading_deg):
                raise ValueError("there should be one pose for each of after_s")
        if self.time_s > self.sent_s + self.expires_in_s:
            raise ValueError("it should not be sent before it is made")
        return self

    @classmethod
    def of(cls, intention: Intention, frame: LocalFrame, boot_id: str, sent_s: float) -> Self:
        """Raises ValueError for one that no receiver would accept."""
        track, proposal = intention.track, intention.proposal
        duties = [DutyMessage.of(duty, towards=mmsi) for mmsi, duty in intention.duties.items()]
        terms = [TermsMessage(towards=k, values=x.round(4).tolist()) for k, x in intention.terms.items()]
        return cls(
            **_shared_fields(intention),
            version=1,
            boot_id=boot_id,
            time_s=intention.time_s,
            sent_s=sent_s,
            name=intention.name,
            length_m=intention.hull.length_m,
            beam_m=intention.hull.beam_m,
            after_s=(track.times - intention.time_s).round(3).tolist(),
            track=TrackMessage.of(track, frame),
            proposal=None if proposal is track else TrackMessage.of(proposal.at(track.times), frame),
            duties=duties[:MAX_SHIPS],
            cannot_clear=sorted(map(int, intention.cannot_clear))[:MAX_SHIPS],
            planner=intention.planner[: fields.MAX_TEXT],
            terms=terms[:MAX_TERMS_FOR],
            next_cycle_in_s=max(0.0, intention.next_cycle_in_s),
            company=CompanyMessage.of(intention.company, frame) if intention.company else None,
        )

    def intention(self, frame: LocalFrame, clock_behind_s: float) -> Intention:
        """On our clock, given how far the sender's is behind. Raises ValueError if no ship could sail it."""
        time_s = self.time_s + clock_behind_s
        times = time_s + np.array(self.after_s)
        track = self.track.track(times, frame)
        proposal = self.proposal.track(times, frame) if self.proposal else track
        runs_m = np.hypot(np.diff(track.east), np.diff(track.north))
        if (runs_m > fields.MAX_SPEED_MPS * np.diff(times) + ROUNDING_M).any():
            raise ValueError("is faster than any ship")
        if track.distances_to(proposal).max() > MAX_DISAGREEMENT_M:
            raise ValueError("proposes something far from its track")
        return Intention(
            **_shared_fields(self),
            time_s=time_s,
            name="".join(filter(str.isprintable, self.name)) or str(self.mmsi),
            hull=Hull(self.length_m, self.beam_m),
            track=track,
            proposal=proposal,
            duties={each.towards: each.duty() for each in self.duties if each.towards != self.mmsi},
            cannot_clear=frozenset(self.cannot_clear),
            planner=self.planner,
            terms={each.towards: np.array(each.values) for each in self.terms},
            next_cycle_in_s=self.next_cycle_in_s,
            company=self.company.company(frame) if self.company else None,
        )
