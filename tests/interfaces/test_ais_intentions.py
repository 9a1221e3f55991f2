import json
import math
import os
import random
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from tests.builders import EAST, NORTH, TIMES, duty, intention, sailed, straight
from vaarweg.interfaces.ais.intentions import IntentionDecoder, as_heard, encode
from vaarweg.interfaces.ais.intentions.bits import armoured, unarmoured
from vaarweg.interfaces.ais.intentions.payload import _check
from vaarweg.interfaces.nmea.sentences import checksum
from vaarweg.nautical.duties import Approach, Manner, Role, Side, Signal
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.hulls import Hull
from vaarweg.nautical.messages import Intention
from vaarweg.nautical.particulars import Hampered, Particulars, Propulsion
from vaarweg.nautical.tracks import Track
from vaarweg.simulation.scenarios.scenario import load_scenario
from vaarweg.simulation.world import simulator
from vaarweg.simulation.world.link import Link

FRAME = LocalFrame(52.0, 5.0)
NOW_S = 1_800_002_999.0  # a second before the time stamp starts again
PLAN = intention(244000002, straight((120, -340), EAST, times=TIMES + NOW_S))


def heard(plan, late_s=0.0, frame=FRAME, **options):
    decoder = IntentionDecoder(frame, lambda: plan.time_s + late_s)
    first, second = map(decoder.decode, as_heard(plan, FRAME, **options))
    assert first is None
    return second


def bits_of(lines):
    fields = [line.partition("*")[0].split(",") for line in lines]
    bits = unarmoured("".join(each[-2] for each in fields))
    return bits[: len(bits) - int(fields[-1][-1])]


def sentence_with(bits):
    body = "AIVDM,1,1,,B,{},{}".format(*armoured(bits))
    return f"!{body}*{checksum(body)}"


def test_it_fills_three_slots_in_sentences_of_legal_length():
    broadcast, received = encode(PLAN, FRAME), as_heard(PLAN, FRAME)
    assert [line[:17] for line in broadcast] == ["!AIBBM,2,1,0,0,8,", "!AIBBM,2,2,0,0,8,"]
    assert len(bits_of(broadcast)) == 16 + 66 * 8
    assert bits_of(broadcast) == bits_of(received)[40:]
    assert max(map(len, broadcast + received)) <= 80


def test_gpsdecode_agrees():
    if not shutil.which("gpsdecode"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("gpsdecode is not installed.")
    text = "".join(f"{line}\r\n" for line in as_heard(PLAN, FRAME))
    report = json.loads(subprocess.check_output(["gpsdecode"], input=text, text=True, timeout=60))
    assert [report[key] for key in ("type", "mmsi", "dac", "fid")] == [8, 244000002, 0, 22]
    assert report["data"] == f"528:{int(bits_of(encode(PLAN, FRAME))[16:], 2):0132x}"


def test_the_ship_and_its_track_arrive_and_nobody_waits_for_its_turn():
    got = heard(replace(PLAN, settled=False, follows_starboard_side=False), late_s=3.0, every_s=20)
    assert (got.mmsi, got.hull, got.displacement_t) == (244000002, Hull(67, 8.2), 1000)
    assert (got.time_s, got.follows_starboard_side, got.settled) == (NOW_S, False, True)
    assert got.next_cycle_in_s == got.expires_in_s == 50
    assert got.track.times[-1] == NOW_S + 300
    assert got.track.distances_to(PLAN.track).max() < 0.5
    assert got.track.heading == pytest.approx(EAST, abs=1e-4)  # it travels as a true heading


def test_a_model_boat_turning_through_north_is_placed_within_its_beam():
    turn = np.linspace(-1.0, 1.0, 41)
    track = Track(NOW_S + np.linspace(0, 42, 41), 10 * np.cos(turn), 10 * np.sin(turn), -turn)
    got = heard(intention(2, track, hull=Hull(2.0, 0.45), displacement_t=0.031))
    assert (got.hull, got.displacement_t) == (Hull(2.0, 0.45), 0.031)
    assert got.track.distances_to(track).max() < 0.15
    assert got.track.heading == pytest.approx(track.at(got.track.times).heading, abs=0.02)


def test_a_ship_at_rest_stays_at_rest():
    track = heard(intention(2, straight((5, 5), NORTH, 0.0))).track
    assert np.ptp(track.east) == np.ptp(track.north) == 0


def test_ships_with_different_origins_agree_on_the_place():
    ours = LocalFrame(52.3, 5.8)
    end = ours.to_local(*FRAME.to_wgs84(Point(1020, -340)))
    assert math.dist(heard(PLAN, frame=ours).track.position(-1), end) < 0.6


def test_the_three_ships_most_important_ships_are_named():
    conceded = replace(duty(Role.GIVE_WAY, Approach.HEAD_ON, Side.STARBOARD), conceded=True)
    duties = {11: duty(Role.STAND_ON), 12: duty(), 13: duty(), 999_999_999: conceded}
    got = heard(replace(PLAN, duties=duties, cannot_clear=frozenset({15})))
    assert got.cannot_clear == {15}
    worded = {k: replace(x, article=conceded.article, reason=conceded.reason) for k, x in got.duties.items()}
    assert worded == {999_999_999: conceded, 11: duties[11]}


@pytest.mark.parametrize("manner", Manner)
@pytest.mark.parametrize(
    "more", [{"confined": True}, {"inferred": True}, {"signal": Signal(True)}, {"her_signal": Signal(True)}]
)
def test_all_that_two_ships_must_agree_on_arrives(manner, more):
    sent = replace(duty(), manner=manner, **more)
    got = heard(replace(PLAN, duties=dict.fromkeys((11, 12, 13), sent))).duties[13]
    assert replace(got, article=sent.article, reason=sent.reason) == sent


@pytest.mark.parametrize(
    "fact",
    [
        *({flag: True} for flag in ("blue_sign", "departing", "swaps_roles")),
        *({"particulars": Particulars(each)} for each in Propulsion),
        *({"particulars": Particulars(hampered=each)} for each in Hampered),
        *(
            {"particulars": Particulars(**{flag: True})}
            for flag, x in vars(Particulars()).items()
            if x is False
        ),
    ],
)
def test_each_fact_about_the_ship_arrives_and_sets_no_other(fact):
    sent = replace(PLAN, **fact)
    got = heard(sent)
    for name in "particulars", "blue_sign", "departing", "swaps_roles":
        assert getattr(got, name) == getattr(sent, name)


@pytest.mark.parametrize(("late_s", "age_s"), [(-12, 0), (2, 2), (12, 5)])
def test_a_clock_that_is_off_is_corrected(late_s, age_s):
    got = heard(PLAN, late_s)
    assert got.time_s == got.track.times[0] == NOW_S + late_s - age_s


def test_what_cannot_be_believed_is_counted():
    decoder = IntentionDecoder(FRAME, lambda: NOW_S)
    first, second = as_heard(PLAN, FRAME)
    other = as_heard(replace(PLAN, mmsi=3, track=straight((0, 0), NORTH, times=TIMES + NOW_S)), FRAME)
    old = as_heard(replace(PLAN, time_s=NOW_S - 100), FRAME)
    fast = as_heard(replace(PLAN, track=straight((0, 0), EAST, 90, TIMES + NOW_S)), FRAME)
    bad = [first, second[:-2] + "zz", first, second.replace(",4*", ",3*"), first, other[1], *old, *fast]
    assert not any(map(decoder.decode, bad))
    tagged = [f"\\s:roof*00\\{first}\r\n", f"\\s:roof*00\\{second}\r\n"]
    assert [bool(decoder.decode(line)) for line in tagged * 2] == [False, True, False, False]
    kinds = "incomplete", "malformed", "stale", "implausible", "repeated"
    assert decoder.skipped == {"bad checksum": 1} | {f"{kind} intention": 1 for kind in kinds}


def test_other_traffic_passes_uncounted():
    decoder, bits = IntentionDecoder(FRAME, lambda: NOW_S), bits_of(as_heard(PLAN, FRAME))
    inland = sentence_with(f"{bits[:40]}{200:010b}{10:06b}{'0' * 112}")
    own_echo = [line.replace("VDM", "VDO") for line in as_heard(PLAN, FRAME)]
    for line in ["", "$GPHDT,8.0,T*3D", "!AIVDM,8", "é\0VDM,,8", inland, *own_echo, *encode(PLAN, FRAME)]:
        assert decoder.decode(line) is None
    assert not decoder.skipped


def test_no_content_makes_it_raise_or_give_an_unusable_track():
    chance, bits = random.Random(1), bits_of(as_heard(replace(PLAN, duties={1: duty()}), FRAME))
    believed = 0
    for _ in range(1500):
        body = list(bits[56:-12])
        for at in chance.sample(range(len(body)), chance.choice([1, 3, 40])):
            body[at] = chance.choice("01")
        line = sentence_with(bits[:56] + "".join(body) + _check(PLAN.mmsi, "".join(body)))
        if got := IntentionDecoder(FRAME, lambda: NOW_S).decode(line):
            believed += 1
            assert (np.diff(got.track.times) > 0).all()
            assert np.isfinite([got.track.east, got.track.north]).all()
    assert 0 < believed < 1500


@pytest.mark.parametrize(
    "name", ["head-on", "crossing-from-starboard", "overtaking", "three-ships", "four-ships", "deadlock"]
)
def test_ships_that_hear_each_other_only_by_ais_pass_safely_and_agree(monkeypatch, name):
    latest, errors_m, agreements, unanswered_since_s = {}, [], [], {}

    class AisOnly(Link):
        def send(self, message, receivers):
            if isinstance(message, Intention):
                last = latest.get(message.mmsi)
                if last and message.time_s < last.time_s + 30:
                    return
                plan, message = message, heard(message)
                latest[message.mmsi] = message
                errors_m.append(message.track.distances_to(plan.track).max())
                for mmsi, ours in message.duties.items():
                    if mmsi in latest and (theirs := latest[mmsi].duties.get(message.mmsi)):
                        pair = frozenset((mmsi, message.mmsi))
                        if (
                            ours.conceded and not theirs.conceded
                        ):  # the other ship's next message must answer it
                            since_s = unanswered_since_s.setdefault(pair, message.time_s)
                            agreements.append(message.time_s == since_s)
                        else:
                            agreements.append(ours == theirs.mirrored())
            super().send(message, receivers)

    monkeypatch.setattr(simulator, "Link", AisOnly)
    run, summary = sailed(load_scenario(name))
    print(f"{name}: track error, median {np.median(errors_m):.1f} m and most {max(errors_m):.1f} m")
    assert not summary.faults
    assert all(voyage.arrived for voyage in run.voyages)
    assert agreements
    assert all(agreements)
    assert max(errors_m) < 4
