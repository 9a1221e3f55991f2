"""What sounds, the check that the skipper is there, and the clock."""

from datetime import UTC, datetime

import pytest

from tests.sea import Sea
from vaarweg.interfaces.mavlink.decoder import MavlinkDecoder
from vaarweg.interfaces.mavlink.dialect import Codec
from vaarweg.interfaces.nmea.sentences import sentence
from vaarweg.interfaces.nmea.times import utc_in
from vaarweg.interfaces.sources import SatelliteTime
from vaarweg.onboard.events import Action, Command, Mode, Reply
from vaarweg.onboard.service.clock_watch import ClockWatch
from vaarweg.onboard.service.helm_memory import MAY_HAVE_STEERED, HelmMemory
from vaarweg.onboard.supervision.alarms import KINDS, AlarmPanel
from vaarweg.simulation.sea_trial.trial import ORIGIN

NOON_S = datetime(2026, 3, 23, 12, 35, 19, tzinfo=UTC).timestamp()


def show(panel, now_s, *names):
    list(panel.update(now_s, dict.fromkeys(names, "why")))
    return [(each.name, each.active) for each in panel.shown], panel.unacknowledged


def test_an_alarm_sounds_beyond_its_cause_a_warning_with_it_and_a_caution_never():
    panel = AlarmPanel()
    listed, sounding = show(panel, 0, "recorder", "ais", "handed_back")
    assert listed == [("handed_back", True), ("ais", True), ("recorder", True)]
    assert sounding == ["handed_back", "ais"]
    assert show(panel, 5, "recorder") == ([("recorder", True), ("handed_back", False)], ["handed_back"])
    assert panel.acknowledge() == ["handed_back"]
    assert show(panel, 6) == ([], [])


def test_an_acknowledged_alarm_stays_listed_and_sounds_when_it_is_raised_again():
    panel = AlarmPanel()
    show(panel, 0, "safe_stop", "ais")
    panel.acknowledge("safe_stop")
    assert show(panel, 1, "safe_stop", "ais") == ([("safe_stop", True), ("ais", True)], ["ais"])
    assert show(panel, 5) == ([], [])
    assert show(panel, 6, "safe_stop") == ([("safe_stop", True)], ["safe_stop"])


def test_no_two_alarms_share_a_number_and_the_manual_has_each(pytestconfig):
    page = (pytestconfig.rootpath / "docs" / "alarms.md").read_text(encoding="utf-8")
    assert len({kind.number for kind in KINDS.values()}) == len(KINDS)
    assert [name for name, kind in KINDS.items() if f"| {kind.number} | `{name}` |" not in page] == []


def test_only_someone_aboard_silences_the_ship():
    sea = Sea().sail(1, overridden=True)
    sea.tell(Command(2.0, Action.ACKNOWLEDGE, "Watch"))
    assert (sea.all(Reply)[-1].accepted, sea.supervisor.panel.unacknowledged) == (False, ["handed_back"])
    assert sea.command(Action.ACKNOWLEDGE) == Reply(True, "Acknowledged: handed_back.")
    assert (list(sea.sail(1).alarms), sea.supervisor.panel.unacknowledged) == (["handed_back"], [])
    assert sea.mode is Mode.ADVISORY


@pytest.mark.parametrize("throttle", [True, False])
def test_an_unanswered_check_warns_then_alarms_then_stops_the_ship(throttle):
    sea = Sea(throttle=throttle, presence_s=10)
    assert sea.sail(10).alarms == {}
    assert sea.sail(1).alarms == {"presence": "warning"}
    assert sea.sail(30).alarms == {"unattended": "alarm"}
    assert sea.sail(29).mode is Mode.ENGAGED
    assert sea.sail(1).mode is Mode.SAFE_STOP  # never handed to a helm where nobody stands
    sea.tell(Command(sea.ship.state.time_s, Action.ENGAGE, "Watch"))
    assert sea.all(Reply)[-1] == Reply(False, "Not engaged: nobody has answered the skipper check.")
    sea.command(Action.ACKNOWLEDGE)
    assert ("unattended" in sea.sail(1).alarms, sea.mode) == (False, Mode.SAFE_STOP)
    assert sea.command(Action.ENGAGE).accepted


@pytest.mark.parametrize("action", Action)
def test_any_command_aboard_is_a_sign_of_life(action):
    sea = Sea(presence_s=10).sail(8)
    sea.command(action)
    assert "presence" not in sea.sail(10).alarms
    assert "presence" in sea.sail(1).alarms


def test_a_ship_at_rest_is_not_asked():
    sea = Sea(engaged=False, presence_s=10)
    sea.uncharted_mps = -10
    assert sea.sail(15).alarms == {}


@pytest.mark.parametrize(
    ("fields", "utc_s"),
    [
        ("GNRMC,123519.25,A,5200.0,N,00500.0,E,2.4,84.4,230326,,,A", NOON_S),
        ("GPZDA,123519.00,23,03,2026,-02,00", NOON_S),
        ("GNRMC,123519.25,V,,,,,,,060180,,,N", None),
        ("GPRMC,123519,A,5200.0,N,00500.0,E,2.4,84.4,,,", None),
        ("GPZDA,,,,,,", None),
        ("GPZDA,256161,31,02,2026,,", None),
        ("PGRMC,123519,A,5200.0,N,00500.0,E,2.4,84.4,230326,,", None),
    ],
)
def test_the_time_in_a_sentence(fields, utc_s):
    assert utc_in(sentence(fields)) == utc_s


def test_the_time_of_a_flight_controller():
    codec, decoder = Codec(1, 1), MavlinkDecoder(ORIGIN.frame())
    frames = (codec.pack("SYSTEM_TIME", time_unix_usec=usec) for usec in (0, int(NOON_S * 1e6)))
    assert [decoder.decode(0.0, each) for each in codec.unpack(b"".join(frames))] == [
        [],
        [SatelliteTime(NOON_S)],
    ]


@pytest.mark.parametrize(
    ("ahead_of_receivers_s", "ahead_of_peers_s", "said"),
    [
        ([2], [3600, 3600], None),
        ([2, 900], [], None),
        ([1024 * 7 * 86_400 + 1], [], None),
        ([45], [0], "the clock is 45 s ahead of satellite time"),
        ([-3 * 86_400], [], "the clock is 3 days behind satellite time"),
        ([], [], None),
        ([], [600, 0.1], None),
        ([], [600], "the clock is 10 minutes ahead of another ship's, so one of the two is wrong"),
        ([], [-7200, -7201, 0], "the clock is 2 hours behind those of 2 other ships"),
    ],
)
def test_whose_clock_is_wrong(ahead_of_receivers_s, ahead_of_peers_s, said):
    watch = ClockWatch()
    for rank, ahead_s in enumerate(ahead_of_receivers_s):
        watch.hear(str(rank), NOON_S, NOON_S - ahead_s)
    assert watch.fault(NOON_S, ahead_of_peers_s) == said


def test_a_frozen_receiver_says_nothing_about_the_clock():
    watch = ClockWatch()
    for after_s in range(60):
        watch.hear("gnss", NOON_S + after_s, NOON_S)
        assert watch.fault(NOON_S + after_s, []) is None


@pytest.mark.parametrize("text", ["", '{"version":1,"stee', '{"version":2,"steering":false}'])
def test_a_state_file_that_cannot_be_read_is_an_alarm_until_someone_has_seen_it(tmp_path, text):
    (tmp_path / "helm-1.json").write_text(text)
    memory = HelmMemory(tmp_path, 1)
    assert [memory.take_restart(), memory.take_restart()] == [MAY_HAVE_STEERED, None]
    memory.note(False)
    memory.close(30)
    assert (tmp_path / "helm-1.json").read_text() == '{"version":1,"steering":false}'
