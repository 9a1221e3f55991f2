import json
import math
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import NORTH, TIMES, duty, intention, straight
from vaarweg.interfaces.fleet.fields import MAX_SENDERS
from vaarweg.interfaces.fleet.inbox import MAX_BYTES, Inbox
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.interfaces.fleet.topics import Cell, intention_topic
from vaarweg.nautical.duties import Manner, Side, Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.particulars import MOTOR_SHIP, Hampered, Particulars, Propulsion
from vaarweg.nautical.tracks import Track

FRAME = LocalFrame(52.0, 5.0)
NOW_S = 1_800_000_000.0


def topic(mmsi=2):
    return intention_topic(Cell.at(52.0, 5.0), mmsi)


def wire(plan, boot_id="first", frame=FRAME):
    return IntentionMessage.of(plan, frame, boot_id, plan.time_s).model_dump_json().encode()


def message(sequence=0, at_s=0.0, boot_id="first", mmsi=2):
    track = straight((0, 0), NORTH, times=TIMES + NOW_S + at_s)
    return wire(intention(mmsi, track, sequence=sequence), boot_id)


def edited(**changes):
    return json.dumps(json.loads(message()) | changes).encode()


def poses(lat_deg):
    return {"lat_deg": lat_deg, "lon_deg": [5.0] * len(lat_deg), "heading_deg": [0.0] * len(lat_deg)}


@pytest.fixture
def inbox():
    return Inbox(1, FRAME)


def test_an_intention_arrives_whole_and_true_to_a_centimetre(inbox):
    turn = np.linspace(-1.0, 1.0, len(TIMES))
    track = Track(TIMES + NOW_S, 200 * np.cos(turn), 200 * np.sin(turn), -turn)
    sent = intention(
        2,
        track,
        proposal=replace(track, east=track.east + 0.03),
        duties={1: replace(duty(other_on=Side.PORT), conceded=True)},
        cannot_clear=frozenset({1, 7}),
    )
    heard = inbox.receive(NOW_S + 0.02, topic(), wire(sent))
    assert vars(replace(heard, track=track, proposal=sent.proposal)) == vars(sent)
    assert heard.track.distances_to(track).max() < 0.002
    assert heard.proposal.distances_to(sent.proposal).max() < 0.002
    assert heard.proposal.times is heard.track.times
    assert heard.track.heading == pytest.approx(track.heading, abs=1e-3)  # through north, unwrapped


def test_ships_with_different_origins_agree_on_the_place(inbox):
    other = LocalFrame(52.1, 5.2)
    sent = intention(2, straight((10, 20), NORTH, times=TIMES + NOW_S))
    heard = inbox.receive(NOW_S, topic(), wire(sent, frame=other))
    assert heard.track.position(0) == pytest.approx(FRAME.to_local(*other.to_wgs84(Point(10, 20))), abs=0.01)


def test_the_particulars_and_every_part_of_a_duty_arrive(inbox):
    ruled = replace(duty(), manner=Manner.LEAVE_WAY, inferred=True, confined=True, berth_m=50.0)
    facts = {
        "duties": {1: replace(ruled, signal=Signal(True, "SS"), her_signal=Signal(sound="L"))},
        "particulars": Particulars(Propulsion.SAIL, ferry=True, hampered=Hampered.DRAUGHT),
        **dict.fromkeys(("blue_sign", "departing", "swaps_roles"), True),
    }
    heard = inbox.receive(
        NOW_S, topic(), wire(intention(2, straight((0, 0), NORTH, times=TIMES + NOW_S), **facts))
    )
    assert {name: getattr(heard, name) for name in facts} == facts


def test_the_optional_fields_may_be_left_out_but_a_sound_signal_must_be_valid(inbox):
    optional = "particulars", "blue_sign", "departing", "swaps_roles"
    least = {name: value for name, value in json.loads(message()).items() if name not in optional}
    ruled = {"towards": 1, "approach": "crossing", "role": "give_way", "other_on": None, "conceded": False}
    ruled |= {"article": duty().article, "reason": duty().reason}
    heard = inbox.receive(NOW_S, topic(), json.dumps(least | {"duties": [ruled]}).encode())
    assert (heard.particulars, heard.blue_sign, heard.duties) == (MOTOR_SHIP, False, {1: duty()})
    for sound in "L" * 9, "LxL":
        assert (
            inbox.receive(NOW_S, topic(), edited(sequence=1, duties=[ruled | {"signal": {"sound": sound}}]))
            is None
        )
    assert inbox.dropped.total() == 2


def test_a_field_from_a_later_release_is_ignored(inbox):
    assert inbox.receive(NOW_S, topic(), edited(draught_m=2.5)).mmsi == 2


def test_a_name_cannot_carry_control_characters(inbox):
    assert inbox.receive(NOW_S, topic(), edited(name="Anna\n\x1b")).name == "Anna"


BAD = {
    "empty": (b"", "malformed"),
    "not text": (b"\xff\x00", "malformed"),
    "not an object": (b"[1]", "malformed"),
    "nested": (b"[" * 50_000, "malformed"),
    "cut short": (message()[:-9], "malformed"),
    "text for a number": (edited(length_m="67"), "malformed"),
    "too large": (b" " * MAX_BYTES + message(), "oversized"),
    "version 2": (edited(version=2), "unknown version"),
    "NaN": (edited(track=poses([math.nan] * 41)), "implausible"),
    "infinite": (edited(expires_in_s=math.inf), "implausible"),
    "a mile long": (edited(length_m=1852), "implausible"),
    "no beam": (edited(beam_m=0), "implausible"),
    "too fast": (edited(after_s=[0, 1], track=poses([52.0, 52.001])), "implausible"),
    "times not rising": (edited(after_s=[1, 1], track=poses([52.0, 52.0])), "implausible"),
    "one point": (edited(after_s=[0], track=poses([52.0])), "implausible"),
    "a short proposal": (edited(proposal=poses([52.0, 52.0])), "implausible"),
    "a distant proposal": (edited(proposal=poses([53.0] * 41)), "implausible"),
    "the far south": (edited(track=poses([-52.0] * 41)), "implausible"),
    "another's MMSI": (edited(mmsi=3), "implausible"),
    "made next week": (edited(time_s=NOW_S + 6e5), "implausible"),
    "expired": (edited(time_s=NOW_S - 33), "stale"),
    "sent an hour ago": (message(at_s=-3600), "stale"),
    "sent in an hour": (message(at_s=3600), "from the future"),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_message_is_counted_and_does_not_bar_the_next(inbox, case):
    payload, reason = BAD[case]
    assert inbox.receive(NOW_S, topic(), payload) is None
    assert inbox.receive(NOW_S, topic(), message()).time_s == NOW_S
    assert inbox.dropped == {reason: 1}


def test_our_own_message_and_a_strange_topic_are_dropped(inbox):
    assert inbox.receive(NOW_S, topic(1), message(mmsi=1)) is None
    assert inbox.receive(NOW_S, topic("two"), message()) is None
    assert inbox.dropped == {"own": 1, "malformed": 1}


def test_duplicates_and_latecomers_are_dropped_and_gaps_are_not(inbox):
    heard = [inbox.receive(NOW_S + 0.05, topic(), message(n, n / 100)) for n in (1, 1, 4, 2, 5)]
    assert [each.sequence for each in heard if each] == [1, 4, 5]
    assert inbox.dropped == {"duplicate": 1, "reordered": 1}


def test_a_restarted_peer_is_heard_at_once_and_its_messages_from_before_are_not(inbox):
    inbox.receive(NOW_S, topic(), message(900))
    assert inbox.receive(NOW_S + 2, topic(), message(0, 2, "second")).sequence == 0
    assert inbox.receive(NOW_S + 2, topic(), message(901, 1)) is None
    assert inbox.receive(NOW_S + 3, topic(), message(1, 3, "second")).sequence == 1


@pytest.mark.parametrize("ahead_s", [-20.0, -3.0, 3.0, 20.0])
def test_a_clock_that_is_off_is_corrected_by_the_quickest_message(inbox, ahead_s):
    for n, delay_s in enumerate([0.4, 0.01, 0.9]):
        heard = inbox.receive(NOW_S + n + delay_s, topic(), message(n, n + ahead_s))
    assert heard.time_s - NOW_S == pytest.approx(2.01, abs=1e-3)
    assert heard.track.times - NOW_S == pytest.approx(TIMES + 2.01, abs=1e-3)
    assert heard.proposal.times - NOW_S == pytest.approx(TIMES + 2.01, abs=1e-3)


@pytest.mark.parametrize("step_s", [-10.0, 10.0])
def test_a_clock_that_jumps_is_followed(inbox, step_s):
    inbox.receive(NOW_S, topic(), message())
    assert inbox.receive(NOW_S + 1, topic(), message(1, 1 + step_s)).time_s == NOW_S + 1


def test_a_delayed_message_keeps_its_age(inbox):
    inbox.receive(NOW_S, topic(), message())
    assert inbox.receive(NOW_S + 9, topic(), message(1, 1)).time_s == NOW_S + 1


def test_a_flood_from_one_ship_is_refused_unread_and_others_are_heard(inbox):
    for _ in range(1000):
        inbox.receive(NOW_S, topic(), b"noise")
    assert inbox.dropped == {"malformed": 50, "flooding": 950}
    assert inbox.receive(NOW_S, topic(3), message(mmsi=3))
    assert inbox.receive(NOW_S + 1, topic(), message(at_s=1))


def test_a_flood_from_many_ships_is_bounded_in_total(inbox):
    for n in range(1000):
        inbox.receive(NOW_S, topic(10 + n % 40), b"noise")
    assert inbox.dropped == {"malformed": 400, "flooding": 600}


def test_a_flood_of_new_names_neither_fills_the_memory_nor_drowns_a_neighbour(inbox):
    for second in range(20):
        assert inbox.receive(NOW_S + second, topic(), message(second, second))
        for n in range(1000):
            inbox.receive(NOW_S + second, topic(1000 * (second + 1) + n), b"noise")
    assert len(inbox) == MAX_SENDERS


def test_a_model_boat_at_ten_a_second_is_no_flood(inbox):
    assert all(inbox.receive(NOW_S + n / 10, topic(), message(n, n / 10)) for n in range(200))
