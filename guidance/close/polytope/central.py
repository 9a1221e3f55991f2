"""The centralised problem (Visser 3.1), in which the separating lines are free along with all the thrusts."""

from collections.abc import Sequence
from itertools import combinations

import casadi
import numpy as np

from guidance.close.central import Central, Coupling, Joint
from guidance.close.course import Course
from guidance.close.formulation import Pose, Terms
from guidance.close.polytope.avoidance import dot
from guidance.close.polytope.nmpc import STEPS, trespass
from guidance.close.polytope.walls import Water
from guidance.mpc.compiled import Value
from guidance.scales import least_gap_m
from nautical.geometry import Floats

# A line that no hull touches could lie anywhere, so it is tied lightly to the seed's.
TURNED, MOVED = 0.05, 1e-3


def _terms(poses: Sequence[Pose], variables: list[Value], parameters: list[Value]) -> Terms:
    """The multipliers follow from s, so each pair has only the direction and the place of its line."""
    cost = 0
    for k, (one, other) in enumerate(combinations(poses, 2)):
        turned, moved_m = variables[2 * k : 2 * k + 2]
        direction, from_one_m, gap_m = parameters[3 * k : 3 * k + 3]
        east, north = casadi.sin(direction + turned), casadi.cos(direction + turned)
        at_m = east * one.east_m + north * one.north_m - from_one_m - moved_m
        cost += TURNED * turned**2 + MOVED * moved_m**2
        # Two springs in a row: each is twice as stiff as the one wall of a ship that plans alone.
        cost += 2 * trespass(one, east, north, at_m + gap_m / 2)
        cost += 2 * trespass(other, -east, -north, gap_m / 2 - at_m)
    return Terms(cost)


class CentralPolytopes:
    def __init__(self, vessels: int) -> None:
        pairs = vessels * (vessels - 1) // 2
        self._central = Central(vessels, STEPS, Coupling(_terms, parameters=3 * pairs, variables=2 * pairs))

    def solve(self, courses: Sequence[Course]) -> Joint:
        """With the margins of the distributed planner. Raises PlanningError."""
        lines = [row for one, other in combinations(courses, 2) for row in _line(one, other)]
        return self._central.solve(courses, np.column_stack(lines)[1:])


def _line(one: Course, other: Course) -> tuple[Floats, Floats, Floats]:
    ours, hers, seed = one.situation.passage.vessel, other.situation.passage.vessel, one.seed
    d_min = max(least_gap_m(ours, hers.hull), least_gap_m(hers, ours.hull))
    water = Water.between(seed.track, ours.hull, other.seed.track, hers.hull, d_min)
    from_one_m = dot(water.normals, seed.north + 1j * seed.east) - water.edge_m + water.gap_m / 2
    return np.angle(water.normals), from_one_m, water.least_m + water.cushion_m
