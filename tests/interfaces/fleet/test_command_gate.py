import json

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from vaarweg.config.command_keys import public_text, station_key
from vaarweg.config.errors import InputError
from vaarweg.config.ship import ShoreSettings
from vaarweg.interfaces.fleet.command_gate import CommandGate
from vaarweg.interfaces.fleet.commands import ShoreCommand, sealed

KEY = Ed25519PrivateKey.generate()


class Ship:
    def __init__(self, allow_engage=False, has_station=True):
        settings = ShoreSettings(public_key=public_text(KEY), allow_engage=allow_engage)
        self.obeyed = []
        self.gate = CommandGate(settings if has_station else None, 7, "boot", self.obey)
        self.gate.next_report(100.0)

    def obey(self, command):
        self.obeyed.append(command.command)
        return True, "Done."


def command(key=KEY, **changes):
    fields = {
        "id": "a",
        "mmsi": 7,
        "boot_id": "boot",
        "sequence": 0,
        "number": 1,
        "command": "stop",
        "by": "x",
    }
    return sealed(ShoreCommand(**fields | changes), key)


def test_a_signed_command_is_obeyed_and_answered_once_however_often_it_comes():
    ship = Ship()
    answers = [ship.gate.receive(101.0, command()) for _ in range(3)]
    assert (answers[0].id, answers[0].accepted, answers[1:]) == ("a", True, [None, None])
    assert ship.obeyed == ["stop"] and ship.gate.dropped == {"replayed command": 2}


def test_a_command_that_was_held_back_cannot_follow_a_later_one():
    ship = Ship(allow_engage=True)
    ship.gate.receive(101.0, command(number=2))
    ship.gate.receive(101.0, command(number=1, command="engage"))
    assert ship.obeyed == ["stop"]


@pytest.mark.parametrize(
    ("now_s", "changes", "reason"),
    [
        (110.1, {}, "expired"),
        (101.0, {"sequence": 1}, "expired"),
        (101.0, {"boot_id": "earlier"}, "restarted"),
        (101.0, {"command": "engage"}, "does not allow"),
    ],
)
def test_a_late_or_forbidden_command_is_refused_with_its_reason(now_s, changes, reason):
    ship = Ship()
    answer = ship.gate.receive(now_s, command(**changes))
    assert not answer.accepted and reason in answer.text and not ship.obeyed


def test_a_command_expires_from_the_report_that_it_names_and_not_from_the_latest():
    ship = Ship()
    for second in range(1, 300):
        ship.gate.next_report(100.0 + second)
    accepted = [ship.gate.receive(399.5, command(number=n, sequence=n)).accepted for n in (3, 289, 290, 299)]
    assert accepted == [False, False, True, True]


def test_an_engage_on_its_way_does_not_undo_a_take_over_but_a_stop_still_counts():
    ship = Ship(allow_engage=True)
    ship.gate.mode_changed()
    assert not ship.gate.receive(101.0, command(command="engage")).accepted
    assert ship.gate.receive(101.0, command(number=2)).accepted
    sequence = ship.gate.next_report(101.0)
    assert ship.gate.receive(102.0, command(number=3, command="engage", sequence=sequence)).accepted


def tampered():
    envelope = json.loads(command())
    return json.dumps(envelope | {"command": envelope["command"].replace("stop", "hand_back")}).encode()


@pytest.mark.parametrize(
    "payload",
    [command(Ed25519PrivateKey.generate()), command(mmsi=8), tampered(), b"", b"[" * 2000, b"\xff" * 99_999],
    ids=["another key", "another ship", "tampered", "empty", "nested", "huge"],
)
def test_what_our_station_did_not_sign_for_this_ship_is_dropped_and_does_not_block_what_it_did(payload):
    ship = Ship()
    assert ship.gate.receive(101.0, payload) is None
    assert ship.gate.dropped.total() == 1 and not ship.obeyed
    assert ship.gate.receive(101.0, command()).accepted


def test_a_ship_with_no_station_takes_nothing():
    ship = Ship(has_station=False)
    assert ship.gate.receive(101.0, command()) is None and ship.gate.takes == [] and not ship.obeyed


def test_the_station_key_is_made_once_for_its_owner_only_and_a_broken_one_is_not_replaced(tmp_path):
    path = tmp_path / "commands.key"
    assert public_text(station_key(path)) == public_text(station_key(path))
    assert path.stat().st_mode & 0o777 == 0o600
    path.write_text("spoilt")
    with pytest.raises(InputError, match="command key"):
        station_key(path)
    assert path.read_text() == "spoilt"
