"""Each manoeuvre is explained by the constraint that bound, with who steered."""

from itertools import pairwise

import pytest

from tests.builders import example, meeting_document, sailed, scenario_of
from vaarweg.simulation.world.simulator import Simulator


def test_a_wait_at_a_narrows_is_laid_to_its_article_and_the_other_ship():
    run, summary = example("narrows")
    slowing = next(each for each in summary.manoeuvres if each.move == "slow")
    assert (slowing.ship, slowing.other, slowing.constraint) == ("Brandgans", "Aalscholver", "StopBefore")
    assert slowing.reason.startswith("BPR 6.07(5): ")
    assert f"slows to {run.voyages[1].speeds_mps.min():.1f} m/s" in slowing.text
    for ship, voyage in zip(summary.ships, run.voyages, strict=True):
        assert (ship.steered[0].from_s, ship.steered[-1].to_s) == (0, voyage.states[-1].time_s)
        assert all(a.to_s == b.from_s and a.by != b.by for a, b in pairwise(ship.steered))


def test_a_ship_alone_makes_no_manoeuvre_and_needs_no_planner():
    document = meeting_document()
    _, summary = sailed(scenario_of(document | {"ships": document["ships"][:1]}))
    assert summary.manoeuvres == []
    assert [each.by for each in summary.ships[0].steered] == ["route"]


def test_until_it_is_engaged_a_person_steers_and_a_manoeuvre_is_advice(monkeypatch):
    engage = Simulator._engage
    monkeypatch.setattr(Simulator, "_engage", lambda self, x: x.ship.state.time_s < 100 or engage(self, x))
    _, summary = sailed(scenario_of(meeting_document(duration_s=130)))
    first, *later = summary.ships[1].steered
    assert (first.by, first.to_s) == ("person", pytest.approx(100, abs=1))
    assert later and "person" not in {each.by for each in later}
    _, summary = sailed(scenario_of(meeting_document(duration_s=90)))
    assert "B is advised to keep to starboard for A." in [each.text for each in summary.manoeuvres]
