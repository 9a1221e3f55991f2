"""How much room the banks leave along a line."""

import numpy as np
import shapely

from vaarweg.nautical.geometry import Floats, resolve
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.waterway import Waterway

AT_A_TIME = 20_000  # stations, so that a long route needs no more memory than a short one


def room_between_banks(
    waterway: Waterway, hull: Hull, widest_m: float, east: Floats, north: Floats, direction: Floats
) -> tuple[Floats, Floats]:
    """At each station, the offsets at which the hull touches the bank on either side."""
    banks = waterway.banks()
    tree = shapely.STRtree(np.asarray(shapely.linestrings(banks)))
    parts = np.array_split(np.array([east, north, direction]), 1 + len(east) // AT_A_TIME, axis=1)
    rooms = [_room(waterway, banks, tree, hull, widest_m, part) for part in parts]
    port_m, starboard_m = np.concatenate(rooms, axis=1)
    return port_m, starboard_m


def _room(
    waterway: Waterway, banks: Floats, tree: shapely.STRtree, hull: Hull, widest_m: float, poses: Floats
) -> tuple[Floats, Floats]:
    east, north, direction = poses
    places = np.asarray(shapely.points(east, north))
    at, piece = tree.query(places, predicate="dwithin", distance=widest_m + hull.length_m)
    sin, cos = np.sin(direction[at, None]), np.cos(direction[at, None])
    to_east, to_north = banks[piece, :, 0] - east[at, None], banks[piece, :, 1] - north[at, None]
    ahead, aside = resolve(to_east, to_north, sin, cos)

    abreast = np.clip(ahead, -hull.length_m / 2, hull.length_m / 2)
    forward_m = abreast[:, 1] - abreast[:, 0]
    rise_m, run_m = aside[:, 1] - aside[:, 0], ahead[:, 1] - ahead[:, 0]
    slope = np.divide(rise_m, run_m, where=forward_m != 0, out=0 * forward_m)
    aside = aside[:, :1] + slope[:, None] * (abreast - ahead[:, :1])
    # With the keel in the water, a bank is on the side where it lies. In a bend too tight for that, water
    # lies left of a bank, so one that runs our way is to starboard, unless it is beyond an island.
    keel = Hull(hull.length_m, hull.beam_m / 100)
    clear, near = waterway.afloat(keel, east, north, direction)[at], forward_m != 0
    to_starboard = np.where(
        clear, near & (aside[:, 0] > 0), (forward_m > 0) & (aside.max(axis=1) > -hull.beam_m)
    )
    to_port = np.where(clear, near & (aside[:, 0] < 0), (forward_m < 0) & (aside.min(axis=1) < hull.beam_m))
    port_m, starboard_m = np.full(len(east), -widest_m), np.full(len(east), widest_m)
    np.maximum.at(port_m, at[to_port], aside[to_port].max(axis=1) + hull.beam_m / 2)
    np.minimum.at(starboard_m, at[to_starboard], aside[to_starboard].min(axis=1) - hull.beam_m / 2)
    return port_m, starboard_m
