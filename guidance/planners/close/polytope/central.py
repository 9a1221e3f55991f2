"""The centralised problem (Visser 3.1), in which the separating lines are free along with all the thrusts."""

from collections.abc import Sequence
from itertools import combinations

import casadi
import numpy as np

from vaarweg.guidance.planners.close.central import Central, Coupling, Joint
from vaarweg.guidance.planners.close.costs import HULL
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import BoatPose, StageTerms
from vaarweg.guidance.planners.close.polytope.avoidance import dot
from vaarweg.guidance.planners.close.polytope.nmpc import STEPS, corners_m
from vaarweg.guidance.planners.close.polytope.walls import Water
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.tuning import least_gap_m
from vaarweg.nautical.geometry import Floats

ANCHOR = 1e-3  # to the seed's line, or one that no hull touches could lie anywhere
TOLERANCE = 1e-5  # any looser, and the barrier holds the hulls apart at a cost


def _terms(poses: Sequence[BoatPose], variables: list[Value], parameters: list[Value]) -> StageTerms:
    """The multipliers follow from s, so a pair has only its line's direction and place, and a slack."""
    cost, clear = 0, []
    for k, (one, other) in enumerate(combinations(poses, 2)):
        turned, moved_m, slack_m = variables[3 * k : 3 * k + 3]
        direction, from_one_m, gap_m = parameters[3 * k : 3 * k + 3]
        east, north = casadi.sin(direction + turned), casadi.cos(direction + turned)
        at_m = east * one.east_m + north * one.north_m - from_one_m - moved_m
        half_m = (gap_m - slack_m) / 2
        clear += [corner_m - at_m - half_m for corner_m in corners_m(one, east, north)]
        clear += [at_m - half_m - corner_m for corner_m in corners_m(other, east, north)]
        cost += ANCHOR * (turned**2 + moved_m**2) + HULL * (slack_m / one.boat.beam_m) ** 2
    return StageTerms(cost, positive=clear)


class CentralPolytopes:
    def __init__(self, vessels: int) -> None:
        pairs = vessels * (vessels - 1) // 2
        coupling = Coupling(_terms, parameters=3 * pairs, variables=3 * pairs)
        self._central = Central(vessels, STEPS, coupling, tol=TOLERANCE)

    def solve(self, courses: Sequence[Course]) -> Joint:
        """With the margins of the distributed planner. Raises PlanningError."""
        lines = [row for one, other in combinations(courses, 2) for row in _line(one, other)]
        return self._central.solve(courses, np.column_stack(lines)[1:])


def _line(one: Course, other: Course) -> tuple[Floats, Floats, Floats]:
    ours, theirs, seed = one.situation.passage.vessel, other.situation.passage.vessel, one.seed
    d_min = max(least_gap_m(ours, theirs.hull), least_gap_m(theirs, ours.hull))
    water = Water.between(seed.track, ours.hull, other.seed.track, theirs.hull, d_min)
    from_one_m = dot(water.normals, seed.north + 1j * seed.east) - water.edge_m + water.gap_m / 2
    return np.angle(water.normals), from_one_m, water.least_m + water.cushion_m
