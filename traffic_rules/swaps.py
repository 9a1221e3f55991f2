"""The paper's departure from the rules for efficiency (V-B2): the first to arrive crosses first."""

import numpy as np
import shapely

from vaarweg.traffic_rules.sighting import STOPPED_MPS, Sighting

WORTH_HORIZONS = 0.05  # a smaller saving is not worth a departure


def saving_s(standing_on: Sighting, giving_way: Sighting) -> float | None:
    """What swapping their roles would save, if it is worth it and there is still time.

    The ship that gives way waits for the other to clear the crossing, minus the time by which it arrives
    later. So a swap saves twice its lead. Present speeds count, because its plan may already give way.
    """
    ships = standing_on, giving_way
    if min(ship.speed_mps for ship in ships) < STOPPED_MPS:
        return None
    paths = [_path(ship) for ship in ships]
    crossings = np.asarray(shapely.points(shapely.get_coordinates(paths[0].intersection(paths[1]))))
    if not crossings.size:
        return None
    ours_s, theirs_s = (
        float(shapely.line_locate_point(path, crossings).min()) / ship.speed_mps
        for path, ship in zip(paths, ships, strict=True)
    )
    horizon_s, saved_s = standing_on.horizon_s, 2 * (ours_s - theirs_s)
    return saved_s if saved_s > WORTH_HORIZONS * horizon_s and ours_s > horizon_s / 2 else None


def _path(ship: Sighting) -> shapely.LineString:
    """The ship's track, and as far again straight on."""
    track = ship.track
    beyond = track.position(-1).moved(float(track.heading[-1]), ship.speed_mps * ship.horizon_s)
    return shapely.LineString([*zip(track.east, track.north, strict=True), beyond])
