"""One ship's part in one round of the `contouring` planner's negotiation."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from vaarweg.guidance.planners.close import seeds
from vaarweg.guidance.planners.close.contouring import admm, avoidance
from vaarweg.guidance.planners.close.contouring.discs import HullEllipse, centres, radii
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.formulation import Solved
from vaarweg.guidance.planners.close.problem import ThrustProblem
from vaarweg.guidance.planners.close.traffic import MOST_PARTNERS, NearShip, near_ships
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.geometry import Floats

STEPS = 50
SLOTS = 1, 3  # for the nearest ships at each step of the horizon; the guard sees them all
RHO = 0.3  # for a beam
OBSTACLE_BULGE = 0.1  # of its length
# In radii of the other ship's ellipse.
NEGOTIATED_RADII = 1.3  # further off, the pair has no shared position
SLOTTED_RADII = 2.5  # and further off than this a ship is not worth a larger problem


@dataclass(frozen=True, eq=False)
class Consensus:
    trajectory: Trajectory
    pushes: dict[int, Floats] = field(default_factory=dict)  # by MMSI, on the trajectory's times
    moved_m: float = np.inf  # by the last solve, where it passes another ship
    depth_m: float = 0.0  # inside an ellipse


@cache
def problem_with(slots: int) -> ThrustProblem:
    return ThrustProblem(STEPS, avoidance.local(slots))


class ContouringRound:
    """Algorithm 1, begun at step 10 with the plans that have just come in, and ending with step 6."""

    def __init__(self, situation: Situation, seed: Trajectory, last: Consensus | None) -> None:
        self._situation, self._vessel, self.seed = situation, situation.passage.vessel, seed
        self.ships = near_ships(situation, seed.times)
        self._ellipses = [self._ellipse(other, avoidance.KEPT_BEAMS) for other in self.ships]
        self._when = np.array([other.when for other in self.ships]).reshape(-1, STEPS + 1) > 0
        self._when[:, 0] = False
        self._measured: dict[Trajectory, Floats] = {}
        self.pushes: dict[int, Floats] = {}
        self._ours: dict[int, Floats] = {}
        self.weight, self._pull, self.residual_m = np.zeros(STEPS + 1), np.zeros((2, STEPS + 1)), 0.0
        near = self._radii(seed)
        for k in near.min(axis=1).argsort(kind="stable"):
            if near[k].min() < NEGOTIATED_RADII:
                self._negotiate(self.ships[k], near[k] < NEGOTIATED_RADII, last)

    @property
    def stalled(self) -> bool:
        return bool(self.weight.any()) and seeds.is_stalled(self._situation)

    def solve(self, seed: Trajectory) -> Solved:
        """What was agreed holds only for the manoeuvre that it was agreed for."""
        situation, vessel = self._situation, self._vessel
        centre = np.array((seed.east, seed.north)) + self._pull / np.maximum(self.weight, 1.0)
        weight = (seed is self.seed) * self.weight * RHO / 2 / vessel.hull.beam_m**2
        near = self._radii(seed)
        count = SLOTS[int((near < SLOTTED_RADII).sum(axis=0).max() > SLOTS[0])]
        slots = avoidance.slotted(self._ellipses, near, count)
        course = Course(situation, seed, may_go_astern=self.stalled or bool((near[:, 1] < 1).any()))
        return problem_with(count).solve(course, np.hstack((np.vstack((weight, centre)).T[1:], slots)))

    def depth_m(self, trajectory: Trajectory) -> float:
        nearest = zip(self._radii(trajectory).min(axis=1), self._ellipses, strict=True)
        return float(max([0.0, *((1 - radius) * ellipse.wide_m for radius, ellipse in nearest)]))

    def change_m(self, last: Consensus) -> float:
        """ADMM's two residuals, and how much the others' new plans have come our way."""
        return max(self.residual_m, last.moved_m, self.depth_m(self.seed) - last.depth_m)

    def terms(self, trajectory: Trajectory) -> dict[int, Floats]:
        return {mmsi: admm.terms_for(trajectory.track, ours) for mmsi, ours in self._ours.items()}

    def _negotiate(self, other: NearShip, near: Floats, last: Consensus | None) -> None:
        mmsi, times = other.ship.mmsi, self.seed.times
        push = np.zeros((2, STEPS + 1))
        if last and mmsi in last.pushes:
            push = np.array([np.interp(times, last.trajectory.times, row) for row in last.pushes[mmsi]])
        discs = centres(self.seed.track, self._vessel.hull)
        theirs = admm.heard_from(other, self._situation.passage.tuning.period_s)
        update = admm.update(discs, self._ellipse(other, avoidance.AGREED_BEAMS), push, theirs)
        self.pushes[mmsi] = update.push * near
        if other.ship.cooperates and len(self._ours) < MOST_PARTNERS:
            self._ours[mmsi] = update.ours
        self.weight += near
        self._pull += other.share * near * update.pull
        self.residual_m = max(self.residual_m, float(abs(near * (update.push - push)).max()))

    def _ellipse(self, other: NearShip, beams: float) -> HullEllipse:
        ship, hull = other.ship, self._vessel.hull
        gap_m = avoidance.gap_m(self._vessel, ship.yardstick(hull), beams)
        return HullEllipse.around(other.track, ship.hull, hull, gap_m, OBSTACLE_BULGE * ship.obstacle)

    def _radii(self, trajectory: Trajectory) -> Floats:
        """As [ship, moment], and infinite while we need not keep clear of that ship."""
        if trajectory not in self._measured:
            discs = centres(trajectory.track, self._vessel.hull)
            rows = np.array([radii(discs, each) for each in self._ellipses]).reshape(self._when.shape)
            self._measured[trajectory] = np.where(self._when, rows, np.inf)
        return self._measured[trajectory]
