"""What one ship sends, another with its own origin reads."""

from collections import Counter
from dataclasses import fields

import numpy as np
import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests import reports
from tests.properties.plans import intentions
from tests.properties.values import angles, apart_deg, between, frames, mmsis, moments, points, words
from vaarweg.interfaces.ais.intentions import IntentionDecoder, as_heard
from vaarweg.interfaces.fleet.commands import ShoreCommand, opened, sealed
from vaarweg.interfaces.fleet.inbox import Inbox
from vaarweg.interfaces.fleet.messages import IntentionMessage
from vaarweg.interfaces.fleet.reports import ReportedAlarm, ReportedObstacle, ReportedTarget
from vaarweg.interfaces.fleet.topics import HEARD_WITHIN_M, Cell, intention_topic, report_topic
from vaarweg.nautical.frames import LocalFrame
from vaarweg.nautical.geometry import Point
from vaarweg.nautical.tracks import Track
from vaarweg.shore.intake import MessageIntake

KEY = Ed25519PrivateKey.from_private_bytes(bytes(32))
ROUNDED = {"track", "proposal", "terms", "company"}
names, tokens = words.filter(bool), st.text("abcXYZ019_-", min_size=1, max_size=40)
places = {"lat_deg": between(-90, 90), "lon_deg": between(-180, 180), "heading_deg": between(0, 360)}
sizes = {"length_m": between(0.1, 1100), "beam_m": between(0.1, 1100), "speed_mps": between(-60, 60)}


class Pair:
    """Two ships' planes."""

    def __init__(self, theirs, offset):
        self.theirs, self.ours = theirs, LocalFrame(*theirs.to_wgs84(offset))

    def place(self, point):
        return self.ours.to_local(*self.theirs.to_wgs84(Point(*point)))

    def turn_at(self, point):
        return self.ours.north_at(self.place(point)) - self.theirs.north_at(point)

    def track(self, track):
        east, north = np.array([self.place(each) for each in zip(track.east, track.north, strict=True)]).T
        return Track(track.times, east, north, track.heading + self.turn_at(track.position(0)))


pairs = st.builds(Pair, frames, points(50_000))


@given(intentions(), pairs)
def test_an_intention_comes_through_the_broker_to_a_few_centimetres(sent, pair):
    payload = IntentionMessage.of(sent, pair.theirs, "boot", sent.time_s).model_dump_json().encode()
    inbox = Inbox(0, pair.ours)
    heard = inbox.receive(sent.time_s, intention_topic(Cell(0, 0), sent.mmsi), payload)
    assert heard, inbox.dropped
    for name in {field.name for field in fields(sent)} - ROUNDED:
        assert getattr(heard, name) == getattr(sent, name), name
    for got, meant in (heard.track, pair.track(sent.track)), (heard.proposal, pair.track(sent.proposal)):
        assert got.distances_to(meant).max() < 0.02
        assert apart_deg(got.heading, meant.heading) < 0.006
    assert {k: list(x) for k, x in heard.terms.items()} == {
        k: approx(x.tolist(), abs=1e-4) for k, x in sent.terms.items()
    }
    assert bool(heard.company) == bool(sent.company)
    if sent.company:
        assert_same_company(heard.company, sent.company, pair)


def assert_same_company(heard, sent, pair):
    for name in "leader", "level", "top_speed_mps", "lagging":
        assert getattr(heard, name) == getattr(sent, name), name
    assert -1e-9 < heard.leader_silent_s - sent.leader_silent_s < 0.0011
    assert heard.way.edition == sent.way.edition
    assert heard.way.waypoints == approx(
        np.array([pair.place(each) for each in sent.way.waypoints]), abs=0.01
    )
    for got, meant in zip(heard.sights, sent.sights, strict=True):
        turn = pair.turn_at(meant.centre)
        assert got.centre == approx(pair.place(meant.centre), abs=0.01)
        assert apart_deg(got.heading, meant.heading + turn) < 0.06
        assert got.velocity.seen_from(Point(0, 0), turn)[::-1] == approx(meant.velocity, abs=0.02)
        assert vars(got.hull) == approx(vars(meant.hull), abs=0.006)


@given(intentions(), pairs, between(0, 5))
def test_an_intention_over_ais_keeps_the_track_and_the_duties_and_never_shrinks_the_hull(sent, pair, late_s):
    decoder = IntentionDecoder(pair.ours, lambda: sent.time_s + 0.05 + 0.98 * late_s)
    *_, heard = map(decoder.decode, as_heard(sent, pair.theirs))
    assert heard, decoder.skipped
    assert heard.time_s == approx(sent.time_s, abs=0.051)
    for name in (
        "mmsi",
        "particulars",
        "cannot_clear",
        "follows_starboard_side",
        "blue_sign",
        "departing",
        "swaps_roles",
    ):
        assert getattr(heard, name) == getattr(sent, name), name
    for got_m, meant_m in zip(vars(heard.hull).values(), vars(sent.hull).values(), strict=True):
        assert meant_m - 1e-6 <= got_m <= 1.01 * meant_m + 0.01
    assert heard.duties.keys() == sent.duties.keys()
    assert all(duty.agrees_with(sent.duties[other]) for other, duty in heard.duties.items())
    meant = pair.track(sent.track)
    sailed_m = np.hypot(np.diff(meant.east), np.diff(meant.north)).sum()
    assert heard.track.distances_to(meant).max() < 0.2 + 0.06 * sailed_m
    assert apart_deg(heard.track.heading[0], meant.at(heard.track.times).heading[0]) < 0.71


@given(frames, between(0, HEARD_WITHIN_M), angles)
def test_a_ship_in_range_sends_in_a_cell_that_we_listen_to(frame, distance_m, bearing):
    ours, theirs = (Cell.at(*frame.to_wgs84(Point(0, 0).moved(bearing, run_m))) for run_m in (0, distance_m))
    assert theirs in ours.neighbourhood()


@given(
    st.builds(
        reports.report,
        mmsi=mmsis,
        name=names,
        time_s=moments,
        plan=st.none() | st.builds(reports.plan, between(-89, 89), between(-180, 180)),
        encounters=st.lists(st.builds(reports.encounter, other_name=names, text=words), max_size=2),
        targets=st.lists(
            st.builds(ReportedTarget, mmsi=mmsis, name=names, age_s=between(0, 999), **places, **sizes),
            max_size=2,
        ),
        obstacles=st.lists(
            st.builds(ReportedObstacle, course_deg=between(0, 360), **places, **sizes), max_size=2
        ),
        alarms=st.lists(st.builds(ReportedAlarm, name=names, text=words, raised_s=moments), max_size=2),
    )
)
def test_a_report_reaches_the_shore_exactly(sent):
    assert (
        MessageIntake(Counter()).receive(1.0, report_topic(sent.mmsi), sent.model_dump_json().encode())
        == sent
    )


@st.composite
def commands(draw):
    speed_mps = draw(st.none() | between(0.01, 30))
    limit = {"command": st.just("limit_speed"), "speed_mps": st.just(speed_mps)} if speed_mps else {}
    numbers = {"sequence": st.integers(0, 2**53 - 1), "number": st.integers(0, 2**63 - 1)}
    return draw(st.builds(ShoreCommand, id=tokens, mmsi=mmsis, boot_id=tokens, by=names, **numbers, **limit))


@given(commands(), st.data())
def test_a_command_opens_as_it_was_sealed_and_not_with_one_bit_of_it_changed(command, data):
    payload = bytearray(sealed(command, KEY))
    assert opened(bytes(payload), KEY.public_key()) == command
    payload[data.draw(st.integers(0, payload.rindex(b"signature")))] ^= 1 << data.draw(st.integers(0, 7))
    with pytest.raises(ValueError):
        opened(bytes(payload), KEY.public_key())
