"""The NMPC problem (Visser 3.2 and 3.3): the shared contouring control, with our hull behind walls.

With s fixed, multipliers of ours that meet 3.3b and 3.3c exist exactly when all four corners lie beyond a
line across s. So DMPC-RCA needs no variables for them. DMPC fixes them, and then 3.2c holds the heading.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import casadi
import numpy as np

from vaarweg.guidance.planners.close.costs import HULL, shortfall
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import Addition, BoatPose, Solved, StageTerms
from vaarweg.guidance.planners.close.polytope.avoidance import Vectors, dot
from vaarweg.guidance.planners.close.problem import ThrustProblem
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.tracks import Track

STEPS = 30
SLOTS = 3  # the nearest walls at each step; the guard sees every ship
FIXED_MULTIPLIERS = 5.0  # for the slack in 3.2c: ten times the other weights, as in the thesis's 4.1.1


class Wall(NamedTuple):
    """At each moment our hull is to lie beyond `at_m`, measured along the normal from the origin."""

    normals: Vectors
    at_m: Floats
    room_m: Floats  # from the seed to the wall. Infinite while the wall does not apply

    def pressure(self, track: Track, hull: Hull) -> float:
        """The sum of the constraint's multipliers, which the give of a soft constraint shows."""
        corners = np.array([[1 + 1j], [1 - 1j], [-1 + 1j], [-1 - 1j]]) / 2
        bow = np.exp(1j * track.heading)
        corners = (corners.real * hull.length_m + 1j * corners.imag * hull.beam_m) * bow
        short_m = self.at_m - dot(self.normals, track.north + 1j * track.east + corners)
        return float(2 * HULL * np.maximum(short_m, 0.0)[:, np.isfinite(self.room_m)].sum() / hull.beam_m**2)


def corners_m(pose: BoatPose, east: Value, north: Value) -> list[Value]:
    """How far each corner of the hull lies from the origin, along the unit vector (east, north)."""
    sin, cos, boat = casadi.sin(pose.heading), casadi.cos(pose.heading), pose.boat
    centre_m = east * pose.east_m + north * pose.north_m
    end_m = (east * sin + north * cos) * boat.length_m / 2
    side_m = (east * cos - north * sin) * boat.beam_m / 2
    return [at_m + aside_m for at_m in (centre_m + end_m, centre_m - end_m) for aside_m in (side_m, -side_m)]


def _terms(pose: BoatPose, variables: list[Value], parameters: list[Value]) -> StageTerms:
    held, heading, *walls = parameters
    intrusion = sum(
        shortfall(at_m - corner_m)
        for east, north, at_m in zip(walls[::3], walls[1::3], walls[2::3], strict=True)
        for corner_m in corners_m(pose, east, north)
    )
    return StageTerms(held * (pose.heading - heading) ** 2 + HULL / pose.boat.beam_m**2 * intrusion)


@cache
def problem() -> ThrustProblem:
    return ThrustProblem(STEPS, Addition(_terms, parameters=2 + 3 * SLOTS))


def solve(course: Course, walls: Sequence[Wall], relaxed: bool) -> Solved:
    """Raises PlanningError."""
    rows = np.zeros((len(walls) + SLOTS, STEPS + 1, 4))
    rows[..., 2:] = -1e3, np.inf  # an empty slot
    for row, wall in zip(rows, walls, strict=False):
        applies = np.isfinite(wall.room_m)
        row[applies] = np.column_stack((wall.normals.imag, wall.normals.real, wall.at_m, wall.room_m))[
            applies
        ]
    nearest = np.take_along_axis(rows, rows[..., 3:].argsort(axis=0)[:SLOTS], axis=0)
    held = (not relaxed) * FIXED_MULTIPLIERS * np.isfinite(nearest[..., 3]).sum(axis=0)
    return problem().solve(course, np.column_stack((held, course.seed.heading, *nearest[..., :3]))[1:])
