"""The MILP of some crafts: double integrators that stay beyond one face of each hazard."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.shore.planning.hazards import NOBODY, Hazards, sigmas_for, tail
from vaarweg.shore.planning.highs import LinearProgram, Terms
from vaarweg.shore.planning.problem import Craft, FleetProblem

# Speed and thrust stay inside octagons drawn within their true circles.
_THRUSTS = [(round(math.cos(k * math.pi / 4), 12), round(math.sin(k * math.pi / 4), 12)) for k in range(8)]
_SPEED_FACES = [(math.cos((k + 0.5) * math.pi / 4), math.sin((k + 0.5) * math.pi / 4)) for k in range(4)]
_CHORD_SIGMAS = 0.1
_CHORDS = 40


@dataclass(frozen=True, eq=False)
class Paths:
    """Arrays for the whole fleet, with the cost of those crafts that were planned."""

    positions_m: Floats
    velocities_mps: Floats
    cost: float


@dataclass(frozen=True, eq=False)
class Task:
    problem: FleetProblem
    crafts: tuple[int, ...]
    hazards: Hazards
    around: Paths  # any other craft in the hazards is a temporal obstacle that follows these
    deadline_s: float


class Formulation:
    def __init__(self, task: Task) -> None:
        self._task = task
        self.program = LinearProgram()
        self._states = {craft: self._add_motion(task.problem.crafts[craft]) for craft in task.crafts}
        self._choices: dict[tuple[int, int], dict[int, int]] = {}
        self._shares: list[int] = []
        self._impossible = False
        self._least_m, self._most_m = _reachable_gaps_m(task)

    def avoid(self, hazard: int, moment: int, margin_m: float, side: int | None = None) -> None:
        """Be `margin_m` beyond one face at this moment, and beyond that same face a step before."""
        self._add_disjunction(hazard, moment, margin_m, margin_m, [], side)

    def avoid_at_a_price(self, hazard: int, moment: int, budget: float) -> None:
        """Let the solver choose the margin, and pay for it along chords that lie above the Gaussian tail."""
        knots = sigmas_for(np.array([budget])) + _CHORD_SIGMAS * np.arange(_CHORDS + 1)
        sigmas, share = self.program.column(knots[0], knots[-1]), self.program.column(0.0)
        for (near, dear), (_, cheap) in pairwise(zip(knots, tail(knots) / budget, strict=True)):
            slope = (dear - cheap) / _CHORD_SIGMAS
            self.program.row([(share, 1.0), (sigmas, slope)], low=dear + slope * near)
        self._shares.append(share)
        self.program.row([(share, 1.0) for share in self._shares], high=1.0)
        sigma_m = self._task.hazards.sigmas_m[hazard, moment]
        self._add_disjunction(hazard, moment, 0.0, knots[-1] * sigma_m, [(sigmas, -sigma_m)], None)

    def solve(self, warm: Paths | None = None) -> Paths | None:
        task = self._task
        hint: dict[int, float] = {}
        if warm and self._choices:
            sides = task.hazards.gaps_m(warm.positions_m).argmax(axis=2)
            for place, choices in self._choices.items():
                hint |= {column: float(face == sides[place]) for face, column in choices.items()}
        found = None if self._impossible else self.program.solve(task.deadline_s, hint)
        return self.paths(*found) if found else None

    def paths(self, values: Floats, cost: float) -> Paths:
        task = self._task
        positions, velocities = task.around.positions_m.copy(), task.around.velocities_mps.copy()
        for craft, states in self._states.items():
            positions[craft], velocities[craft] = np.hsplit(values[states], 2)
        return Paths(positions, velocities, cost)

    def gap(self, hazard: int, moment: int, face: int) -> tuple[Terms, float]:
        """The gap to a face is the sum of these terms, minus this offset."""
        hazards = self._task.hazards
        normal, offset = hazards.normals[hazard, face], hazards.offsets_m[hazard, face]
        terms: Terms = []
        for craft, sign in ((int(hazards.craft[hazard]), 1.0), (int(hazards.other[hazard]), -1.0)):
            if craft in self._states:
                terms += zip(self._states[craft][moment][:2], sign * normal, strict=True)
            elif craft != NOBODY:
                offset -= sign * normal @ self._task.around.positions_m[craft, moment]
        return terms, offset

    def _add_motion(self, craft: Craft) -> list[list[int]]:
        """The columns of east, north and their rates, by moment. The cost is the change of velocity."""
        program, steps, step_s = self.program, self._task.problem.steps, self._task.problem.step_s
        first, last = ([program.column(x, x) for x in (*end, 0.0, 0.0)] for end in (craft.start, craft.goal))
        states = [first, *([program.column() for _ in range(4)] for _ in range(steps - 1)), last]
        top_mps = craft.max_speed_mps * math.cos(math.pi / 8)
        for before, after in pairwise(states):
            pushes = [program.column(0.0, cost=1.0) for _ in _THRUSTS]
            program.row([(push, 1.0) for push in pushes], high=craft.max_accel_mps2 * step_s)
            for axis, rate in ((0, 2), (1, 3)):
                thrust = [(push, way[axis]) for push, way in zip(pushes, _THRUSTS, strict=True) if way[axis]]
                program.row([(before[rate], 1.0), *thrust, (after[rate], -1.0)], 0.0, 0.0)
                run = [(before[rate], step_s / 2), (after[rate], step_s / 2)]
                program.row([(before[axis], 1.0), *run, (after[axis], -1.0)], 0.0, 0.0)
            for face in _SPEED_FACES:
                program.row(zip(after[2:], face, strict=True), -top_mps, top_mps)
        return states

    def _add_disjunction(
        self, hazard: int, moment: int, margin_m: float, widest_m: float, priced: Terms, side: int | None
    ) -> None:
        least, most = self._least_m[hazard], self._most_m[hazard]
        faces = range(self._task.hazards.faces[hazard]) if side is None else [side]
        if any(least[moment, face] >= widest_m and least[moment - 1, face] >= 0 for face in faces):
            return
        if side is None:
            faces = [face for face in faces if most[moment, face] >= margin_m and most[moment - 1, face] >= 0]
        self._impossible |= not faces
        choices = {face: self.program.binary() for face in faces} if len(faces) > 1 else {}
        if choices:
            self._choices[hazard, moment] = choices
            self.program.row([(choice, 1.0) for choice in choices.values()], 1.0, 1.0)
        for face in faces:
            for when, margin, widest, extra in ((moment, margin_m, widest_m, priced), (moment - 1, 0, 0, [])):
                big_m = widest - least[when, face]
                if big_m > 0:
                    terms, offset = self.gap(hazard, when, face)
                    if choices:
                        terms.append((choices[face], -big_m))
                        offset -= big_m
                    self.program.row(terms + extra, low=offset + margin)


def _reachable_gaps_m(task: Task) -> tuple[Floats, Floats]:
    """The least and most gap by [hazard, moment, face] that speed and basin allow, for a tight big-M."""
    problem, hazards = task.problem, task.hazards
    ends = np.array([[craft.start, craft.goal] for craft in problem.crafts], dtype=float)
    speeds = np.array([craft.max_speed_mps for craft in problem.crafts])
    runs = speeds[:, None] * problem.step_s * np.maximum(np.arange(problem.steps + 1) - 0.5, 0.0)

    def least(normals: Floats) -> Floats:
        total = np.zeros((len(normals), problem.steps + 1, normals.shape[1]))
        for crafts, ways in ((hazards.craft, normals), (hazards.other, -normals)):
            along, run = ways.swapaxes(1, 2), runs[crafts, :, None]
            from_ends = np.maximum(ends[crafts, :1] @ along - run, ends[crafts, 1:] @ along - run[:, ::-1])
            # A craft's own walls keep it in the basin, so they cannot rely on it.
            basin = np.where(hazards.faces[:, None] > 1, (problem.basin @ along).min(axis=1), -np.inf)
            free = np.maximum(from_ends, basin[:, None])
            fixed = task.around.positions_m[crafts] @ along
            gaps = np.where(np.isin(crafts, task.crafts)[:, None, None], free, fixed)
            total += gaps * (crafts != NOBODY)[:, None, None]
        return total

    offsets = hazards.offsets_m[:, None]
    return least(hazards.normals) - offsets, -least(-hazards.normals) - offsets
