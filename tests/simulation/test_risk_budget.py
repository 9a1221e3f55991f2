import pytest

from tests.builders import meeting_document, sailed, scenario_of
from vaarweg.config.errors import InputError
from vaarweg.onboard.recording.records import from_json, to_json
from vaarweg.simulation.benchmarks.aboard_risk import BUDGET, noisy_meeting, sail


def budgeted(budget, **accuracy):
    document = meeting_document(duration_s=10)
    document["ships"][0] |= {"risk_budget": budget, "accuracy": accuracy}
    return scenario_of(document)


@pytest.mark.parametrize("budget", [0, 0.5, -0.1, 2])
def test_a_budget_out_of_range_is_refused(budget):
    with pytest.raises(InputError, match=r"risk_budget.*above 0 and below 0\.5"):
        budgeted(budget)


def test_overspending_raises_an_alarm_and_is_in_the_summary():
    _, summary = sailed(budgeted(0.001, own_position_m=30))
    assert summary.ships[0].risk.cycles_over > 0
    assert summary.ships[1].risk is None
    assert any("The budget is 0.001" in notice.text for notice in summary.notices)


def test_the_risk_spent_survives_a_recording():
    run, _ = sailed(budgeted(0.001))
    decision = run.voyages[0].decisions[-1]
    assert from_json("decision", to_json(decision)).risk.own[-1].along_m == decision.risk.own[-1].along_m > 1


def test_a_budget_holds_in_a_noisy_crossing_that_exceeds_it_without():
    without, within = (sail(noisy_meeting("crossing", budget))[0] for budget in (None, BUDGET))
    assert within.worst_rate <= BUDGET < without.worst_rate
    assert within.contacts == 0
