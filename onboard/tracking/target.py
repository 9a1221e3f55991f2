"""Another ship, as one cycle sees it."""

import math
from dataclasses import dataclass, replace

from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.tracks import Track, TrackState
from vaarweg.nautical.uncertainty import Accuracy
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.onboard.tracking.extrapolation import speeding_up
from vaarweg.onboard.tracking.turns import ways_out
from vaarweg.traffic_rules.sighting import STOPPED_MPS, Sighting


@dataclass(frozen=True, eq=False)
class Target:
    mmsi: int
    hull: Hull
    track: Track
    age_s: float
    intention: Intention | None = None
    contact: AisContact | None = None  # of a silent ship
    agreed: bool = False  # its plans have stopped, and nothing that it was seen to do goes against the last

    @property
    def state(self) -> TrackState:
        """A ship that sends plans is never moored: it has said what it will do."""
        times = self.track.times
        if self.contact:
            return self.contact.motion.state(float(times[0]))
        stays = self.track.run_m(0, 1) < STOPPED_MPS * (times.item(1) - times.item(0))
        return TrackState.STOPPED if stays else TrackState.UNDER_WAY

    def doubt(self, of_a_report: Accuracy) -> Accuracy:
        now_s = self.track.times.item(0)
        return self.contact.motion.doubt(of_a_report, now_s) if self.contact else of_a_report

    def other_ways(self, waterway: Waterway) -> list[Track]:
        """That it may take instead. A plan has to keep clear of them all."""
        if self.contact and self.contact.turns_on_the_spot:  # nobody passes through the water that it sweeps
            across = waterway.direction_near(self.track.position(0)) + math.pi / 2
            return [replace(self.track, heading=0 * self.track.heading + across)]
        if not (self.contact and (motion := self.contact.motion).speed_mps and self.track.run_m(0, -1)):
            return []
        ways = list(ways_out(waterway, self.hull, self.track, motion.speed_mps))
        if motion.gain_mps2:
            ways.append(speeding_up(waterway, self.track, motion.speed_mps, motion.gain_mps2))
        return ways

    def sighting(self, waterway: Waterway) -> Sighting:
        if self.intention:
            return Sighting.of(self.intention, self.track, waterway)
        if self.contact is None:
            return Sighting(self.mmsi, self.hull, self.track, waterway)
        contact, now_s = self.contact, float(self.track.times[0])
        facts = contact.particulars, contact.blue_sign, contact.departing(now_s)
        return Sighting(self.mmsi, self.hull, self.track, waterway, None, *facts)
