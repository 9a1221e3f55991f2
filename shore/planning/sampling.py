"""A Monte Carlo check of a plan, with true discs and polygons and none of the solver's geometry."""

from itertools import combinations

import numpy as np
import shapely

from vaarweg.nautical.geometry import Floats
from vaarweg.shore.planning.problem import FleetPlan, FleetProblem

_BATCH = 5000


def contact_rate(problem: FleetProblem, plan: FleetPlan, samples: int, seed: int) -> float:
    """The share of sampled voyages in which anyone touches anything, at any step."""
    random = np.random.default_rng(seed)
    batches = (min(_BATCH, samples - done) for done in range(0, samples, _BATCH))
    return sum(_contacts(problem, plan, size, random) for size in batches) / samples


def _contacts(problem: FleetProblem, plan: FleetPlan, size: int, random: np.random.Generator) -> int:
    basin = shapely.Polygon(problem.basin)
    land = shapely.union_all([shapely.Polygon(corners) for corners in problem.obstacles])
    water = basin.difference(land)
    shore = water.boundary
    radii = np.array([craft.radius_m for craft in problem.crafts])
    sigmas = np.array([[craft.start_sigma_m, craft.step_sigma_m] for craft in problem.crafts])
    drift: Floats = np.zeros((len(radii), 2, size))
    touched = np.zeros(size, dtype=bool)
    for moment, planned in enumerate(plan.positions_m.swapaxes(0, 1)):
        drift += sigmas[:, min(moment, 1), None, None] * random.standard_normal(drift.shape)
        strayed = np.sqrt(drift[:, 0] ** 2 + drift[:, 1] ** 2)
        places = planned[:, :, None] + drift
        # Only a sample that has strayed further than the plan's own room needs a closer look.
        rooms = shapely.distance(shore, shapely.points(planned)) * shapely.contains_xy(water, planned) - radii
        for craft, room in enumerate(rooms):
            suspects = np.flatnonzero(strayed[craft] >= room)
            points = shapely.points(places[craft].T[suspects])
            aground = ~shapely.contains(water, points) | (shapely.distance(shore, points) < radii[craft])
            touched[suspects[aground]] = True
        reaches = radii + strayed.max(axis=1)
        for one, other in combinations(range(len(radii)), 2):
            if np.hypot(*(planned[one] - planned[other])) < reaches[one] + reaches[other]:
                touched |= np.hypot(*(places[one] - places[other])) < radii[one] + radii[other]
    return int(touched.sum())
