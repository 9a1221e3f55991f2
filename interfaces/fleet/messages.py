"""The messages as they travel: JSON, in WGS84 and in Unix seconds on the sender's clock."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from vaarweg.config.settings import MAX_DISTANCE_M
from vaarweg.interfaces.fleet.company import CompanyMessage
from vaarweg.interfaces.fleet.fields import (
    MAX_SPEED_MPS,
    MAX_TEXT,
    Heading,
    Latitude,
    Longitude,
    Message,
    Mmsi,
    Moment,
    Offset,
    Text,
)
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
MAX_BERTH_M = 5000.0
ROUNDING_M = 0.05


class Presence(Message):
    version: Literal[1] = 1
    mmsi: Mmsi
    online: bool


class DutyFields(Message):
    """A duty of the ship that sends it."""

    approach: Approach
    role: Role
    other_on: Side | None  # the side of her own hull that the other is to pass
    article: Text
    reason: Text
    conceded: bool
    manner: Manner = Manner.PLAIN
    inferred: bool = False
    confined: bool = False
    berth_m: float = Field(default=0.0, ge=0, le=MAX_BERTH_M)
    signal: Signal = Signal()
    her_signal: Signal = Signal()
    overtakes: bool = False

    @classmethod
    def of(cls, duty: Duty, **more: Any) -> Self:
        return cls(
            approach=duty.approach,
            role=duty.role,
            other_on=duty.other_on,
            article=duty.article[:MAX_TEXT],
            reason=duty.reason[:MAX_TEXT],
            conceded=bool(duty.conceded),
            manner=duty.manner,
            inferred=bool(duty.inferred),
            confined=bool(duty.confined),
            berth_m=min(duty.berth_m, MAX_BERTH_M),
            signal=duty.signal,
            her_signal=duty.her_signal,
            overtakes=duty.overtakes,
            **more,
        )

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
        if not np.hypot(east, north).max() < 2 * MAX_DISTANCE_M:
            raise ValueError("is too far from our origin")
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
    def _hangs_together(self) -> Self:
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
        return cls(
            version=1,
            mmsi=intention.mmsi,
            boot_id=boot_id,
            sequence=intention.sequence,
            time_s=intention.time_s,
            sent_s=sent_s,
            expires_in_s=intention.expires_in_s,
            name=intention.name,
            length_m=intention.hull.length_m,
            beam_m=intention.hull.beam_m,
            displacement_t=intention.displacement_t,
            follows_starboard_side=bool(intention.follows_starboard_side),
            after_s=(track.times - intention.time_s).round(3).tolist(),
            track=TrackMessage.of(track, frame),
            proposal=None if proposal is track else TrackMessage.of(proposal.at(track.times), frame),
            duties=[DutyMessage.of(duty, towards=mmsi) for mmsi, duty in intention.duties.items()][
                :MAX_SHIPS
            ],
            cannot_clear=sorted(map(int, intention.cannot_clear))[:MAX_SHIPS],
            planner=intention.planner[:MAX_TEXT],
            terms=[
                TermsMessage(towards=mmsi, values=values.round(4).tolist())
                for mmsi, values in intention.terms.items()
            ][:MAX_TERMS_FOR],
            rounds=intention.rounds,
            settled=bool(intention.settled),
            next_cycle_in_s=max(0.0, intention.next_cycle_in_s),
            particulars=intention.particulars,
            blue_sign=bool(intention.blue_sign),
            departing=bool(intention.departing),
            swaps_roles=bool(intention.swaps_roles),
            company=CompanyMessage.of(intention.company, frame) if intention.company else None,
        )

    def intention(self, frame: LocalFrame, clock_behind_s: float) -> Intention:
        """On our clock, given how far hers is behind it. Raises ValueError if no ship could sail it."""
        time_s = self.time_s + clock_behind_s
        times = time_s + np.array(self.after_s)
        track = self.track.track(times, frame)
        proposal = self.proposal.track(times, frame) if self.proposal else track
        runs_m = np.hypot(np.diff(track.east), np.diff(track.north))
        if (runs_m > MAX_SPEED_MPS * np.diff(times) + ROUNDING_M).any():
            raise ValueError("is faster than any ship")
        if track.distances_to(proposal).max() > MAX_DISAGREEMENT_M:
            raise ValueError("proposes something far from her track")
        return Intention(
            time_s=time_s,
            mmsi=self.mmsi,
            sequence=self.sequence,
            name="".join(filter(str.isprintable, self.name)) or str(self.mmsi),
            hull=Hull(self.length_m, self.beam_m),
            displacement_t=self.displacement_t,
            follows_starboard_side=self.follows_starboard_side,
            track=track,
            proposal=proposal,
            duties={each.towards: each.duty() for each in self.duties if each.towards != self.mmsi},
            cannot_clear=frozenset(self.cannot_clear),
            planner=self.planner,
            terms={each.towards: np.array(each.values) for each in self.terms},
            rounds=self.rounds,
            settled=self.settled,
            next_cycle_in_s=self.next_cycle_in_s,
            expires_in_s=self.expires_in_s,
            particulars=self.particulars,
            blue_sign=self.blue_sign,
            departing=self.departing,
            swaps_roles=self.swaps_roles,
            company=self.company.company(frame) if self.company else None,
        )
