"""The traffic picture: every ship that has been heard, and where each is expected to go."""

import math
from dataclasses import dataclass

import numpy as np

from guidance.prediction import extended
from nautical.geometry import Floats, Point
from nautical.hulls import Hull
from nautical.messages import AisReport, Intention, PositionReport
from nautical.tracks import Track
from nautical.waterway import Waterway
from onboard.ais_contact import AisContact
from onboard.events import Heard

FORGOTTEN_AFTER_S = 1800.0  # a size is worth keeping through a long silence: it comes every six minutes
DISTRUSTED_FOR_S = 60.0
OFF_HER_PLAN_BEAMS = 1.5
AIS_LATENCY_S = 3.0


@dataclass(frozen=True, eq=False)
class Target:
    mmsi: int
    hull: Hull
    track: Track
    age_s: float
    intention: Intention | None = None


class TrafficPicture:
    def __init__(self, own_mmsi: int, waterway: Waterway) -> None:
        self._own_mmsi = own_mmsi
        self._waterway = waterway
        self._contacts: dict[int, AisContact] = {}
        self._plans: dict[int, Heard] = {}
        self._distrusted_until_s: dict[int, float] = {}

    def hear_ais(self, report: AisReport) -> None:
        if report.mmsi == self._own_mmsi:
            return
        contact = self._contacts.setdefault(report.mmsi, AisContact(report.time_s))
        if not isinstance(report, PositionReport):
            contact.hear_static(report)
            return
        contact.hear_position(report)
        heard = self._plans.get(report.mmsi)
        if heard and _is_valid(heard, report.time_s) and _contradicts(report, heard.intention):
            self._distrusted_until_s[report.mmsi] = report.time_s + DISTRUSTED_FOR_S

    def hear_intention(self, heard: Heard) -> None:
        mmsi, last = heard.intention.mmsi, self._plans.get(heard.intention.mmsi)
        new, old = heard.intention, last.intention if last else None
        overtaken = old and new.time_s <= old.time_s and new.sequence <= old.sequence
        if mmsi != self._own_mmsi and not overtaken:
            self._plans[mmsi] = heard

    def peers(self, now_s: float) -> dict[int, Heard]:
        """The ships whose plans are fresh, and borne out by their AIS."""
        return {
            mmsi: heard
            for mmsi, heard in self._plans.items()
            if _is_valid(heard, now_s) and now_s >= self._distrusted_until_s.get(mmsi, -math.inf)
        }

    def name_of(self, mmsi: int) -> str:
        if mmsi in self._plans:
            return self._plans[mmsi].intention.name
        return (self._contacts[mmsi].name if mmsi in self._contacts else None) or str(mmsi)

    def targets(self, times: Floats, around: Point, reach_m: float) -> list[Target]:
        """The ships that can come within `reach_m` of a point, with their tracks at `times`."""
        now_s, until_s = float(times[0]), float(times[-1])
        peers, targets = self.peers(now_s), []
        for mmsi, contact in self._contacts.items():
            if mmsi not in peers and (report := contact.fresh_report(now_s)):
                run_m = contact.speed_mps * (until_s - report.time_s)
                if math.dist(report.antenna, around) < reach_m + run_m + contact.furthest_m:
                    hull, track = contact.expected(report, self._waterway, times)
                    targets.append(Target(mmsi, hull, track, max(0.0, now_s - report.time_s)))
        on_ais = {
            mmsi for mmsi in self._plans.keys() & self._contacts if self._contacts[mmsi].fresh_report(now_s)
        }
        for mmsi, heard in self._plans.items():
            intention = heard.intention
            # With no AIS of hers, an expired plan is still the best guess, and better than forgetting her.
            last_word = mmsi not in on_ais and now_s < intention.track.times[-1]
            if mmsi in peers or last_word:
                track = extended(self._waterway, intention.track, until_s).at(times)
                nearest_m = np.hypot(track.east - around.east_m, track.north - around.north_m).min()
                if nearest_m < reach_m + intention.hull.length_m:
                    trusted = intention if mmsi in peers else None
                    targets.append(Target(mmsi, intention.hull, track, now_s - intention.time_s, trusted))
        return sorted(targets, key=lambda target: target.mmsi)

    def forget_old(self, now_s: float) -> None:
        since_s = now_s - FORGOTTEN_AFTER_S
        self._contacts = {mmsi: each for mmsi, each in self._contacts.items() if each.heard_s > since_s}
        self._plans = {mmsi: each for mmsi, each in self._plans.items() if each.time_s > since_s}
        self._distrusted_until_s = {mmsi: t for mmsi, t in self._distrusted_until_s.items() if t > now_s}


def _is_valid(heard: Heard, now_s: float) -> bool:
    return now_s < heard.intention.time_s + heard.intention.expires_in_s


def _contradicts(report: PositionReport, intention: Intention) -> bool:
    """Whether her antenna is off the hull that her plan puts there."""
    if report.time_s < intention.track.times[0] - AIS_LATENCY_S:
        return False
    planned = intention.track.at(np.array([report.time_s]))
    ahead_m, aside_m = report.antenna.seen_from(planned.position(0), float(planned.heading[0]))
    room = intention.hull.grown(
        OFF_HER_PLAN_BEAMS * intention.hull.beam_m + AIS_LATENCY_S * (report.speed_mps or 0.0)
    )
    return abs(ahead_m) > room.length_m / 2 or abs(aside_m) > room.beam_m / 2
