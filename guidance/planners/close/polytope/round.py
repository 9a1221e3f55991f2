"""One ship's part in one round: an avoidance problem for each neighbour, and then its NMPC problem."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.guard.check import check
from vaarweg.guidance.planners.close import seeds, traffic
from vaarweg.guidance.planners.close.course import Course
from vaarweg.guidance.planners.close.polytope import nmpc
from vaarweg.guidance.planners.close.polytope.nmpc import STEPS, Wall
from vaarweg.guidance.planners.close.polytope.stand_off import Parting
from vaarweg.guidance.planners.close.polytope.terms import told_by
from vaarweg.guidance.planners.close.polytope.walls import Water, room_alone_m, room_m
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import PlanningError, Situation

LOYALTY = 0.9  # of its cost: what a new manoeuvre must come under to replace one already begun
WRONG_SIDE = 20.0
HELD_BACK = 0.6  # of cruising speed, in the seed that lets the others go first
# Pressures at which another manoeuvre is looked for: now and then, and at once.
PRESSED = 0.3
CRUSHED = 30.0


class Variant(NamedTuple):
    relaxed: bool  # our own multipliers are free in the NMPC problem
    consensus: bool  # and draw the neighbour's avoidance problem towards them


class Attempt(NamedTuple):
    trajectory: Trajectory
    walls: Mapping[int, Wall]  # by MMSI
    pressures: Mapping[int, float]
    danger: float  # none if it passes the guard
    cost: float


def straight_on(situation: Situation, speed_factor: float) -> Trajectory:
    fix = replace(situation.fix, speed_mps=speed_factor * situation.passage.vessel.speed_mps)
    seed = seeds.continued(replace(situation, fix=fix, previous=None), STEPS, None)
    seed.surge_mps[0] = situation.fix.speed_mps
    return seed


@dataclass(frozen=True)
class PolytopeRound:
    variant: Variant
    situation: Situation
    ships: list[traffic.NearShip]
    pressures: Mapping[int, float]  # as we last told them
    parting: Parting | None

    def best(self, seed: Trajectory, may_explore: bool) -> Attempt:
        """Raises PlanningError."""
        attempts = []
        with suppress(PlanningError):
            attempts.append(first := self._attempt(seed, alone=False))
            if first.danger:
                attempts.append(self._attempt(first.trajectory, alone=True))
        for other in self._other_seeds(attempts, may_explore):
            with suppress(PlanningError):
                rough = self._attempt(other, alone=True)
                attempts.append(rough._replace(cost=rough.cost / LOYALTY))
                fresh = self._attempt(rough.trajectory, alone=True)
                attempts.append(fresh._replace(cost=fresh.cost / LOYALTY))
        if not attempts:
            raise PlanningError("the solver did not converge")
        if (best := _best_of(attempts)).danger:  # with soft walls, a quick hit costs less than a slow touch
            stop = seeds.stopping(self.situation, STEPS)
            if (danger := check(self.situation, stop.plan(self.situation)).danger) < best.danger:
                return best._replace(trajectory=stop, danger=danger)
        return best

    @property
    def _stalled(self) -> bool:
        return seeds.is_stalled(self.situation) and any(self.pressures.values())

    def _other_seeds(self, attempts: list[Attempt], may_explore: bool) -> Iterator[Trajectory]:
        """Walls fix the side and the order, so other seeds are tried too. `attempts` grows meanwhile."""

        def pressure() -> float:
            if not attempts or (best := _best_of(attempts)).danger:
                return math.inf
            return max(best.pressures.values(), default=0.0) * may_explore

        situation, our_turn = self.situation, seeds.is_our_turn(self.situation)
        if pressure() > (CRUSHED if seeds.is_our_turn(situation, every=2) else PRESSED):
            yield straight_on(situation, HELD_BACK)
        if pressure() > (PRESSED if our_turn else CRUSHED) or (
            may_explore and seeds.worth_exploring(situation, _best_of(attempts).trajectory, self.ships)
        ):
            yield seeds.lawful(situation, STEPS)
        if pressure() == math.inf:
            yield seeds.stopping(situation, STEPS)
        if self._stalled and may_explore and our_turn:
            yield from seeds.sidesteps(situation, STEPS)

    def _attempt(self, seed: Trajectory, alone: bool) -> Attempt:
        situation, hull = self.situation, self.situation.passage.vessel.hull
        walls = {other.ship.mmsi: self._wall(seed, other, alone) for other in self.ships}
        course = Course(situation, seed, may_go_astern=self._stalled or bool(self.parting))
        aside = [self.parting.wall(situation, seed)] if self.parting else []
        trajectory, cost, _ = nmpc.solve(course, [*walls.values(), *aside], self.variant.relaxed)
        pressures = {mmsi: wall.pressure(trajectory.track, hull) for mmsi, wall in walls.items()}
        danger = check(situation, trajectory.plan(situation)).danger if walls else 0.0
        cost += WRONG_SIDE * traffic.wrong_sides(situation, trajectory.track, self.ships)
        return Attempt(trajectory, walls, pressures, danger, cost)

    def _wall(self, seed: Trajectory, other: traffic.NearShip, alone: bool) -> Wall:
        """`alone` is for a seed that the other ship does not know, and so will make no room for."""
        passage, theirs = self.situation.passage, None
        told = told_by(other.ship, seed.times[0], passage.tuning.period_s)
        if self.variant.consensus and told and len(told.times):
            theirs = told.multipliers_at(seed.times)
        hull, ship = passage.vessel.hull, other.ship
        yardstick = ship.yardstick(hull)
        water = Water.between(seed.track, hull, other.track, ship.hull, other.gap_m, theirs, yardstick)
        pressure = self.pressures.get(other.ship.mmsi, 0.0)
        free_m = room_alone_m(water, other) if alone else room_m(water, other, told, pressure)
        free_m = np.where((other.when > 0) & (seed.times > seed.times[0]), free_m, np.inf)
        return Wall(water.normals, water.edge_m - free_m, free_m)


def _best_of(attempts: list[Attempt]) -> Attempt:
    return min(attempts, key=lambda each: (each.danger, each.cost))
