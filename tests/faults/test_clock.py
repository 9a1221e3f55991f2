"""A real daemon whose clock is wrong, and one whose skipper is gone."""

from tests.faults.rig import alarms, comes_to_rest, on_trial, oncoming
from vaarweg.interfaces.nmea.sentences import fields_of, sentence
from vaarweg.onboard.recording.reader import Recording
from vaarweg.onboard.service.daemon import Daemon
from vaarweg.simulation.results.replay import replay


def an_hour_slow(path, broker, clock):
    return Daemon(path, broker, lambda: clock() - 3600)


def undated(line):
    fields = fields_of(line)
    return sentence(*fields[:9], "", *fields[10:]) if fields[0] == "GPRMC" else line


@on_trial
async def test_a_wrong_clock_is_noticed_by_the_satellites(trial):
    async with trial.under_way(an_hour_slow):
        await trial.sail(22)
        assert alarms(trial) == {
            "clock": "Set the clock and restart Vaarweg: the clock is 60 minutes behind satellite time."
        }


@on_trial
async def test_a_wrong_clock_is_noticed_by_the_plans_that_are_refused(trial):
    trial.on_the_wire = lambda lines: list(map(undated, lines))
    async with trial.under_way(an_hour_slow):
        oncoming(trial, cooperates=True)
        await trial.sail(35)
        assert "60 minutes behind another ship's" in alarms(trial)["clock"]


@on_trial
async def test_a_ship_whose_skipper_does_not_answer_stops(trial):
    trial.tables["alarms"] = {"skipper_check": True, "skipper_check_s": 10}
    async with trial.under_way():
        await trial.sail(11)
        assert trial.daemon.respond("acknowledge").text == "Acknowledged: presence."
        await trial.sail(71)
        await comes_to_rest(trial)
        assert {each.name for each in trial.status.sounding} == {"unattended", "safe_stop"}
    again = replay(Recording(trial.folder / "voyages"))
    assert again.differing == 0 and again.orders > 900
