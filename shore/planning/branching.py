"""A quick search of a small MILP: branch on whole disjunctions, over one LP that HiGHS keeps hot.

For a craft or two, HiGHS's own search spends longer on cuts at its root than this takes in all.
"""

import math
from functools import cache

import numpy as np

from vaarweg.nautical.geometry import Floats
from vaarweg.shore.planning.allocation import margins_m
from vaarweg.shore.planning.formulation import Formulation, Paths, Task
from vaarweg.shore.planning.hazards import PADDING_M
from vaarweg.shore.planning.highs import GAP, Relaxation

_ENOUGH_LPS = 1000  # once there is a plan
_MOST_LPS = 3000


def branch(task: Task, split: Floats, to_beat: float = math.inf) -> Paths | None:
    """The best paths found depth first. The search is cut short, so None proves nothing."""
    model, margins = Formulation(task), margins_m(task, split)
    relaxation = Relaxation(model.program)

    @cache
    def beyond(hazard: int, moment: int, face: int) -> set[int]:
        now, offset = model.gap(hazard, moment, face)
        before, offset_before = model.gap(hazard, moment - 1, face)
        return {
            relaxation.switchable_row(now, offset + margins[hazard, moment]),
            relaxation.switchable_row(before, offset_before),
        }

    best, solved = None, 0
    stack: list[tuple[set[int], Floats, float]] = []
    children: list[set[int]] = [set()]
    while solved < (_MOST_LPS if math.isinf(to_beat) else _ENOUGH_LPS):
        nodes = [(rows, *found) for rows in children if (found := relaxation.solve(rows, task.deadline_s))]
        stack += sorted(nodes, key=lambda node: -node[2])
        solved, children = solved + len(children), []
        if not stack:
            break
        rows, values, cost = stack.pop()
        if cost >= (1 - GAP) * to_beat:
            continue
        paths = model.paths(values, cost)
        gaps = task.hazards.raw_gaps_m(paths.positions_m)
        shortfalls = np.maximum(margins[:, 1:, None] - gaps[:, 1:], -gaps[:, :-1]).min(axis=2)
        if shortfalls.max() < PADDING_M / 2:
            best, to_beat = paths, cost
        else:
            hazard, leg = divmod(int(shortfalls.argmax()), task.problem.steps)
            children = [rows | beyond(hazard, leg + 1, face) for face in range(task.hazards.faces[hazard])]
    return best
