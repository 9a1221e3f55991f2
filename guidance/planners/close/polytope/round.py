"""One ship's part in one round: an avoidance problem for each neighbour, and then her NMPC problem."""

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
HELD_BACK = 0.6  # of her speed, in the seed that lets the others go first
# Pressures at which another manoeuvre is looked for: now and then, and at once.
PRESSED = 0.3
CRUSHED = 30.0


class Variant(NamedTuple):
    relaxed: bool  # her own multipliers are free in the NMPC problem
    consensus: bool  # and draw the neighbour's avoidance problem towards them


class Attempt(NamedTuple):
    trajectory: Trajectory
    walls: Mapping[int, Wall]  # by MMSI
    pressures: Mapping[int, float]
    danger: float  # none if it passes the safety check
    cost: float


def on_her_line(situation: Situation, speed_factor: float) -> Trajectory:
    fix = replace(situation.fix, speed_mps=speed_factor * situation.passage.vessel.speed_mps)
    seed = seeds.continued(replace(situation, fix=fix, previous=None), STEPS, None)
    seed.surge_mps[0] = situation.fix.speed_mps
    return seed


@dataclass(frozen=True)
class PolytopeRound:
    variant: Variant
    situation: Situation
    ships: list[traffic.Heeded]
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
        if (best := _best_of(attempts)).danger:  # to a soft wall, a quick way through her beats a slow touch
            stop = seeds.stopping(self.situation, STEPS)
            if (danger := check(self.situation, stop.plan(self.situation)).danger) < best.danger:
                return best._replace(trajectory=stop, danger=danger)
        return best

    @property
    def _stalled(self) -> bool:
        return seeds.is_stalled(self.situation) and any(self.pressures.values())

    def _other_seeds(self, attempts: list[Attempt], may_explore: bool) -> Iterator[Trajectory]:
        """Walls keep her side and her turn, so others are tried afresh. `attempts` grows meanwhile."""

        def pressure() -> float:
            if not attempts or (best := _best_of(attempts)).danger:
                return math.inf
            return max(best.pressures.values(), default=0.0) * may_explore

        situation, her_turn = self.situation, seeds.is_her_turn(self.situation)
        if pressure() > (CRUSHED if seeds.is_her_turn(situation, every=2) else PRESSED):
            yield on_her_line(situation, HELD_BACK)
        if pressure() > (PRESSED if her_turn else CRUSHED) or (
            may_explore and seeds.worth_exploring(situation, _best_of(attempts).trajectory, self.ships)
        ):
            yield seeds.lawful(situation, STEPS)
        if pressure() == math.inf:
            yield seeds.stopping(situation, STEPS)
        if self._stalled and may_explore and her_turn:
            yield from seeds.sidesteps(situation, STEPS)

    def _attempt(self, seed: Trajectory, alone: bool) -> Attempt:
        situation, hull = self.situation, self.situation.passage.vessel.hull
        walls = {her.ship.mmsi: self._wall(seed, her, alone) for her in self.ships}
        course = Course(situation, seed, may_go_astern=self._stalled or bool(self.parting))
        aside = [self.parting.wall(situation, seed)] if self.parting else []
        trajectory, cost, _ = nmpc.solve(course, [*walls.values(), *aside], self.variant.relaxed)
        pressures = {mmsi: wall.pressure(trajectory.track, hull) for mmsi, wall in walls.items()}
        danger = check(situation, trajectory.plan(situation)).danger if walls else 0.0
        cost += WRONG_SIDE * traffic.wrong_sides(situation, trajectory.track, self.ships)
        return Attempt(trajectory, walls, pressures, danger, cost)

    def _wall(self, seed: Trajectory, her: traffic.Heeded, alone: bool) -> Wall:
        """`alone` is for a seed that she has not heard of, and so will make no room for."""
        passage, hers = self.situation.passage, None
        told = told_by(her.ship, seed.times[0], passage.tuning.period_s)
        if self.variant.consensus and told and len(told.times):
            hers = told.multipliers_at(seed.times)
        hull, ship = passage.vessel.hull, her.ship
        water = Water.between(seed.track, hull, her.track, ship.hull, her.gap_m, hers, ship.yardstick(hull))
        pressure = self.pressures.get(her.ship.mmsi, 0.0)
        free_m = room_alone_m(water, her) if alone else room_m(water, her, told, pressure)
        free_m = np.where((her.when > 0) & (seed.times > seed.times[0]), free_m, np.inf)
        return Wall(water.normals, water.edge_m - free_m, free_m)


def _best_of(attempts: list[Attempt]) -> Attempt:
    return min(attempts, key=lambda each: (each.danger, each.cost))
