"""Fifteen minutes of the demo: each ruling against what the ships then did, judged from their true tracks."""

import math
from dataclasses import replace

import numpy as np
import pytest

from vaarweg.nautical.hulls import closest_approach
from vaarweg.simulation.demo.scene import load_scene
from vaarweg.simulation.world.simulator import Simulator

DURATION_S = 900


class Watched(Simulator):
    """Keeps what each ship listed, each second."""

    def __init__(self, scenario):
        super().__init__(scenario)
        self.listed, self.touching = [], []

    def _record(self):
        super()._record()
        for each in self._everyone:
            now_s, own = each.ship.state.time_s, each.passage.vessel
            if not (each.core and (decided := each.core.decided)):
                continue
            for ship in decided.situation.neighbours:
                if ship.duty:
                    self.listed.append((now_s, own.mmsi, ship.mmsi, ship.duty))
                    closest = closest_approach(decided.plan.track, own.hull, ship.track, ship.hull, now_s)
                    if not (closest.clearance_m or decided.awaits_room_from(ship, closest)):
                        self.touching.append((now_s, own.name, ship.mmsi, ship.duty.role))


@pytest.fixture(scope="module")
def demo():
    simulator = Watched(replace(load_scene(), duration_s=DURATION_S))
    tracks = {each.passage.vessel.mmsi: each.track for each in simulator.run().voyages}
    return simulator, tracks


def rulings(simulator):
    """Each with the first and the last second in which it was listed."""
    spans = []
    for now_s, own, other, duty in sorted(simulator.listed, key=lambda row: (row[1:3], row[0])):
        last = spans[-1] if spans else None
        if last and last[2:4] == [own, other] and last[4].agrees_with(duty) and now_s - last[1] < 2:
            last[1] = now_s
        else:
            spans.append([now_s, now_s, own, other, duty])
    return [(int(first), int(last), *rest) for first, last, *rest in spans]


def test_each_ruling_has_the_kind_and_the_side_of_what_followed(demo):
    simulator, tracks = demo
    checked = []
    for first_s, last_s, own, other, duty in rulings(simulator):
        ours, theirs = tracks[own], tracks[other]
        apart_m = ours.distances_to(theirs)
        k = first_s + int(apart_m[first_s : last_s + 1].argmin())
        ahead_m, aside_m = theirs.position(k).seen_from(ours.position(k), ours.heading[k])
        angle_deg = abs(math.degrees(math.remainder(theirs.heading[k] - ours.heading[k], math.tau)))
        case = first_s, last_s, own, other, duty.approach, round(angle_deg), round(ahead_m), round(aside_m)
        if k in (first_s, last_s) or apart_m[k] > 100:
            continue  # they did not meet under this ruling
        checked.append(duty.approach)
        if duty.approach != "crossing":
            assert angle_deg > 120 if duty.approach == "head_on" else angle_deg < 60, case
        if duty.other_on and abs(ahead_m) < abs(aside_m):
            assert aside_m * duty.other_on.sign > 0, case
    assert checked.count("head_on") >= 4 and len(set(checked)) >= 2


def test_an_encounter_ends_when_the_ships_have_passed(demo):
    simulator, tracks = demo
    for first_s, last_s, own, other, duty in rulings(simulator):
        apart_m = tracks[own].distances_to(tracks[other])[first_s : last_s + 1]
        if duty.approach != "overtaking" and apart_m.min() < 100:
            assert len(apart_m) - np.argmin(apart_m) < 45, (first_s, last_s, own, other, duty)


def test_no_encounter_shows_that_hulls_will_touch(demo):
    assert demo[0].touching == []
