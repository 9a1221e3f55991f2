"""The paper's departure from the rules for efficiency (V-B2): who gets there first, crosses first."""

import numpy as np
import shapely

from vaarweg.traffic_rules.sighting import LYING_STILL_MPS, Sighting

WORTH_HORIZONS = 0.05  # a smaller saving is not worth a departure


def saving_s(standing_on: Sighting, giving_way: Sighting) -> float | None:
    """What swapping their roles would save, if it is worth it and there is still time.

    Whoever yields waits for the other to clear the crossing, less the time by which she is behind. So a
    swap saves twice the give-way ship's lead. Present speeds count: her plan may already have yielded.
    """
    ships = standing_on, giving_way
    if min(ship.speed_mps for ship in ships) < LYING_STILL_MPS:
        return None
    paths = [_path(ship) for ship in ships]
    crossings = np.asarray(shapely.points(shapely.get_coordinates(paths[0].intersection(paths[1]))))
    if not crossings.size:
        return None
    ours_s, hers_s = (
        float(shapely.line_locate_point(path, crossings).min()) / ship.speed_mps
        for path, ship in zip(paths, ships, strict=True)
    )
    horizon_s, saved_s = float(np.ptp(standing_on.track.times)), 2 * (ours_s - hers_s)
    return saved_s if saved_s > WORTH_HORIZONS * horizon_s and ours_s > horizon_s / 2 else None


def _path(ship: Sighting) -> shapely.LineString:
    """Her track, and as far again straight on."""
    track = ship.track
    beyond = track.position(-1).moved(float(track.heading[-1]), ship.speed_mps * float(np.ptp(track.times)))
    return shapely.LineString([*zip(track.east, track.north, strict=True), beyond])
