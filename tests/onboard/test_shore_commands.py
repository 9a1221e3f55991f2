import pytest

from tests.builders import SOUTH, canal, passage
from tests.sea import Sea
from vaarweg.onboard.events import Action, Command, Decision, Level, Mode, Reply, Source, SpeedLimit
from vaarweg.onboard.recording.records import KINDS, from_json, to_json


def limit(sea, speed_mps):
    sea.tell(SpeedLimit(sea.ship.state.time_s, speed_mps, "watch"))
    return sea.all(Reply)[-1]


def from_shore(sea, action):
    sea.tell(Command(sea.ship.state.time_s, action, "watch"))
    return sea.all(Reply)[-1]


def test_a_limit_slows_the_ship_and_its_plan_until_lifted():
    sea = Sea()
    assert limit(sea, 1.5).accepted
    assert sea.sail(80).ship.state.speed_mps == pytest.approx(1.5, abs=0.02)
    assert sea.all(Decision)[-1].plan.speeds_mps.max() < 1.53
    alarm = sea.supervisor.panel.active["shore"]
    assert alarm.text == "Ask the shore: watch has limited the speed to 1.50 m/s."
    assert limit(sea, None).accepted
    assert sea.sail(90).ship.state.speed_mps == pytest.approx(3.0, abs=0.02) and sea.alarms == {}


def test_the_optimiser_keeps_a_limit_while_avoiding_a_ship():
    sea = Sea(passage())
    limit(sea, 1.5)
    sea.sail(70).meet((20, 0), SOUTH).sail(20)
    solved = [each for each in sea.all(Decision) if each.source is Source.OPTIMISER]
    assert solved and max(each.plan.speeds_mps.max() for each in solved) < 1.56


def test_a_limit_never_lets_a_current_carry_the_ship_astern():
    sea = Sea(passage(waterway=canal(current_mps=-1.2)))
    assert limit(sea, 0.7).accepted
    assert sea.sail(120).ship.state.speed_mps == pytest.approx(1.2, abs=0.03)


@pytest.mark.parametrize(
    ("sea", "speed_mps"), [({"throttle": False}, 2.0), ({"engaged": False}, 2.0), ({}, 0.1)]
)
def test_a_limit_that_the_ship_cannot_keep_is_refused(sea, speed_mps):
    sea = Sea(**sea)
    assert not limit(sea, speed_mps).accepted and sea.supervisor.speed_limit_mps is None


def test_a_limit_outlasts_a_stop_from_shore_but_not_a_command_aboard():
    sea = Sea()
    limit(sea, 2.0)
    from_shore(sea, Action.STOP)
    assert sea.sail(1).supervisor.panel.active["shore"].text == "Ask the shore: watch has stopped the ship."
    from_shore(sea, Action.ENGAGE)
    assert (sea.mode, sea.supervisor.speed_limit_mps) == (Mode.ENGAGED, 2.0)
    sea.command(Action.ENGAGE)
    assert sea.supervisor.speed_limit_mps is None


def test_a_hand_back_from_shore_raises_an_alarm_aboard_that_the_shore_cannot_silence():
    sea = Sea()
    assert from_shore(sea, Action.DISENGAGE).accepted
    assert not from_shore(sea, Action.DISENGAGE).accepted
    assert (sea.sail(2).mode, sea.alarms) == (Mode.ADVISORY, {"handed_back": Level.ALARM})
    sea.command(Action.DISENGAGE)
    assert sea.sail(1).alarms == {}


def test_a_stop_from_shore_does_not_clear_the_alarm_of_a_fault():
    sea = Sea().sail(1, fix=None, has_position=False)
    assert from_shore(sea, Action.STOP).accepted
    assert sea.sail(1).alarms["safe_stop"] is Level.ALARM


@pytest.mark.parametrize("command", [SpeedLimit(1.0, 2.0, "watch"), Command(1.0, Action.STOP, "watch")])
def test_the_recording_keeps_who_gave_a_command(command):
    assert from_json(KINDS[type(command)], to_json(command)) == command
