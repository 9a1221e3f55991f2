"""Visser's distributed MPC: each round is an avoidance problem and then an NMPC problem (Algorithms 1 and 2)."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from guidance.close import seeds, traffic
from guidance.close.course import Course
from guidance.close.polytope import nmpc
from guidance.close.polytope.avoidance import multipliers
from guidance.close.polytope.nmpc import STEPS, Wall
from guidance.close.polytope.terms import Told, told_by
from guidance.close.polytope.walls import Water, room_alone_m, room_m
from guidance.close.trajectory import Trajectory
from guidance.planning import PlanningError, Proposal, Rounds, Situation
from guidance.safety import check
from nautical.geometry import Floats

MOST_TOLD = 5  # neighbours, which is all that a message holds
LOYALTY = 0.8  # of its cost: what a new manoeuvre must come under to replace one already begun
WRONG_SIDE = 20.0
HARD_PRESSED = 1.0


class Memory(NamedTuple):
    trajectory: Trajectory
    pressures: Mapping[int, float]  # on the wall of each MMSI


class Attempt(NamedTuple):
    trajectory: Trajectory
    walls: list[Wall]
    unsafe: bool
    cost: float


class PolytopePlanner:
    """DMPC-RCA."""

    rounds = Rounds(least=1, most=2, parallel=True, thrust=True)
    relaxed: ClassVar[bool] = True  # her own multipliers are free in the NMPC problem
    consensus: ClassVar[bool] = False  # and draw the neighbour's avoidance problem towards them

    def __init__(self) -> None:
        nmpc.problem()  # built now, so that the first request is not late

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        memory: Memory | None = last_round.consensus if last_round else situation.memory
        seed = seeds.continued(situation, STEPS, memory.trajectory if memory else None)
        ships = traffic.heeded(situation, seed.times)
        turn = Turn(situation, ships, memory.pressures if memory else {}, self.relaxed, self.consensus)
        best = turn.best(seed, may_explore=last_round is None)

        trajectory, hull = best.trajectory, situation.passage.vessel.hull
        walls = {her.ship.mmsi: wall for her, wall in zip(ships, best.walls, strict=True)}
        pressures = {mmsi: wall.pressure(trajectory.track, hull) for mmsi, wall in walls.items()}
        partners = [her.ship.mmsi for her in ships if her.ship.cooperates]
        partners.sort(key=lambda mmsi: walls[mmsi].room_m.min())
        terms = {mmsi: self._told(trajectory, walls[mmsi], pressures[mmsi]) for mmsi in partners[:MOST_TOLD]}
        plan = trajectory.plan(situation)
        settled = all(wall.room_m.min() > hull.beam_m for wall in best.walls)
        return Proposal(plan, plan.track, settled, Memory(trajectory, pressures), terms)

    def _told(self, trajectory: Trajectory, wall: Wall, pressure: float) -> Floats:
        sent = slice(None if self.consensus else 0)
        ours = multipliers(-wall.normals * np.exp(-1j * trajectory.heading))
        return Told(pressure, trajectory.times[sent], ours[sent]).packed(trajectory.times[0])


class BaselinePolytopePlanner(PolytopePlanner):
    """DMPC."""

    relaxed = False


class ConsensusPolytopePlanner(PolytopePlanner):
    """DMPC-RCA-C."""

    consensus = True


@dataclass(frozen=True)
class Turn:
    """One ship's part in one round."""

    situation: Situation
    ships: list[traffic.Heeded]
    pressures: Mapping[int, float]
    relaxed: bool
    consensus: bool

    def best(self, seed: Trajectory, may_explore: bool) -> Attempt:
        attempts = []
        with suppress(PlanningError):
            attempts.append(first := self._attempt(seed, alone=False))
            if first.unsafe:
                attempts.append(self._attempt(first.trajectory, alone=True))
        if all(each.unsafe for each in attempts) or (may_explore and self._worth_exploring(seed)):
            with suppress(PlanningError):
                rough = self._attempt(seeds.lawful(self.situation, STEPS), alone=True)
                fresh = self._attempt(rough.trajectory, alone=True)
                attempts += [each._replace(cost=each.cost / LOYALTY) for each in (rough, fresh)]
        if not attempts:
            raise PlanningError("the solver did not converge")
        return min(attempts, key=lambda each: (each.unsafe, each.cost))

    def _worth_exploring(self, seed: Trajectory) -> bool:
        passage = self.situation.passage
        cycle = math.floor(seed.times[0] / passage.scales.period_s) + passage.vessel.mmsi
        pressed = max(self.pressures.values(), default=0.0) > HARD_PRESSED
        return (pressed and cycle % seeds.EXPLORE_EVERY == 0) or seeds.worth_exploring(
            self.situation, seed, self.ships
        )

    def _attempt(self, seed: Trajectory, alone: bool) -> Attempt:
        situation = self.situation
        walls = [self._wall(seed, her, alone) for her in self.ships]
        trajectory, cost, _ = nmpc.solve(Course(situation, seed), walls, self.relaxed)
        unsafe = bool(self.ships) and not check(situation, trajectory.plan(situation)).passed
        cost += WRONG_SIDE * traffic.wrong_sides(situation, trajectory.track, self.ships)
        return Attempt(trajectory, walls, unsafe, cost)

    def _wall(self, seed: Trajectory, her: traffic.Heeded, alone: bool) -> Wall:
        passage = self.situation.passage
        told = told_by(her.ship, seed.times[0], passage.scales.period_s)
        hers = told.multipliers_at(seed.times) if self.consensus and told and len(told.times) else None
        water = Water.between(seed.track, passage.vessel.hull, her.track, her.ship.hull, her.gap_m, hers)
        pressure = self.pressures.get(her.ship.mmsi, 0.0)
        room = room_alone_m(water, her) if alone else room_m(water, her, told, pressure)
        room = np.where(her.when, room, np.inf)
        room[0] = np.inf
        return Wall(water.normals, water.edge_m - room, room)
