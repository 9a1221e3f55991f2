"""A small drawing of two ships where they were nearest, with the way that the own ship sailed up."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull

WIDTH, HEIGHT = 220, 260


class Pose(NamedTuple):
    position: Point
    heading: float
    hull: Hull

    @property
    def outline(self) -> shapely.Polygon:
        polygon: shapely.Polygon = self.hull.outlines(*np.array([(*self.position, self.heading)]).T)[0]
        return polygon


def sketch(own: Pose, other: Pose | None, lines: dict[str, Sequence[Point]]) -> str:
    """SVG. Each line has the class of its key."""
    reach_m = 1.5 * own.hull.length_m + 20
    if other:
        reach_m = max(reach_m, 1.3 * math.dist(own.position, other.position) + other.hull.length_m / 2)
    scale = WIDTH / 2 / reach_m

    def path(points: Sequence[Point]) -> str:
        seen = (point.seen_from(own.position, own.heading) for point in points)
        return "M" + "L".join(f"{scale * aside_m:.0f},{-scale * ahead_m:.0f}" for ahead_m, aside_m in seen)

    def hull(pose: Pose) -> str:
        bow_m, side_m = pose.hull.length_m / 2, max(pose.hull.beam_m / 2, 1.5 / scale)
        shoulder_m = max(bow_m - 2 * side_m, 0.0)
        corners = (
            (bow_m, 0.0),
            (shoulder_m, side_m),
            (-bow_m, side_m),
            (-bow_m, -side_m),
            (shoulder_m, -side_m),
        )
        return path([pose.position.moved(pose.heading, *corner) for corner in corners]) + "Z"

    bar_m = 10 ** math.floor(math.log10(reach_m))
    left, bottom = 8 - WIDTH // 2, HEIGHT // 2 - 8
    return "".join(
        (
            f'<svg viewBox="{-WIDTH // 2} {-HEIGHT // 2} {WIDTH} {HEIGHT}" role="img" aria-label="Tracks">',
            *(f'<path class="{name}" d="{path(line)}"/>' for name, line in lines.items() if len(line) > 1),
            f'<path class="other hull" d="{hull(other)}"/>' if other else "",
            f'<path class="own hull" d="{hull(own)}"/>',
            f'<path class="bar" d="M{left},{bottom}h{scale * bar_m:.0f}"/>',
            f'<text x="{left}" y="{bottom - 5}">{bar_m} m</text></svg>',
        )
    )
