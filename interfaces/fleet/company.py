"""The part of an intention that is for the other ships of a convoy."""

import math
from typing import Self

import numpy as np
from pydantic import Field

from vaarweg.interfaces.fleet import fields
from vaarweg.interfaces.fleet.fields import MAX_SPEED_MPS, Heading, Latitude, Longitude, Message, Mmsi
from vaarweg.nautical.convoys import MOST_LEVELS, MOST_SIGHTS, MOST_WAYPOINTS, Company, Sight, Way
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull

MAX_SIZE_M = 5000.0


class SightMessage(Message):
    lat_deg: Latitude
    lon_deg: Longitude
    heading_deg: Heading
    length_m: float = Field(ge=0, le=MAX_SIZE_M)
    beam_m: float = Field(ge=0, le=MAX_SIZE_M)
    speed_mps: float = Field(ge=0, le=MAX_SPEED_MPS)
    course_deg: Heading

    @classmethod
    def of(cls, sight: Sight, frame: LocalFrame) -> Self:
        (lat_deg, lon_deg), north = frame.to_wgs84(sight.centre), frame.north_at(sight.centre)
        return cls(
            lat_deg=round(lat_deg, 8),
            lon_deg=round(lon_deg, 8),
            heading_deg=round(math.degrees(sight.heading - north) % 360, 1),
            length_m=round(sight.hull.length_m, 2),
            beam_m=round(sight.hull.beam_m, 2),
            speed_mps=round(min(math.hypot(*sight.velocity), MAX_SPEED_MPS), 3),
            course_deg=round(math.degrees(math.atan2(*sight.velocity) - north) % 360, 1),
        )

    def sight(self, frame: LocalFrame) -> Sight:
        centre = frame.to_local(self.lat_deg, self.lon_deg)
        fields.require_near_origin(math.hypot(*centre))
        north = frame.north_at(centre)
        velocity = Point(0.0, 0.0).moved(math.radians(self.course_deg) + north, self.speed_mps)
        heading = math.radians(self.heading_deg) + north
        return Sight(centre, heading, Hull(self.length_m, self.beam_m), velocity)


class CompanyMessage(Message):
    leader: Mmsi
    level: int = Field(ge=0, le=MOST_LEVELS)
    leader_silent_s: float = Field(ge=0)
    top_speed_mps: float = Field(ge=0.05, le=MAX_SPEED_MPS)
    lagging: bool
    edition: float
    way: list[tuple[Latitude, Longitude]] = Field(min_length=2, max_length=MOST_WAYPOINTS)
    sights: list[SightMessage] = Field(default=[], max_length=MOST_SIGHTS)

    @classmethod
    def of(cls, company: Company, frame: LocalFrame) -> Self:
        places = (frame.to_wgs84(Point(*each)) for each in company.way.waypoints)
        return cls(
            leader=company.leader,
            level=company.level,
            leader_silent_s=math.ceil(1000 * company.leader_silent_s) / 1000,  # never fresher by rounding
            top_speed_mps=company.top_speed_mps,
            lagging=company.lagging,
            edition=company.way.edition,
            way=[(round(lat_deg, 8), round(lon_deg, 8)) for lat_deg, lon_deg in places],
            sights=[SightMessage.of(each, frame) for each in company.sights],
        )

    def company(self, frame: LocalFrame) -> Company:
        waypoints = np.array([frame.to_local(*each) for each in self.way])
        fields.require_near_origin(np.hypot(*waypoints.T).max())
        way = Way(self.edition, waypoints)
        sights = tuple(each.sight(frame) for each in self.sights)
        return Company(
            self.leader, self.level, self.leader_silent_s, way, self.top_speed_mps, self.lagging, sights
        )
