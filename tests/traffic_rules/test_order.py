from tests.builders import NORTH, duty, intention, straight
from vaarweg.nautical.duties import Approach, Role
from vaarweg.traffic_rules.order import concessions, deadlocked_with, decides_first


def fleet(tonnes, gives_way, overtakes=()):
    duties = {mmsi: {} for mmsi in tonnes}
    for pair in (*gives_way, *overtakes):
        owed = duty(approach=Approach.OVERTAKING if pair in overtakes else Approach.CROSSING)
        duties[pair[0]][pair[1]], duties[pair[1]][pair[0]] = owed, owed.mirrored()
    track = straight((0, 0), NORTH)
    return {mmsi: intention(mmsi, track, displacement_t=t, duties=duties[mmsi]) for mmsi, t in tonnes.items()}


def conceded(ships):
    found = {mmsi: concessions(own, deadlocked_with(own, ships.values())) for mmsi, own in ships.items()}
    return {mmsi: to for mmsi, to in found.items() if to}


def test_the_ship_that_gives_way_decides_first():
    ships = fleet({1: 900, 2: 100}, [(1, 2)])
    assert decides_first(ships[1], ships[2])
    assert not decides_first(ships[2], ships[1])


def test_when_both_must_act_the_lighter_decides_first():
    track = straight((0, 0), NORTH)
    heavy = intention(1, track, displacement_t=900, duties={2: duty(Role.MUTUAL)})
    light = intention(2, track, displacement_t=100, duties={1: duty(Role.MUTUAL)})
    assert decides_first(light, heavy)
    assert not decides_first(heavy, light)


def test_a_chain_is_no_deadlock():
    ships = fleet({1: 5, 2: 6, 3: 7}, [(1, 2), (2, 3)])
    assert all(not deadlocked_with(own, ships.values()) for own in ships.values())


def test_only_the_lightest_of_a_ring_concedes_and_a_lighter_bystander_does_not():
    ships = fleet({1: 900, 2: 300, 3: 800, 4: 700, 5: 10}, [(1, 2), (2, 3), (3, 4), (4, 1), (5, 1)])
    assert conceded(ships) == {2: [1]}


def test_ships_of_one_weight_are_told_apart_by_mmsi():
    assert conceded(fleet({7: 500, 8: 500, 9: 500}, [(7, 8), (8, 9), (9, 7)])) == {7: [9]}


def test_a_ship_cannot_concede_to_one_astern_so_the_next_lightest_does():
    assert conceded(fleet({1: 10, 2: 500, 3: 900}, [(1, 2), (2, 3)], overtakes=[(3, 1)])) == {2: [1]}
