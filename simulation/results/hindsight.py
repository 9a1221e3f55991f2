"""Every ship's true track after a run, recorded ships included, and the gaps between them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from vaarweg.interfaces.ais.log import AisLog
from vaarweg.nautical.geometry import Floats, Point, unwrap
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import PositionReport, StaticReport
from vaarweg.nautical.tracks import Track
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.simulation.scenarios.objects import Uncharted
from vaarweg.simulation.world.simulator import Run
from vaarweg.simulation.world.voyage import Voyage

MEASURED_WITHIN_LENGTHS = 5  # of the two ships together: further apart, a clearance is of no interest
OBJECT_SAMPLES_PER_S = 4  # a corner can brush a pile between two seconds


@dataclass(frozen=True, eq=False)
class Sailed:
    name: str
    mmsi: int
    hull: Hull
    track: Track  # at whole seconds, with none missing
    speeds_mps: Floats
    voyage: Voyage | None = None  # None for a recorded ship
    size_known: bool = True  # if not, the hull has a cautious default size

    @property
    def control(self) -> str:
        if self.voyage is None:
            return "recorded"
        return "cooperative" if self.voyage.cooperative else "scripted"


@dataclass(frozen=True, eq=False)
class Clearance:
    """Between two hulls, at each second that they were near."""

    ships: tuple[Sailed, Sailed]
    times: Floats
    gaps_m: Floats

    def least(self, from_s: float = 0.0) -> tuple[float, float] | None:
        """The time and the gap."""
        later = np.flatnonzero(self.times >= from_s)
        if len(later) == 0:
            return None
        k = later[self.gaps_m[later].argmin()]
        return float(self.times[k]), float(self.gaps_m[k])


@dataclass(frozen=True, eq=False)
class Passing:
    """Between a hull and an uncharted object, while they were near."""

    ship: Sailed
    thing: Uncharted
    times: Floats
    gaps_m: Floats

    @property
    def ships(self) -> tuple[Sailed]:
        return (self.ship,)


class Hindsight:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.end_s = max(voyage.states[-1].time_s for voyage in run.voyages)
        self.ships = [_simulated(voyage) for voyage in run.voyages]
        if run.scenario.traffic:
            self.ships += _recorded(run.scenario.traffic, run.scenario.waterway, self.end_s)
        # A gap between two ships that avoid nothing says nothing about the cooperative ships.
        sailed = [ship for ship in self.ships if ship.voyage]
        judged = {ship.mmsi for ship in [each for each in sailed if each.control == "cooperative"] or sailed}
        pairs = ((a, b) for a, b in combinations(self.ships, 2) if judged & {a.mmsi, b.mmsi})
        self.clearances = [each for each in (_clearance(*pair) for pair in pairs) if len(each.times)]
        self.objects = run.scenario.objects
        passings = (_passing(ship, thing) for thing in self.objects for ship in sailed if ship.mmsi in judged)
        self.passings = [each for each in passings if len(each.times)]
        self.all_gaps: list[Clearance | Passing] = [*self.clearances, *self.passings]


def outlines_of(hull: Hull, track: Track) -> NDArray[Any]:
    return hull.outlines(track.east, track.north, track.heading)


def outline_of(hull: Hull, position: Point, heading: float) -> Any:
    return hull.outlines(*np.array([(*position, heading)]).T)[0]


def gaps_between(a: Sailed, b: Sailed, times: Floats) -> Floats:
    first, second = (outlines_of(ship.hull, ship.track.at(times)) for ship in (a, b))
    return np.asarray(shapely.distance(first, second))


def _simulated(voyage: Voyage) -> Sailed:
    vessel = voyage.passage.vessel
    return Sailed(vessel.name, vessel.mmsi, vessel.hull, voyage.track, voyage.speeds_mps, voyage)


def _passing(ship: Sailed, thing: Uncharted) -> Passing:
    times = np.arange(OBJECT_SAMPLES_PER_S * ship.track.times[-1] + 1) / OBJECT_SAMPLES_PER_S
    near_m = MEASURED_WITHIN_LENGTHS * ship.hull.length_m + thing.reach_m
    own = ship.track.at(times[thing.track(times).distances_to(ship.track) < near_m])
    gaps_m = shapely.distance(outlines_of(ship.hull, own), thing.outlines(own.times))
    return Passing(ship, thing, own.times, np.asarray(gaps_m))


def _clearance(a: Sailed, b: Sailed) -> Clearance:
    times = np.intersect1d(a.track.times, b.track.times)
    near_m = MEASURED_WITHIN_LENGTHS * (a.hull.length_m + b.hull.length_m)
    times = times[a.track.at(times).distances_to(b.track) < near_m]
    return Clearance((a, b), times, gaps_between(a, b, times))


def _recorded(log: AisLog, waterway: Waterway, end_s: float) -> list[Sailed]:
    """Straight lines between each ship's reports, with the best size that the log gives for that ship."""
    contacts: dict[int, AisContact] = defaultdict(lambda: AisContact(heard_s=0.0))
    positions = defaultdict(list)
    for report in log.reports:
        if isinstance(report, StaticReport):
            contacts[report.mmsi].hear_static(report)
        else:
            positions[report.mmsi].append(report)
    ships = (_from_reports(contacts[mmsi], positions[mmsi], waterway, end_s) for mmsi in sorted(positions))
    return [ship for ship in ships if ship]


def _from_reports(
    contact: AisContact, reports: list[PositionReport], waterway: Waterway, end_s: float
) -> Sailed | None:
    times = np.arange(max(0.0, np.ceil(reports[0].time_s)), min(end_s, reports[-1].time_s) + 1e-6)
    antennas = shapely.multipoints([report.antenna for report in reports])
    if len(times) < 2 or not shapely.dwithin(waterway.water, antennas, contact.furthest_m):
        return None
    rows = []
    for report in reports:
        contact.hear_position(report)
        hull, pose = contact.expected(report, waterway, np.array([report.time_s]))
        rows.append((report.time_s, *pose.position(0), pose.heading[0], contact.speed_mps))
    reported_s, east, north, heading, speeds_mps = np.array(rows).T
    track, mmsi = Track(reported_s, east, north, unwrap(heading)).at(times), reports[0].mmsi
    speeds_mps, size_known = np.interp(times, reported_s, speeds_mps), contact.size.dimensions is not None
    return Sailed(contact.name or str(mmsi), mmsi, hull, track, speeds_mps, size_known=size_known)
