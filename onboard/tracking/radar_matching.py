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
from vaarweg.onboard.tracking.radar_contact import OFF_HULL_M, KnownShip, RadarContact

SEARCHED_M = 3 * OFF_HULL_M  # beyond a hull's length


def owner_of(
    echo: RadarContact,
    contacts: Mapping[int, AisContact],
    peers: Mapping[int, Heard],
    taken: Container[int | None],
    waterway: Waterway,
) -> KnownShip | None:
    """A ship has one echo. A second one on its hull may be a boat alongside, and stays a target."""
    now_s, position, ships = echo.time_s, echo.position, {}
    for mmsi, contact in contacts.items():
        report = None if mmsi in taken else contact.fresh_report(now_s)
        if report and contact.can_come_within(SEARCHED_M, position, report, now_s):
            ships[mmsi] = _by_ais(contact, report, now_s, waterway)
    for mmsi, heard in peers.items():
        if mmsi not in taken:
            ships[mmsi] = _by_plan(heard.intention, now_s, ships.get(mmsi))
    fitting = [ship for ship in ships.values() if math.isfinite(echo.distance_from(ship))]
    return min(fitting, key=lambda ship: (ship.mmsi != echo.owner, echo.distance_from(ship)), default=None)


def _by_ais(contact: AisContact, report: PositionReport, now_s: float, waterway: Waterway) -> KnownShip:
    hull, track = contact.expected(report, waterway, np.array([report.time_s, now_s]))
    (then, now), (heading_then, heading) = (track.position(0), track.position(1)), map(float, track.heading)
    antenna = now.moved(heading, *report.antenna.seen_from(then, heading_then))
    velocity = cmath.rect(contact.speed_mps, (contact.course or 0.0) + heading - heading_then)
    return KnownShip(report.mmsi, hull, now, heading, velocity, antenna)


def _by_plan(intention: Intention, now_s: float, by_ais: KnownShip | None) -> KnownShip:
    track = intention.track.at(np.array([now_s, now_s + 1.0]))
    centre = track.position(0)
    velocity = as_vector(track.position(1)) - as_vector(centre)
    antenna = by_ais.antenna if by_ais else centre
    return KnownShip(intention.mmsi, intention.hull, centre, float(track.heading[0]), velocity, antenna)
