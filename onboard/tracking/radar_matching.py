"""Which of the ships known by AIS or by their plans a radar echo belongs to."""

import cmath
import math
from collections.abc import Container, Mapping

import numpy as np

from vaarweg.nautical.messages import Intention, PositionReport
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.events import Heard
from vaarweg.onboard.navigation.filter import as_vector
from vaarweg.onboard.tracking.ais_contact import AisContact
from vaarweg.onboard.tracking.radar_contact import POSITION_NOISE_M, KnownShip, RadarContact

OFF_HULL_M = 20.0
BEARING_ERROR = math.radians(1.5)  # of the radar and our compass together
KEPT_GATES = 1.5  # an echo that belongs to a ship stays with it this much further off


def owner_of(
    echo: RadarContact,
    contacts: Mapping[int, AisContact],
    peers: Mapping[int, Heard],
    taken: Container[int | None],
    waterway: Waterway,
    range_m: float,
) -> KnownShip | None:
    """A long ship may give several echoes. A second one beside the hull may be a boat, and stays a target."""
    off_m = OFF_HULL_M + BEARING_ERROR * range_m
    now_s, position, ships = echo.time_s, echo.position, {}
    for mmsi, contact in contacts.items():
        report = contact.fresh_report(now_s)
        if report and contact.can_come_within(3 * off_m, position, report, now_s):
            ships[mmsi] = _by_ais(contact, report, now_s, waterway)
    for mmsi, heard in peers.items():
        ships[mmsi] = _by_plan(heard.intention, now_s, ships.get(mmsi))

    def fits(ship: KnownShip) -> bool:
        gate_m = off_m - (OFF_HULL_M - POSITION_NOISE_M) * (ship.mmsi in taken)
        return echo.fits(ship, gate_m * (KEPT_GATES if ship.mmsi == echo.owner else 1.0))

    def rank(ship: KnownShip) -> tuple[bool, bool, float]:
        return ship.mmsi != echo.owner, ship.mmsi in taken, math.dist(position, ship.centre)

    return min(filter(fits, ships.values()), key=rank, default=None)


def _by_ais(contact: AisContact, report: PositionReport, now_s: float, waterway: Waterway) -> KnownShip:
    hull, track = contact.expected(report, waterway, np.array([report.time_s, now_s]))
    (then, now), (heading_then, heading) = (track.position(0), track.position(1)), map(float, track.heading)
    antenna = now.moved(heading, *report.antenna.seen_from(then, heading_then))
    velocity = cmath.rect(contact.speed_mps, (contact.motion.course or 0.0) + heading - heading_then)
    return KnownShip(report.mmsi, hull, now, heading, velocity, antenna)


def _by_plan(intention: Intention, now_s: float, by_ais: KnownShip | None) -> KnownShip:
    track = intention.track.at(np.array([now_s, now_s + 1.0]))
    centre = track.position(0)
    velocity = as_vector(track.position(1)) - as_vector(centre)
    antenna = by_ais.antenna if by_ais else centre
    return KnownShip(intention.mmsi, intention.hull, centre, float(track.heading[0]), velocity, antenna)
