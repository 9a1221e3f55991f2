"""The water between moving rectangles. A place is a complex number: north is real and east imaginary."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

Places: TypeAlias = NDArray[Any]


class Swept(NamedTuple):
    """Indexed [ship, moment]. A sample covers half a run to either side, so no ship slips between two."""

    centre: Places
    bow: Places  # the unit vector
    half_run: Places
    half_length: Floats
    half_beam: Floats


def swept(tracks: Sequence[Track], hulls: Sequence[Hull]) -> Swept:
    centre = np.array([track.north + 1j * track.east for track in tracks])
    heading = np.array([track.heading for track in tracks])
    length_m, beam_m = np.array([(hull.length_m, hull.beam_m) for hull in hulls]).T[..., None]
    half_run: Places = np.empty_like(centre)
    half_run[:, 1:] = (centre[:, 1:] - centre[:, :-1]) / 2
    half_run[:, 0] = half_run[:, 1]
    turn = np.zeros(heading.shape)
    turn[:, 1:] = abs(heading[:, 1:] - heading[:, :-1])
    # In a turn the ends swing, and the hull bulges out from the straight line between samples.
    bulge_m = turn * (length_m + abs(half_run)) / 4
    return Swept(centre, np.exp(1j * heading), half_run, length_m / 2 + 0 * heading, beam_m / 2 + bulge_m)


def gaps_m(ships: Swept, within_m: Floats) -> Floats:
    """From the first ship to each other: the widest free strip along or across a hull or their relative run.

    It is never more than the true distance. Where that is surely beyond `within_m`, it is infinite.
    """
    reach_m = ships.half_length + ships.half_beam + abs(ships.half_run.real) + abs(ships.half_run.imag)
    apart_m = abs(ships.centre[0] - ships.centre[1:])
    gaps = np.full(apart_m.shape, np.inf)
    ship, moment = (~(apart_m >= reach_m[0] + reach_m[1:] + within_m)).nonzero()
    if len(ship):
        a = Swept._make(rows[0][moment] for rows in ships)
        b = Swept._make(rows[1:][ship, moment] for rows in ships)
        run = a.half_run - b.half_run
        axes = np.array((a.bow, 1j * a.bow, b.bow, 1j * b.bow, 1j * np.exp(1j * np.angle(run)))).conj()
        free_m = abs(((a.centre - b.centre) * axes).real) - abs((run * axes).real)
        for hull in a, b:
            turned = hull.bow * axes
            free_m -= hull.half_length * abs(turned.real) + hull.half_beam * abs(turned.imag)
        gaps[ship, moment] = free_m.max(axis=0)
    return gaps
