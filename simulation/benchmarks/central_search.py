"""The cost of all ships' manoeuvres together, and the search for the cheapest combination.

It is the sum of what `Prediction.score` gives each ship, with the others on their own part of the
combination. That splits into a cost for each ship alone and a table for each pair.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vaarweg.guidance.guard.check import severity
from vaarweg.guidance.planners.mpc import costs
from vaarweg.guidance.planners.mpc.domains import ClosePasses, Domains
from vaarweg.guidance.planners.mpc.manoeuvres import Manoeuvres
from vaarweg.guidance.planners.mpc.prediction import DISCOUNTS, Prediction
from vaarweg.guidance.planning import Situation
from vaarweg.nautical.geometry import Floats
from vaarweg.nautical.tracks import Track

BEAM_WIDTH = 400  # partial combinations that the search keeps


class JointCosts(NamedTuple):
    """In seconds of delay. Ships are known by their MMSI."""

    alone: Mapping[int, Floats]  # [manoeuvre]
    pairs: Mapping[tuple[int, int], Floats]  # to the first ship: [its manoeuvre, the other's]

    def of(self, choice: Mapping[int, int]) -> float:
        alone = sum(cost[choice[ship]] for ship, cost in self.alone.items())
        return float(alone + sum(table[choice[a], choice[b]] for (a, b), table in self.pairs.items()))


def among(situation: Situation, tracks: Mapping[int, Track]) -> Situation:
    """With the neighbours on these tracks."""
    ships = (
        replace(ship, track=track, proposal=track) if (track := tracks.get(ship.mmsi)) else ship
        for ship in situation.neighbours
    )
    return replace(situation, neighbours=tuple(ships))


def joint_costs(fleet: Mapping[int, Prediction], options: Mapping[int, Manoeuvres]) -> JointCosts:
    tracks = {ship: [each.plan(k).track for k in range(len(each.east))] for ship, each in options.items()}
    alone, pairs = {}, {}
    for own, prediction in fleet.items():
        situation, manoeuvres = prediction.situation, options[own]
        scores, inside = prediction.score(manoeuvres), [ship.mmsi in fleet for ship in situation.neighbours]
        each_ship = _by_neighbour(prediction, manoeuvres, scores.close_passes, len(inside))
        alone[own] = scores.total - each_ship[:, inside].sum(axis=1)
        # Each manoeuvre of another ship is one more neighbour, under the duty towards that ship.
        others = [ship for ship in situation.neighbours if ship.mmsi in fleet]
        variants = tuple(replace(ship, track=t, proposal=t) for ship in others for t in tracks[ship.mmsi])
        near = Domains(replace(situation, neighbours=variants)).near(manoeuvres)
        table, first = _by_neighbour(prediction, manoeuvres, near, len(variants)), 0
        for ship in others:
            pairs[own, ship.mmsi] = table[:, first : (first := first + len(tracks[ship.mmsi]))]
    return JointCosts(alone, pairs)


def _by_neighbour(prediction: Prediction, manoeuvres: Manoeuvres, near: ClosePasses, ships: int) -> Floats:
    """What each neighbour adds to the score, as [manoeuvre, neighbour]."""
    passage, times = prediction.passage, prediction.situation.times
    tuning, cases = passage.tuning, (near.manoeuvre, near.ship)
    harm = severity(manoeuvres.speeds_mps / passage.vessel.speed_mps, (times - times[0]) / tuning.horizon_s)
    risk = prediction.weights.risk * near.risk_weight * costs.risk(np, near.ahead, near.aside)
    summed, too_close, wrong_side = np.zeros((3, len(manoeuvres.east), ships))
    np.add.at(summed, cases, (risk + costs.intrusion(np, near.beams_short)) * DISCOUNTS[near.moment])
    np.maximum.at(too_close, cases, near.too_close * harm[near.manoeuvre, near.moment])
    np.maximum.at(wrong_side, cases, near.wrong_side_cost + near.cornered)
    return np.asarray(tuning.step_s * summed + tuning.horizon_s * (4 * too_close + wrong_side))


def cheapest(joint: JointCosts) -> dict[int, int]:
    """A manoeuvre for each ship, by a beam search. It never costs more than the first of each."""
    ships = list(joint.alone)
    chosen, spent = np.zeros((1, 0), int), np.zeros(1)
    to_come: Sequence[Floats] = [joint.alone[ship][None] for ship in ships]  # given what has been chosen
    for depth, ship in enumerate(ships):
        totals = spent[:, None] + to_come[0]
        later = [
            cost[:, None] + _both_ways(joint, ship, other)
            for other, cost in zip(ships[depth + 1 :], to_come[1:], strict=True)
        ]
        bounds = totals + sum(cost.min(axis=2) for cost in later)
        parent, option = np.divmod(np.argsort(bounds, axis=None, kind="stable")[:BEAM_WIDTH], totals.shape[1])
        chosen, spent = np.column_stack((chosen[parent], option)), totals[parent, option]
        to_come = [cost[parent, option] for cost in later]
    return min(dict.fromkeys(ships, 0), dict(zip(ships, chosen[0].tolist(), strict=True)), key=joint.of)


def _both_ways(joint: JointCosts, one: int, other: int) -> Floats:
    none = np.zeros((len(joint.alone[one]), len(joint.alone[other])))
    return joint.pairs.get((one, other), none) + joint.pairs.get((other, one), none.T).T
