"""How far a ship reaches from its AIS antenna. Skippers type these sizes, and some cannot be true."""

from dataclasses import dataclass, replace

from vaarweg.nautical.geometry import clamp
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Dimensions

# The antenna may stand at either end and on either side of the longest single ship.
CAUTIOUS = Dimensions(to_bow_m=135.0, to_stern_m=135.0, to_port_m=11.5, to_starboard_m=11.5)
WIDEST_M = 70.0
ALWAYS_POSSIBLE_BEAM_M = 12.0  # a pontoon or a catamaran can be almost square
MOST_BEAMS_LONG = 25.0
USUAL_BEAMS_LONG = 7.0  # less than most barges, so the guess is wide


@dataclass(frozen=True)
class StatedSize:
    """The last that each kind of message said."""

    dimensions: Dimensions | None = None
    inland_hull: Hull | None = None

    @property
    def is_doubted(self) -> bool:
        hulls = self.inland_hull, self.dimensions and hull_of(self.dimensions)
        return any(hull and (_is_too_wide(hull) or _is_too_long(hull)) for hull in hulls)

    def reach(self) -> Dimensions:
        """Where sizes conflict the larger wins, and the Inland size alone never shrinks the cautious hull."""
        known, inland = self.dimensions, self.inland_hull or Hull(0.0, 0.0)
        inland = Hull(
            inland.length_m * (not _is_too_long(inland)), inland.beam_m * (not _is_too_wide(inland))
        )
        if known is None or _is_too_long(hull_of(known)):
            length_m, beam_m = max(CAUTIOUS.to_bow_m, inland.length_m), max(CAUTIOUS.to_port_m, inland.beam_m)
            return Dimensions(length_m, length_m, beam_m, beam_m)
        antenna_unknown = known.to_bow_m == 0 and known.to_port_m == 0  # so AIS says it
        if _is_too_wide(hull := hull_of(known)):
            usual_m = clamp(hull.length_m / USUAL_BEAMS_LONG, 4.0, 2 * CAUTIOUS.to_port_m)
            side_m = (inland.beam_m or usual_m) / 2
            known = replace(known, to_port_m=side_m, to_starboard_m=side_m)
        more_beam_m = max(0.0, inland.beam_m - known.to_port_m - known.to_starboard_m)
        reach = replace(
            known,
            to_bow_m=max(known.to_bow_m, inland.length_m - known.to_stern_m),  # barges are pushed ahead
            to_port_m=known.to_port_m + more_beam_m,
            to_starboard_m=known.to_starboard_m + more_beam_m,
        )
        return either_way(reach) if antenna_unknown else reach


def hull_of(reach: Dimensions) -> Hull:
    return Hull(reach.to_bow_m + reach.to_stern_m, reach.to_port_m + reach.to_starboard_m)


def either_way(reach: Dimensions) -> Dimensions:
    """For a ship whose bow may point either way."""
    end_m, side_m = max(reach.to_bow_m, reach.to_stern_m), max(reach.to_port_m, reach.to_starboard_m)
    return Dimensions(end_m, end_m, side_m, side_m)


def _is_too_wide(hull: Hull) -> bool:
    return hull.beam_m > clamp(hull.length_m / 2, ALWAYS_POSSIBLE_BEAM_M, WIDEST_M)


def _is_too_long(hull: Hull) -> bool:
    return hull.length_m > max(CAUTIOUS.to_bow_m, MOST_BEAMS_LONG * hull.beam_m)
