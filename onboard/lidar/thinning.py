"""From a lidar's cloud to the few returns that matter, seen from above. It keeps nothing between calls."""

import math

import numpy as np

from vaarweg.nautical.geometry import Floats, Indices
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.scans import Cloud, Mounting, Scan, Scanner

MOST_POINTS = 720
SECTORS = 360
# In beams of the ship, so that a model needs no tuning.
VOXEL_BEAMS = 0.1
FENDER_BEAMS = 0.05  # a return this near the hull is from the ship's own gear
WAVE_BEAMS = 0.03
HIGHEST_WAVE_M = 0.15  # a canoe must stand out of it
HEADROOM_BEAMS = 0.5  # above the lidar. What is higher is a bridge or a branch, which the ship passes under


def thinned(cloud: Cloud, settings: Scanner, hull: Hull) -> Scan:
    """Without the water, the own hull and what is out of range. The nearest return stands for its cell."""
    mounting = settings.mounting()
    points = cloud.points[(abs(cloud.points) <= settings.range_m).all(axis=1)]  # so no square overflows
    ranges_m = np.sqrt(np.einsum("ij,ij->i", points, points))
    ahead, starboard, up = _turned(mounting) @ points.T
    places = np.column_stack((ahead + mounting.ahead_m, starboard + mounting.starboard_m))
    own = hull.grown(FENDER_BEAMS * hull.beam_m)
    outside_m = np.hypot(*np.maximum(abs(places) - (own.length_m / 2, own.beam_m / 2), 0.0).T)

    wanted = (ranges_m <= settings.range_m) & (outside_m > 0) & (up <= HEADROOM_BEAMS * hull.beam_m)
    wave_m = min(WAVE_BEAMS * hull.beam_m, HIGHEST_WAVE_M, mounting.height_m / 2)
    wanted &= up + mounting.height_m >= wave_m
    places, outside_m = places[wanted], outside_m[wanted]
    sectors = (np.arctan2(starboard[wanted], ahead[wanted]) * SECTORS / math.tau // 1 % SECTORS).astype(int)

    kept = _nearest_in_each(sectors if cloud.flat else _columns(places, hull), outside_m)
    if len(kept) > MOST_POINTS:  # a near quay must not crowd out a far canoe: every sector keeps its nearest
        foremost = np.isin(kept, _nearest_in_each(sectors, outside_m))
        kept = kept[np.lexsort((outside_m[kept], ~foremost))[:MOST_POINTS]]
    return Scan(cloud.time_s, settings.name, places[kept].round(3))


def _turned(mounting: Mounting) -> Floats:
    """From the lidar's (forward, left, up) to the ship's (ahead, starboard, up)."""
    angles = np.array([mounting.yaw, mounting.pitch, mounting.roll])
    (sy, sp, sr), (cy, cp, cr) = np.sin(angles), np.cos(angles)
    yaw = np.array([[cy, -sy, 0], [sy, cy, 0], [0, 0, 1]])
    pitch = np.array([[cp, 0, -sp], [0, 1, 0], [sp, 0, cp]])
    roll = np.array([[1, 0, 0], [0, cr, sr], [0, -sr, cr]])
    return np.asarray(yaw @ pitch @ roll * (1, -1, 1))


def _columns(places: Floats, hull: Hull) -> Indices:
    """Voxels that stand on each other are one, because a hull can pass over none of them."""
    ahead, aside = (places // (VOXEL_BEAMS * hull.beam_m)).astype(np.int64).T
    return np.asarray(ahead * 2**31 + aside)


def _nearest_in_each(cells: Indices, away_m: Floats) -> Indices:
    order = np.argsort(away_m)
    return order[np.unique(cells[order], return_index=True)[1]]
