"""Visser's distributed MPC with true hulls (Algorithms 1 and 2), in its three variants."""

from collections.abc import Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from vaarweg.guidance.planners.close import seeds, traffic
from vaarweg.guidance.planners.close.polytope import nmpc
from vaarweg.guidance.planners.close.polytope.avoidance import multipliers
from vaarweg.guidance.planners.close.polytope.round import Attempt, PolytopeRound, Variant
from vaarweg.guidance.planners.close.polytope.stand_off import Parting, parting
from vaarweg.guidance.planners.close.polytope.terms import Told
from vaarweg.guidance.planners.close.trajectory import Trajectory
from vaarweg.guidance.planning import Proposal, Rounds, Situation
from vaarweg.nautical.geometry import Floats


class Memory(NamedTuple):
    trajectory: Trajectory
    pressures: Mapping[int, float]  # on the wall of each MMSI
    parting: Parting | None


class PolytopePlanner:
    """DMPC-RCA."""

    rounds = Rounds(least=1, most=2, parallel=True, thrust=True)
    variant: ClassVar[Variant] = Variant(relaxed=True, consensus=False)

    def __init__(self) -> None:
        nmpc.problem()  # built now, so that the first request is not late

    def propose(self, situation: Situation, last_round: Proposal | None) -> Proposal:
        memory: Memory | None = last_round.consensus if last_round else situation.memory
        seed = seeds.continued(situation, nmpc.STEPS, memory.trajectory if memory else None)
        ships = traffic.near_ships(situation, seed.times)
        aside = parting(situation, ships, memory.parting if memory else None)
        turn = PolytopeRound(self.variant, situation, ships, memory.pressures if memory else {}, aside)
        best = turn.best(seed, may_explore=last_round is None)

        room_m = {mmsi: wall.room_m.min() for mmsi, wall in best.walls.items()}
        cooperating = (ship.mmsi for ship in situation.neighbours if ship.cooperates)
        partners = sorted(cooperating, key=room_m.__getitem__)
        terms = {mmsi: self._terms(best, mmsi) for mmsi in partners[: traffic.MOST_PARTNERS]}
        settled = all(each > situation.passage.vessel.hull.beam_m for each in room_m.values())
        plan = best.trajectory.plan(situation)
        return Proposal(plan, plan.track, settled, Memory(best.trajectory, best.pressures, aside), terms)

    def _terms(self, best: Attempt, mmsi: int) -> Floats:
        times, sent = best.trajectory.times, slice(None if self.variant.consensus else 0)
        ours = multipliers(-best.walls[mmsi].normals * np.exp(-1j * best.trajectory.heading))
        return Told(best.pressures[mmsi], times[sent], ours[sent]).packed(times[0])


class BaselinePolytopePlanner(PolytopePlanner):
    """DMPC."""

    variant = Variant(relaxed=False, consensus=False)


class ConsensusPolytopePlanner(PolytopePlanner):
    """DMPC-RCA-C."""

    variant = Variant(relaxed=True, consensus=True)
