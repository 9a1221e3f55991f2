"""Scores of tracks that are laid down by hand."""

import numpy as np
import pytest

from tests.builders import NORTH, SOUTH, duty, meeting_document, scenario_of, ship_entry
from vaarweg.nautical.duties import Approach, Role, Side
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.vessel import Fix
from vaarweg.onboard.events import DutyTaken
from vaarweg.simulation.campaign.scoring import score
from vaarweg.simulation.campaign.set_up import Kind
from vaarweg.simulation.world.simulator import Run
from vaarweg.simulation.world.voyage import Voyage

TIMES = np.arange(300.0)


def scored(a, b, owed=None, document=None):
    """Each track is east, north and heading. `owed` is A's duty."""
    scenario, voyages = scenario_of(document or meeting_document()), []
    for passage, track in zip(scenario.passages, (a, b), strict=True):
        east, north, heading, _ = np.broadcast_arrays(*track, TIMES)
        states = list(map(Fix, TIMES, map(Point, east, north), heading, abs(np.gradient(north))))
        stations = [passage.line.locate(state.position) for state in states]
        voyages.append(Voyage(passage, True, True, states, stations, arrived=True))
    if owed:
        voyages[0].duties.append(DutyTaken(0.0, scenario.passages[1].vessel.mmsi, owed))
    return score(Run(scenario, tuple(voyages), 0, 0), Kind.MEETING)


def meeting(a_east_m, b_east_m, owed=None):
    return scored((a_east_m, 3 * TIMES - 450, NORTH), (b_east_m, 450 - 3 * TIMES, SOUTH), owed)


@pytest.mark.parametrize(
    ("a_east_m", "b_east_m", "flags"),
    [(15, -15, []), (15, 8, ["near_miss"]), (15, 9, ["contact"]), (28, -15, ["grounding"])],
)
def test_each_fault_is_found(a_east_m, b_east_m, flags):
    found = meeting(a_east_m, b_east_m)
    assert [key for key, value in found if value is True] == flags
    assert len(found.faults) == len(flags)
    assert found.clearance_m == pytest.approx(max(0, a_east_m - b_east_m - 6.6))


def test_model_boats_that_touch_and_part_between_two_seconds_have_had_contact():
    small = {"length_m": 1, "beam_m": 0.3}
    ships = [ship_entry("A", [[0, -450], [0, 250]], **small), ship_entry("B", [[0, 450], [0, -250]], **small)]
    tracks = (0, 3 * TIMES - 451.5, NORTH), (0, 451.5 - 3 * TIMES, SOUTH)
    assert scored(*tracks, document=meeting_document(ships=ships)).contact


@pytest.mark.parametrize(("b_waits_s", "stand_off"), [(60, True), (10, False)])
def test_it_is_a_stand_off_only_while_both_wait(b_waits_s, stand_off):
    a_m, b_m = (3 * (TIMES - np.clip(TIMES - 50, 0, waits_s)) for waits_s in (60, b_waits_s))
    assert scored((15, a_m - 450, NORTH), (-15, 450 - b_m, SOUTH)).stand_off == stand_off


@pytest.mark.parametrize(("a_east_m", "breaches"), [(15, 0), (-15, 1)])
def test_passing_on_the_other_side_than_was_ruled_is_a_breach(a_east_m, breaches):
    found = meeting(a_east_m, -a_east_m, duty(Role.MUTUAL, Approach.HEAD_ON, Side.PORT))
    assert (found.rulings, len(found.breaches)) == (1, breaches)


@pytest.mark.parametrize(("role", "breaches"), [(Role.GIVE_WAY, 1), (Role.STAND_ON, 0)])
def test_it_is_a_breach_when_the_ship_that_stands_on_has_to_slow(role, breaches):
    slowing_m = 3 * TIMES - 1.5 * np.clip(TIMES - 50, 0, 40)
    owed = duty(role, Approach.HEAD_ON, Side.PORT)
    assert len(scored((15, 3 * TIMES - 450, NORTH), (-15, 450 - slowing_m, SOUTH), owed).breaches) == breaches
