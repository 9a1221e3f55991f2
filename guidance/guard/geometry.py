"""The water between moving rectangles. A place is a complex number: north is real and east imaginary."""

from collections.abc import Sequence

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track


def gaps_m(tracks: Sequence[Track], hulls: Sequence[Hull], within_m: Floats) -> Floats:
    """From the first ship to each other: the widest free strip along or across a hull or their relative run.

    A sample covers half a run to either side, so no ship slips between two. The gap is never more than the
    true distance. Where that is surely beyond `within_m`, it is infinite.
    """
    poses = np.array([(track.north, track.east, track.heading) for track in tracks])
    centres, heading = poses[:, 0] + 1j * poses[:, 1], poses[:, 2]
    runs = np.empty_like(centres)
    runs[:, 1:] = centres[:, 1:] - centres[:, :-1]
    runs[:, 0] = runs[:, 1]
    apart, closing = centres[0] - centres[1:], (runs[0] - runs[1:]) / 2
    sizes_m = np.array([(hull.length_m / 2, hull.beam_m / 2) for hull in hulls])
    radii_m = sizes_m[:, :1] + sizes_m[:, 1:]
    gaps = np.full(apart.shape, np.inf)
    ship, moment = (~(abs(apart) - abs(closing) >= radii_m[0] + radii_m[1:] + within_m)).nonzero()
    if not len(ship):
        return gaps

    pair = np.array((0 * ship, ship + 1))
    half_length_m, half_beam_m, now = sizes_m[pair, 0], sizes_m[pair, 1], heading[pair, moment]
    # In a turn the ends swing, and the hull bulges out from the straight line between samples.
    turn = abs(now - heading[pair, np.maximum(moment - 1, 0)])
    half_beam_m += turn * (half_length_m / 2 + abs(runs[pair, moment]) / 8)
    bows, run = np.exp(1j * now), closing[ship, moment]
    axes = np.concatenate((bows, 1j * bows, [1j * np.exp(1j * np.angle(run))])).conj()
    turned = bows * axes[:, None]
    hulls_m = half_length_m * abs(turned.real) + half_beam_m * abs(turned.imag)
    free_m = abs((apart[ship, moment] * axes).real) - abs((run * axes).real) - hulls_m[:, 0] - hulls_m[:, 1]
    gaps[ship, moment] = free_m.max(axis=0)
    return gaps
