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
    half_run: Places = np.diff(centre, prepend=2 * centre[:, :1] - centre[:, 1:2]) / 2
    # In a turn the ends swing, and the hull bulges out from the straight line between samples.
    bulge_m = abs(np.diff(heading, prepend=heading[:, :1])) * (length_m + abs(half_run)) / 4
    return Swept(centre, np.exp(1j * heading), half_run, length_m / 2 + 0 * heading, beam_m / 2 + bulge_m)


def gaps_m(own: Swept, others: Swept, within_m: Floats) -> Floats:
    """The widest free strip: along or across either hull, or across their relative run.

    It is never more than the true distance. Where that is surely beyond `within_m`, it is infinite.
    """
    reach_m = sum(
        each.half_length + each.half_beam + abs(each.half_run.real) + abs(each.half_run.imag)
        for each in (own, others)
    )
    gaps = np.full(others.centre.shape, np.inf)
    ship, moment = np.nonzero(~(abs(own.centre - others.centre) >= reach_m + within_m))
    if len(ship):
        a = Swept._make(rows[0, moment] for rows in own)
        b = Swept._make(rows[ship, moment] for rows in others)
        run = a.half_run - b.half_run
        axes = np.array((a.bow, 1j * a.bow, b.bow, 1j * b.bow, 1j * np.exp(1j * np.angle(run)))).conj()
        free_m = abs(((a.centre - b.centre) * axes).real) - abs((run * axes).real)
        for hull in a, b:
            turned = hull.bow * axes
            free_m -= hull.half_length * abs(turned.real) + hull.half_beam * abs(turned.imag)
        gaps[ship, moment] = free_m.max(axis=0)
    return gaps
