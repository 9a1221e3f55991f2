"""The `contouring` planner's part of each stage (problem 12), and the same for all ships at once (8)."""

from collections.abc import Sequence
from itertools import permutations

import casadi
import numpy as np

from vaarweg.guidance.planners.close.central import Coupling
from vaarweg.guidance.planners.close.contouring.discs import (
    HullEllipse,
    disc_radius_m,
    intrusion,
    semi_axes_m,
)
from vaarweg.guidance.planners.close.formulation import Addition, BoatPose, StageTerms
from vaarweg.guidance.planners.mpc.compiled import Value
from vaarweg.guidance.tuning import least_gap_m
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.vessel import Vessel

FIELDS = len(HullEllipse._fields)
# Beyond d_min, in beams of the narrower ship.
KEPT_BEAMS = 0.2  # by every plan, for what a soft constraint yields and what happens between two steps
AGREED_BEAMS = 0.4  # by negotiation, so that a partner's next move does not spoil our plan


def gap_m(own: Vessel, other: Hull, beams: float) -> float:
    return least_gap_m(own, other) + beams * min(own.hull.beam_m, other.beam_m)


def local(slots: int) -> Addition:
    """The parameters are the Lagrangian's weight and its centre, and then an ellipse for each slot."""

    def terms(pose: BoatPose, _: list[Value], parameters: list[Value]) -> StageTerms:
        weight, east_m, north_m, *ellipses = parameters
        cost = weight * ((pose.east_m - east_m) ** 2 + (pose.north_m - north_m) ** 2)
        for slot in range(slots):
            cost += intrusion(pose, HullEllipse(*ellipses[FIELDS * slot : FIELDS * (slot + 1)]))
        return StageTerms(cost)

    return Addition(terms, parameters=3 + FIELDS * slots)


def slotted(ellipses: Sequence[HullEllipse], radii: Floats, slots: int) -> Floats:
    """As [step, field], the nearest at each step. A slot with no ship has a speck of an ellipse."""
    count, moments = radii.shape
    table = np.empty((count + slots, moments, FIELDS))
    table[:] = 0.0, 0.0, 0.0, 1.0, 1e-3, 1e-3
    for rows, ellipse in zip(table, ellipses, strict=False):
        for field, values in enumerate(ellipse):
            rows[:, field] = values
    order = np.vstack((radii, np.full((slots, moments), 1e9))).argsort(axis=0, kind="stable")[:slots]
    return np.asarray(table[order.T, np.arange(moments)[:, None]].reshape(moments, -1)[1:])


def joint(vessels: Sequence[Vessel]) -> Coupling:
    """Each ship's discs against each other's ellipse, at the gap that negotiation aims for."""

    def terms(poses: Sequence[BoatPose], _: list[Value], __: list[Value]) -> StageTerms:
        cost = 0
        for (own, ours), (other, theirs) in permutations(zip(vessels, poses, strict=True), 2):
            axes_m = semi_axes_m(other.hull, disc_radius_m(own.hull) + gap_m(own, other.hull, AGREED_BEAMS))
            facing = casadi.sin(theirs.heading), casadi.cos(theirs.heading)
            cost += intrusion(ours, HullEllipse(theirs.east_m, theirs.north_m, *facing, *axes_m))
        return StageTerms(cost)

    return Coupling(terms)
