from dataclasses import replace

import numpy as np
import pytest

from tests.builders import BARGE, NORTH, canal, fallback, passage, situation, straight
from vaarweg.guidance.planners.flocking.leader import leader_offsets_m
from vaarweg.guidance.planners.unsolved import undisturbed
from vaarweg.guidance.planning import Mate, Neighbour
from vaarweg.nautical.hulls import Hull

BEAM_M = BARGE.hull.beam_m
ALONE = situation(passage(((0, -600), (0, 1500)), canal(300)))


def among(*places, mate=None, speed_mps=3.0):
    """Buoys, and perhaps a convoy ship abreast."""
    ships = [
        Neighbour(-k, Hull(2.0, 2.0), straight(place, NORTH, 0.0, ALONE.times), obstacle=True)
        for k, place in enumerate(places, 1)
    ]
    if mate:
        ships.append(Neighbour(2, BARGE.hull, straight((-20, -600), NORTH, 3.0, ALONE.times), mate=mate))
    now = replace(ALONE, fix=replace(ALONE.fix, speed_mps=speed_mps))
    return replace(now, neighbours=tuple(ships), previous=undisturbed(now).plan)


FOLLOWER, LEADER = Mate(1, False, 10.0), Mate(0, True, np.inf)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_leader_leaves_room_for_a_follower_between_itself_and_a_buoy(side):
    offsets_m = leader_offsets_m(among((-5 * side, -200), mate=FOLLOWER))
    assert 5 + (side * offsets_m).max() - BEAM_M / 2 > (0.75 + 1 + 0.9) * BEAM_M
    assert offsets_m[0] == offsets_m[-1] == 0


def test_between_two_buoys_the_ship_takes_the_middle():
    assert leader_offsets_m(among((-10, -200), (20, -200), mate=FOLLOWER)).max() == pytest.approx(5)


@pytest.mark.parametrize("mate", [None, LEADER])
def test_a_ship_alone_and_a_follower_ask_no_such_room(mate):
    assert not leader_offsets_m(among((-5, -200), mate=mate)).any()


def test_stopped_before_a_buoy_that_is_in_the_margin_a_ship_edges_past_it():
    buoy = (-0.9 * BEAM_M, -600 + 0.9 * BARGE.hull.length_m)
    wall = [(east_m, -380) for east_m in range(-60, 61, 15)]  # so that no plan at speed is clear
    stopped = among(buoy, *wall, speed_mps=0.0)
    plan, verdict = fallback(replace(stopped, previous=None))
    assert verdict.passed
    assert plan.track.north[-1] > buoy[1]
