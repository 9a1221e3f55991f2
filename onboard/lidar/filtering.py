"""Which of a scan's returns are unexplained: not astern, not a charted bank, and not a known ship."""

import cmath
from collections.abc import Sequence

import numpy as np
import shapely

from vaarweg.nautical.geometry import Flags, Floats
from vaarweg.nautical.scans import Scan
from vaarweg.nautical.vessel import Fix, Vessel
from vaarweg.nautical.waterway import Waterway
from vaarweg.onboard.lidar.places import Box, Places
from vaarweg.onboard.lidar.poses import travel
from vaarweg.onboard.navigation.filter import as_vector

ASTERN_LENGTHS = 1.0  # from the centre. The stern swings, so what lies alongside and just astern is kept
BANK_BEAMS = 0.25  # a return this near a charted bank is the bank
BEARING_ERROR = 0.01  # of the range: mostly the compass error


def unexplained(
    scan: Scan, fix: Fix, vessel: Vessel, waterway: Waterway, known: Sequence[Box] = ()
) -> Floats:
    """The points that are left to be grouped, as [point, (east, north)]. They are the paper's constraints.

    The fix is that at the time of the scan, and `known` are the other ships' hulls with their tolerance.
    """
    places = placed(scan, fix)
    places = places[are_unexplained(places, fix, vessel, waterway, known)]
    return np.column_stack((places.imag, places.real))


def placed(scan: Scan, fix: Fix) -> Places:
    ahead, starboard = scan.points.reshape(-1, 2).T
    return np.asarray(as_vector(fix.position) + (ahead + 1j * starboard) * cmath.rect(1.0, fix.heading))


def are_unexplained(
    places: Places, fix: Fix, vessel: Vessel, waterway: Waterway, known: Sequence[Box]
) -> Flags:
    unknown = not_astern(places, fix, vessel)
    off_m = BANK_BEAMS * vessel.hull.beam_m + BEARING_ERROR * abs(places - as_vector(fix.position))
    shapely.prepare(waterway.water)
    for direction in (1, -1, 1j, -1j):
        beside = places[unknown] + direction * off_m[unknown]
        unknown[unknown] = shapely.contains_xy(waterway.water, beside.imag, beside.real)
    unknown[unknown] = ~on_ships(places[unknown], known)
    return unknown


def not_astern(places: Places, fix: Fix, vessel: Vessel) -> Flags:
    """Equation 14, with its plane moved astern. A stopped ship may move off in any direction."""
    velocity = travel(fix)
    if abs(velocity) < vessel.steerage_mps:
        return np.ones(len(places), bool)
    ahead_m = ((places - as_vector(fix.position)) * abs(velocity) / velocity).real
    return np.asarray(ahead_m > -ASTERN_LENGTHS * vessel.hull.length_m)


def on_ships(places: Places, known: Sequence[Box]) -> Flags:
    """Equation 18, with hulls in place of discs."""
    if not known or not len(places):
        return np.zeros(len(places), bool)
    centres = np.array([box.centre for box in known])[:, None]
    rows = np.array([(box.heading, box.hull.length_m, box.hull.beam_m) for box in known])
    heading, length_m, beam_m = rows.T[..., None]
    seen = (places - centres) * np.exp(-1j * heading)
    return np.asarray(((abs(seen.real) <= length_m / 2) & (abs(seen.imag) <= beam_m / 2)).any(axis=0))
